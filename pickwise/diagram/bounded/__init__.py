"""Queries that weigh several costs, or must meet bounds on totals. Most are NP-hard.

Each builds on those before it:

- `bounds`: a bound as the kernels take it;
- `screening`: cheap probes, which settle most values;
- `pareto_kernels` and `pareto_labels`: exact labels for the rest, and the frontier;
- `budget`: the values that fit, and one product that does;
- `optimise`: the best products; `sampling`: random ones;
- `lowest`: each value's lowest totals, with `contraction` and `relaxation` to spare labels.
"""
