"""From a multi-valued decision diagram to a compiled part.

mdd     the arrays of an MDD
expand  copies nodes until each conditional cost lies on an edge
push    moves amounts toward the root, and merges the copies that then agree
factor  cuts the MDD wherever its paths meet again, which gives the diagram
"""
