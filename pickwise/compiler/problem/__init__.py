"""What is to be compiled: a model cut into `parts`, as clauses and as a graph."""
