"""Queries under bounds on totals."""
