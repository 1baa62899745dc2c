"""What the rest of the server runs on.

- `threads`: a pool for each kind of work, with time limits and cancelling;
- `metrics`: what Prometheus is told.
"""
