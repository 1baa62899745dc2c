"""Feature models.

`uvl`, `featureide` and `sxfm` each read a notation into the tree of `features`, which gives the
variables and the rules.
"""
