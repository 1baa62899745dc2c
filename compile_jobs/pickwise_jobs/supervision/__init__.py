"""Runs reading and compiling in a child process, under time and memory limits."""
