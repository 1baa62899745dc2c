"""A model as clauses, for the SAT solver, the compiler and the DIMACS writer.

`encode` is the way in. `conditions` turns a condition into a `circuit`, with `sums`, `arithmetic`
and `tables` for its numbers and rows, and `clauses` writes the circuit out. `solvers` is the one
door to PySAT. `conflicts` narrows a conflict down, whatever the solver.
"""
