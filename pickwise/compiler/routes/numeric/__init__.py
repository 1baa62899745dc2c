"""The route for numbers: tabulate formulas on arrays, and never encode a number in bits.

Each variable starts as a block of its own. Two blocks are merged by working out every pair of
their states, and the pairs that the remaining goals cannot tell apart become one new state.

    terms       expressions in a normal form, with bounds and scopes
    goals       a part's rules and amounts as terms
    classes     groups the equal rows of a table
    nodes       the diagram's nodes, made many at a time, with shared nodes for runs
    blocks      a set of variables as a table of states
    regroup     what a merge settles, and what it must remember
    pairs       works out all pairs of two blocks' states, as runs
    merge       one merge: its estimate, and its result
    planner     which blocks to merge next
    options     leaves a part's option logic to the other routes
    joining     joins a block of many states to that logic
    route       tries plans, and keeps the smallest diagram
"""
