"""Choices, bounds, undo and the layered answer. Does no I/O."""
