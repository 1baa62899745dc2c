"""A whole product, as users see it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from pickwise.model import Model


@dataclass(frozen=True)
class Configuration:
    """A value for every variable, and the totals. Adopt it with `Session.choose(choices)`.

    `optimal` is false if the search engine could not prove it the nearest to the defaults.
    """

    choices: dict[str, str]
    costs: dict[str, int | float]
    optimal: bool = True

    def to_data(self) -> dict[str, Any]:
        data = {"choices": dict(self.choices), "costs": dict(self.costs)}
        return data if self.optimal else {**data, "optimal": False}


def configuration_of(
    outline: Model, positions: Sequence[int], totals: Sequence[int], optimal: bool = True
) -> Configuration:
    return Configuration(
        {v.name: v.values[p] for v, p in zip(outline.variables, positions, strict=True)},
        {cost.name: cost.to_number(t) for cost, t in zip(outline.costs, totals, strict=True)},
        optimal,
    )
