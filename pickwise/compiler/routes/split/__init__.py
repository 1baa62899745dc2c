"""The route that splits clauses on their hub variables."""
