"""The model while it is being read, and the tools that readers share to fill it.

`draft` collects it, with a `ledger` for each cost, and `measures` for steps and attributes.
`precedence` parses formulas and `trees` walks them. `expressions` and `ratio` build their meaning,
`spans` bounds them, and `gaps` finds where they have no result. `dependencies` works out
definitions and totals. `formula_costs` adds an `amount` to a cost, `expression_costs` an objective.
"""
