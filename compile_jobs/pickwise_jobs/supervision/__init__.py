"""Runs reading, checking and compiling in a child process, under time and memory limits.

supervisor   starts the child, and ends it at a limit or on request
child        the child's main program
work         what it can be asked to do
"""
