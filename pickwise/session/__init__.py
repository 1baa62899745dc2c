"""One buyer's way through a product range, the same for every front end.

Each builds on those before it:

- `state`: choices, exclusions, ranges and bounds; `demands`: the same, one by one;
- `engine`: what a session needs from a diagram or a search; `naming`: arrays as dicts of names;
- `solution_space`: answers as arrays, cached for all sessions of a product;
- `layers/`: the answer to a change, as deltas; `questions/`: all else that can be asked;
- `billing/`: prices and what else a shop needs; `editing/`: changes that reach other variables;
- `queries`, `refusals`, `session`: the public methods that ask, and those that change the state.
"""
