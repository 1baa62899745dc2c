"""The browser UI, as package data."""
