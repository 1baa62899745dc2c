"""From an MDD to a diagram: `expand` for costs, `push` amounts, then `factor`."""
