"""Starting the server: `listening` claims the port, and `serving` runs everything behind it."""
