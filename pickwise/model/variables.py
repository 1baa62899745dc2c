"""Finite-domain variables, and how they are shown."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from pickwise.errors import InputError, Location, suggest

BOOLEAN = ("false", "true")

Kind = Literal["boolean", "integer", "enumeration"]


@dataclass(frozen=True, slots=True)
class Display:
    """What a buyer sees. `image` is a URL, or a file relative to the model."""

    label: str = ""
    description: str = ""
    image: str = ""


@dataclass(frozen=True)
class Variable:
    """A Boolean has the values `BOOLEAN`; an integer's values are decimal numerals.

    All fields after `kind` serve presentation and never change which products exist.
    """

    name: str
    values: tuple[str, ...] = BOOLEAN
    kind: Kind = "boolean"
    display: Display = Display()
    value_displays: tuple[Display, ...] = ()  # empty, or one for each value
    section: str = ""
    default: int | None = None  # a position in `values`
    hidden: bool = False
    parent: str = ""  # the variable above this one in a feature tree
    group: str = ""  # Booleans that share a group are alternatives, shown as one choice
    location: Location | None = field(default=None, compare=False)
    # Other spellings that input may use, each with its position in `values`.
    aliases: tuple[tuple[str, int], ...] = field(default=(), compare=False)

    @cached_property
    def numbers(self) -> tuple[int, ...]:
        """What each value stands for in arithmetic: an integer itself, else its position."""
        if self.kind == "integer":
            return tuple(map(int, self.values))
        return tuple(range(len(self.values)))

    @cached_property
    def positions(self) -> dict[str, int]:
        return {value: position for position, value in enumerate(self.values)}

    def position_of(self, value: object) -> int:
        """Find a value given as text, as a number or as a Boolean."""
        text = BOOLEAN[value] if isinstance(value, bool) else str(value)
        if self.kind == "boolean":
            text = {"0": "false", "1": "true"}.get(text, text.lower())
        for spelling in (text, text.removesuffix(".0")):
            for positions in (self.positions, self._alias_positions):
                if spelling in positions:
                    return positions[spelling]
        listed = ", ".join(self.values[:8]) + (", ..." if len(self.values) > 8 else "")
        hint = suggest(text, self.values) or f"; its values are {listed}"
        raise InputError(f"{self.name!r} has no value {text[:100]!r}{hint}")

    @cached_property
    def _alias_positions(self) -> dict[str, int]:
        return dict(self.aliases)
