"""The COOM language, in the dialect of potassco/coom-suite.

`scanner` gives tokens, `formulas` and `document` parse them, and `translation` restates each
behavior in CP, with `combinations` for tables. `reader` fills the drafts, which `components` then
expands.
"""
