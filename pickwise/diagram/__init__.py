"""A compiled model: its arrays, its file, and the kernels that query it.

Each builds on those before it:

- `diagram`: the AND/OR graph in flat arrays; `work`: the limits on one query;
- `graph`: the products that some choices leave, which gives the valid domains;
- `extremes`: lowest and highest totals; `counting`: counts and probabilities;
- `cases`: totals that follow from those that the diagram holds;
- `validate` and `pkw`: the file;
- `bounded/`: frontiers, and all that must meet bounds on totals;
- `engine`: every query behind one class, and `case_engine` the same with cases;
- `rows`: many rows of a sheet at once;
- `warming`: loads the kernels ahead of time.
"""
