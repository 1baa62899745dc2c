"""Expands components into a flat model, whichever notation they were written in.

A reader fills one draft for the product and one for each type of component. Their formulas stay
text in CP until they are given a meaning in each instance.

    syntax      formulas as trees, with paths and aggregates
    presence    whether an instance or a question is there, and the rule that says so
    layout      the instances, and their variables
    paths       what a path names, seen from an instance
    formulas    a formula's meaning in an instance
    defaults    defaults with conditions
    ranges      the range that the rules give a number that has none
    sales       materials, free texts and pictures, copied into each instance
    expansion   rules, costs and definitions, copied into each instance
    flat        an expanded model for a format that knows no components
"""
