"""The default strategy, which tries routes and orders until one gives a small diagram.

auto        cuts the model into parts and simplifies them
free        compiles the variables that nothing mentions
portfolio   decides which attempts a part gets, under growing allowances
race        runs attempts, side by side in `racer` processes once they are slow
"""
