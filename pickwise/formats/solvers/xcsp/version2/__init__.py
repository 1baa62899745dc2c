"""XCSP 2.1: `reader` for instances and price files, then `global_constraints` and `soft` costs."""
