"""Saved configurations: `quotes` prices one, `moving` carries it to another version,
`spreadsheet` writes CSV, and `tidying` removes what has expired.
"""
