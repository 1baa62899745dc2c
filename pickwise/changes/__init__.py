"""What a change does to a product range.

`diff/` compares two versions of a model, and `validate/` tries one against a sheet of orders or
test cases. Both word their sentences with `phrases`.
"""
