"""Speed measurements. Run them with `python -m benchmarks`.

`topics` has one module for each measurement, and `baselines` what they are compared with. They
share the `harness`, the clicks of `replay` and the `servers`; `output` prints their tables.
`awning` generates a made-to-measure model.
"""
