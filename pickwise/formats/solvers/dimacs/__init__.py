"""DIMACS CNF: `reader` for clauses, `comments` for names and projections, and `writer`."""
