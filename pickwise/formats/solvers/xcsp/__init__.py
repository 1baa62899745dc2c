"""XCSP, the format of the constraint solver competitions.

`version2` and `version3` each have a reader. They share `tuples` and the `functional` notation.
"""
