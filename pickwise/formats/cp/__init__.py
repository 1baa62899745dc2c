"""The CP language of CLab, as Pickwise extends it, and its XML form.

Reading: `scanner` gives tokens and `hints` advice on wrong ones. `reader` walks the statements,
with `declarations` and `conditions`. `expressions` parses a formula, and `terms` gives it meaning,
with `arithmetic` and `grids`. `recovery` takes a faulty statement out.
Writing: `syntax` spells expressions and `statements` picks the formulas for `writer`.
`xml_reader` and `xml_writer` are for CLab#.
"""
