"""Feature models: their shared tree, and a reader for each notation."""
