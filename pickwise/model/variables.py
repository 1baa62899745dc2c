"""Finite-domain variables, and how they are shown."""

import re
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Literal

from pickwise.errors import InputError, Location, suggest
from pickwise.model.scale import Scale

BOOLEAN = ("false", "true")
NONE = "(none)"  # the value of a variable that does not apply
LISTED_VALUES = 8  # in an error, which is to stay one line

# Short, because turning text into a number takes quadratic time.
_NUMERAL = re.compile(r"[+-]?(\d{1,40}[.,]?\d{0,40}|[.,]\d{1,40})([eE][+-]?\d{1,2})?", re.ASCII)

Kind = Literal["boolean", "integer", "enumeration"]


def read_number(text: str) -> Fraction | None:
    """The exact number that a numeral spells, with a decimal point or comma; else None."""
    text = text.strip()
    return Fraction(text.replace(",", ".")) if _NUMERAL.fullmatch(text) else None


def numeral(scaled: int, decimals: int) -> str:
    """A scaled number written with exactly so many decimals."""
    whole, fraction = divmod(abs(scaled), 10**decimals)
    return "-" * (scaled < 0) + (f"{whole}.{fraction:0{decimals}}" if decimals else str(whole))


@dataclass(frozen=True, slots=True)
class Display:
    """What a buyer sees. `image` is a URL, or a file relative to the model."""

    label: str = ""
    description: str = ""
    image: str = ""


@dataclass(frozen=True)
class Variable:
    """A Boolean has the values `BOOLEAN`; an integer's values are decimal numerals.

    A measure in decimal steps is an enumeration of ascending numerals with `decimals` places.

    An `optional` variable does not always apply, and has the last value `NONE` for where it does
    not. An optional Boolean is an enumeration.

    The other fields after `kind` serve presentation and never change which products exist.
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
    unit: str = ""
    decimals: int = 0
    attributes: tuple[tuple[str, tuple[str, ...]], ...] = ()  # names, with each value's numeral
    optional: bool = False
    # What it was called before, and what its values were, each with its position in `values`.
    former_names: tuple[str, ...] = ()
    former_values: tuple[tuple[str, int], ...] = ()

    @cached_property
    def answers(self) -> tuple[str, ...]:
        """The values without `NONE`."""
        return self.values[:-1] if self.optional else self.values

    @property
    def is_switch(self) -> bool:
        """Whether it is a Boolean, be it optional."""
        return self.kind == "boolean" or (self.optional and self.answers == BOOLEAN)

    @property
    def is_numeric(self) -> bool:
        return self.kind == "integer" or self.decimals > 0

    @cached_property
    def scaled(self) -> tuple[int, ...]:
        """A numeric variable's `answers`, times ten to the power of `decimals`."""
        if not self.decimals:
            return self.numbers[: len(self.answers)]
        return tuple(int(value.replace(".", "")) for value in self.answers)

    @cached_property
    def scale(self) -> Scale:
        """A numeric variable's values in ascending order."""
        return Scale(self.scaled)

    @cached_property
    def numbers(self) -> tuple[int, ...]:
        """What each value stands for in arithmetic: an integer itself, else its position.

        No two are equal, so an integer's `NONE` is 0 if that is free, and else below all others.
        """
        if self.kind != "integer":
            return tuple(range(len(self.values)))
        numbers = tuple(map(int, self.answers))
        return (*numbers, min(numbers) - 1 if 0 in numbers else 0) if self.optional else numbers

    @cached_property
    def extremes(self) -> tuple[int, int]:
        """The least and the greatest of `numbers`."""
        return min(self.numbers), max(self.numbers)

    @cached_property
    def positions(self) -> dict[str, int]:
        return {value: position for position, value in enumerate(self.values)}

    def position_of(self, value: object) -> int:
        """Find a value given as text, as a number or as a Boolean, also by a former name."""
        text = BOOLEAN[value] if isinstance(value, bool) else str(value)
        if self.is_switch:
            text = {"0": "false", "1": "true"}.get(text, text.lower())
        for spelling in (text, text.removesuffix(".0")):
            for positions in (self.positions, self._alias_positions):
                if spelling in positions:
                    return positions[spelling]
        if self.is_numeric and (written := self._numeral(text)) in self.positions:
            return self.positions[written]
        raise InputError(f"{self.name!r} has no value {text[:100]!r}{self._hint(text)}")

    def _hint(self, text: str) -> str:
        if self.is_numeric and len(self.answers) > LISTED_VALUES:
            scale = self.scale
            first, last, step = (
                numeral(x, self.decimals) for x in (scale.numbers[0], scale.numbers[-1], scale.step)
            )
            steps = f", in steps of {step}" * (step != "1")
            return f"; its values are {first} to {last} {self.unit}".rstrip() + steps
        listed = ", ".join(self.values[:LISTED_VALUES]) + ", ..." * (
            len(self.values) > LISTED_VALUES
        )
        return suggest(text, self.values) or f"; its values are {listed}"

    def number_in(self, text: str) -> Fraction | None:
        """The number that a text spells, if it can mean only one."""
        # `1,200` is 1200 to half the world and 1.2 to the other; among integers, so is `1.000`.
        mark = "," if self.decimals else "[.,]"
        is_ambiguous = re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}{mark}\d{{3}}", text.strip())
        return None if is_ambiguous else read_number(text)

    def _numeral(self, text: str) -> str:
        """A number as this variable writes it, or nothing if that would need rounding."""
        if (number := self.number_in(text)) is None:
            return ""
        scaled = number * 10**self.decimals
        return numeral(int(scaled), self.decimals) if scaled.denominator == 1 else ""

    @cached_property
    def _alias_positions(self) -> dict[str, int]:
        return dict((*self.aliases, *self.former_values))

    @cached_property
    def former_names_of_values(self) -> dict[int, list[str]]:
        """By position, for the values that have any."""
        names: dict[int, list[str]] = {}
        for name, position in self.former_values:
            names.setdefault(position, []).append(name)
        return names
