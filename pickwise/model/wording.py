"""A model's formulas as their author wrote them, so that a conversion stays readable.

No engine looks at this: the rules and costs hold the meaning. Formulas are text in CP.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple


class Grid(NamedTuple):
    """A price grid, in numerals. Its headings ascend, and an empty cell is ""."""

    name: str
    columns: tuple[str, ...]
    rows: tuple[str, ...]
    cells: tuple[tuple[str, ...], ...]  # row by row


class WrittenAmount(NamedTuple):
    """An `amount`. Without a formula, it stands for the cost's next conditional amount."""

    label: str
    formula: str
    condition: str  # empty where there is none, or for a table


class CostWording(NamedTuple):
    """What statements with a formula add comes last in each of the cost's lists."""

    decimals: int | None  # to which each formula is rounded
    listed_values: int  # how many of `Cost.per_value` come from no formula
    statements: tuple[WrittenAmount, ...]


class Wording(NamedTuple):
    definitions: tuple[tuple[str, str], ...]  # names, with their formulas
    grids: tuple[Grid, ...]
    rules: tuple[str, ...]  # empty for a table. Any further rules are implied by amounts
    costs: tuple[CostWording, ...]


def wording_from(fields: Sequence[Any]) -> Wording:
    """From plain tuples. Unsound ones raise `ValueError` or `TypeError`."""
    definitions, grids, rules, costs = fields
    wording = Wording(
        tuple((name, formula) for name, formula in definitions),
        tuple(map(Grid._make, grids)),
        rules,
        tuple(CostWording._make((*own, tuple(map(WrittenAmount._make, s)))) for *own, s in costs),
    )
    texts = [rules, *definitions, *(line for cost in wording.costs for line in cost.statements)]
    for grid in wording.grids:
        texts += [(grid.name,), grid.columns, grid.rows, *grid.cells]
    counts = [n for cost in wording.costs for n in (cost.decimals or 0, cost.listed_values)]
    if {type(text) for some in texts for text in some} - {str} or set(map(type, counts)) - {int}:
        raise TypeError("inconsistent fields")
    return wording
