"""Builds a model in Python.

`builder` has the methods, `formula` the operators, and `shared` takes formulas into the draft.
"""
