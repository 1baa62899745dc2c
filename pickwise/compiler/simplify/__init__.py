"""Passes that make a part smaller and keep its solutions exactly.

equivalences    removes variables that are constant or that copy another
groups          recovers at-most-one groups from pairwise exclusions
strengthen      shortens clauses, then drops those that others imply

`auto` runs those in this order. `paper` runs only `units`, which is unit propagation.
"""
