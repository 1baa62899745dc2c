"""The ways from a part to its diagram."""
