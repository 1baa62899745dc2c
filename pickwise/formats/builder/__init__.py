"""Builds a model in Python."""
