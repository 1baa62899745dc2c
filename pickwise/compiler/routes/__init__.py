"""The ways from a part to its diagram. To add one, write a `Route` and list it in `table`.

attempt     one try at compiling a part, and its outcome
route       what a route tells `auto`: how well it fits a part, and which attempts to make
table       all routes
rows        a catalogue, from the trie of its rows
split       clauses, by splitting on hub variables
bdd         anything, through a binary decision diagram
numeric     formulas and wide numbers, by tabulating; `pipeline` gives it those parts first
mdd         the last steps of both `rows` and `bdd`
"""
