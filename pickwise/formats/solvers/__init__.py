"""The formats of constraint solvers: `xcsp` and `dimacs`. `minizinc` is only recognised."""
