"""The server's threads and metrics."""
