"""The bundled example products, as package data."""

from pathlib import Path

__all__ = ["paths"]


def paths() -> list[Path]:
    """The example models, from the smallest to the largest. Each holds its own costs."""
    names = ("tshirt.cp", "frame.cp", "shelving.cp", "bicycle.cp", "car.cp")
    return [Path(__file__).with_name(name) for name in names]
