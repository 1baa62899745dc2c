"""Works on expressions.

arrays      evaluates them for many products at once
partial     evaluates them where only some variables have values
intervals   bounds them
lowering    rewrites them with fewer operators
"""
