"""Search with wide numbers, where a Boolean for each value would be far too many.

choice       which models need it
products     valid values, from a few solutions and many witnesses
rule_sets    the rules behind a conflict, and those that `check` looks for
witnesses    turns one solution into thousands, on arrays
questions    one call of CP-SAT, within a deadline
program      a model's expressions as CP-SAT's constraints
"""
