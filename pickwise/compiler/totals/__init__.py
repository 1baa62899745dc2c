"""Totals that are taken from other totals, such as a tax.

derive      decides which of them stay out of the diagram, and lists their cases
monotone    proves that one never falls as a single sum rises
"""
