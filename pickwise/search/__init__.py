"""Answers without a diagram, and the reasons behind answers. Each uses only those below it.

reasons/        the rules behind a conflict, and `check`
engine          the search engine, as sessions see it
sat             valid values: from earlier answers, by rotation, and last by the solver
numbers/        CP-SAT and witnesses, for models with wide numbers
solver/         the SAT solver, and the process that holds any solver
remembered      earlier answers, which bound later ones
lookahead       valid values by plain backtracking
rotation        turns one solution into another, in kernels
clause_arrays   clauses as those kernels take them
options         the method and the limits
"""
