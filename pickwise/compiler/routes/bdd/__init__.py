"""The route through a log-encoded BDD."""
