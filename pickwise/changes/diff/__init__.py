"""Compares two versions of a model by their products and totals.

Each builds on those before it:

- `difference`: the answer;
- `matching`: the variables of both versions, paired by name;
- `versions`: each version's conditions over those variables; `amounts`: new totals less old;
- `products`: counts and possible values, from as few compiles as will do;
- `losses`: products of one version that the other refuses, and the rule that does;
- `values`: variables and values that came, went, died or became forced;
- `prices`: the range of each cost's change;
- `compare`: all of it in turn.
"""
