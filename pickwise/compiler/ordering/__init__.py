"""Orders of variables and constraints, for the routes to follow."""
