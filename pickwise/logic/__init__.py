"""A model as clauses, for the SAT solver, the compiler and the DIMACS writer."""
