"""What saved configurations come to, and moving them between versions."""
