"""The SAT solver. `service` is the caller's side; the rest lives in the solver's process.

service      starts the process, passes calls to it, and replaces it
host         the process's main program, with the table of solvers
products     valid values and lightest products
rule_sets    minimal sets of rules that leave no product
refutation   shows that no product is within some bounds
maxsat       least total penalty, by cores
penalties    amounts as penalties on literals
solver       CaDiCaL over a model's encoding
"""
