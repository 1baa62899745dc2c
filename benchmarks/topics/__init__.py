"""One module for each topic of `python -m benchmarks`; its `run` gives the tables."""
