"""A compiled model: its arrays, its file, and the kernels that query it.

Each builds on those before it:

- `diagram`: the AND/OR graph in flat arrays; `work`: the limits on one query;
- `graph`: the products that some choices leave, which gives the valid domains;
- `extremes`: lowest and highest totals; `counting`: counts and probabilities;
- `validate` and `pkw`: the file;
- `bounded/`: frontiers, and all that must meet bounds on totals;
- `engine`: every query behind one class; `warming`: loads the kernels ahead of time.
"""
