"""Turns a model into a diagram. `pipeline` is the way in; the rest, in the order of its steps:

totals      keeps taxes and percentages of other totals out of the diagram
problem     cuts the model into independent parts, and gives each as clauses or as a graph
simplify    makes a part smaller and keeps its solutions
ordering    orders a part's variables and constraints
routes      the ways from a part to its diagram
auto        the default strategy, which chooses among the routes; `paper` is the published one
assemble    joins the compiled parts

All steps share `storage` for nodes, and a `monitor` that holds the `options` and the `report`.
`reuse` spares the compile where only labels or amounts per value have changed.
`warming` has Numba compile the kernels ahead of time.
"""
