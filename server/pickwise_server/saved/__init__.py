"""Saved configurations: `quotes` prices one, `moving` carries it to another version,
`impact` tries them all on a version, `spreadsheet` writes CSV, and `tidying` removes what has
expired.
"""
