"""Passes that make a part smaller and keep its solutions."""
