"""The route that splits clauses on their hub variables.

route       when `auto` tries it, and along which elimination tree
split       sets a search up, and makes a compiled part of its result
search      the depth-first search, in named steps
decisions   what to split on: a variable, or a clause that ties two subtrees
propagate   unit propagation after each split
residuals   the independent rests that a split leaves, and the keys by which they are reused
links       which variables and constraints touch each other, as sets of `bits`
"""
