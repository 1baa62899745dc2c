"""UVL, the Universal Variability Language.

`reader` runs the steps: `lines` gives tokens, `document` and `constraints` parse one file,
`composition` joins imports and copies, `domains` finds the values of typed features, and `meaning`
turns constraints into expressions.
"""
