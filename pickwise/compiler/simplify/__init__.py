"""Passes that make a part smaller and keep its solutions exactly.

evident         removes the constants and copies that need no solver
equivalences    removes the others
groups          recovers at-most-one groups from pairwise exclusions
strengthen      shortens clauses, then drops those that others imply

`auto` runs those in this order. `paper` runs only `units`, which is unit propagation.
`factoring` adds variables instead, which helps only some hard parts, so one attempt alone uses it.
"""
