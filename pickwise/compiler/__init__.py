"""Turns a model into a diagram; `pipeline` lists the passes."""
