"""What a session can be asked besides its layers, answered by the names that users know.

- `values`: each value's state, alternatives and probability;
- `measures`: the totals along a number, and the decided quantities;
- `completions`: whole products that agree with a state, each a `configuration`, nearest to the
  `preferences`;
- `nearest`: what a refused number can be instead;
- `explanations`: why a value is impossible, over budget or forced;
- `repairs`: what to give up so that it fits.
"""
