"""Builds a model in Python: `builder` has the methods, and `formula` the operators."""
