"""A model's formulas as their author wrote them, so that a conversion stays readable.

No engine looks at this: the rules and costs hold the meaning. Formulas are text in CP.
"""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Grid:
    """A price grid, in numerals. Its headings ascend, and an empty cell is ""."""

    name: str
    columns: tuple[str, ...]
    rows: tuple[str, ...]
    cells: tuple[tuple[str, ...], ...]  # row by row


@dataclass(frozen=True, slots=True)
class Statement:
    """An `amount`. Without a formula, it stands for the cost's next conditional amount."""

    label: str
    formula: str
    condition: str  # empty where there is none, or for a table


@dataclass(frozen=True, slots=True)
class CostWording:
    """What statements with a formula add comes last in each of the cost's lists."""

    decimals: int | None  # to which each formula is rounded
    listed_values: int  # how many of `Cost.per_value` come from no formula
    statements: tuple[Statement, ...]


@dataclass(frozen=True, slots=True)
class Wording:
    definitions: tuple[tuple[str, str], ...]  # names, with their formulas
    grids: tuple[Grid, ...]
    rules: tuple[str, ...]  # empty for a table. Any further rules are implied by amounts
    costs: tuple[CostWording, ...]
