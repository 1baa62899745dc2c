"""The `auto` strategy: a `portfolio` of `attempts` for each part, run as a `race`."""
