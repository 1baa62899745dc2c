"""The versions that this replica serves.

- `products`: their engines in memory, each loaded once;
- `registry`: follows the store, and tells sessions of a diagram, a publication or a withdrawal;
- `overtaking`: redoes a slow search on the diagram when that arrives;
- `drafts`: unlisted uploads, which expire.
"""
