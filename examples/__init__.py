"""The bundled example products, as package data."""
