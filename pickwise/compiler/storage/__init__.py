"""Where routes keep their nodes, and how many they may make.

allowance   the nodes and time that one attempt may spend
pool        a hash table that gives equal sequences of integers one number
builder     builds a diagram in a pool, so that equal nodes are shared
"""
