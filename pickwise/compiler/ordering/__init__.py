"""Orders of variables and constraints, for the routes to follow.

constraint_order    Algorithm 1 of Narodytska and Walsh 2007
cluster_order       their Algorithm 2, on the clusters of `markov_clusters`
elimination         min-fill elimination trees, which also guide splitting
partition_order     recursive bisection of the hypergraph
candidates          the table of variable orders that `auto` ranks for a BDD
"""
