"""Pickwise, an interactive product configurator."""
