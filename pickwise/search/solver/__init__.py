"""The solver process, and what lives in it."""
