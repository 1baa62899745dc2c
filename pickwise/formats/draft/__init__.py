"""The model while it is being read, and the tools that readers share to fill it.

`draft` collects it, with a `ledger` for each cost. `precedence` parses formulas and `trees` walks
them. `expressions` and `ratio` build their meaning, and `expression_costs` makes a cost of one.
"""
