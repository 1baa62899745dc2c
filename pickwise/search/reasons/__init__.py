"""Which rules are behind an answer, and a modeller's mistakes.

check        runs all the checks of a model
redundancy   rules that follow from the others
hidden       hidden variables that the visible ones leave undetermined
findings     what a check reports
reasons      the rules behind a conflict, and how a rule is named
"""
