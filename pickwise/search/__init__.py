"""Answers without a diagram, and the reasons behind answers."""
