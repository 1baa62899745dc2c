"""The versions that this replica serves, and their products in memory."""
