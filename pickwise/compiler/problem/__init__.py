"""What is to be compiled, in the forms that the later steps need.

parts           cuts a model into parts that share no variable
numbers         finds the parts that are tabulated
sorting         decides which parts become clauses
cnf             a part as clauses and at-most-one groups
multi_valued    the way back: each group as one variable
graph           which variables share a constraint
subproblem      one part, with each of these forms made on demand
"""
