"""What a number can be instead of a refused one: its runs in words, and the nearest that fit."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from pickwise.errors import InputError, Nearest
from pickwise.model import Rule, Variable
from pickwise.model.variables import read_number
from pickwise.runtime.stop import Stop
from pickwise.session.naming import runs_of
from pickwise.session.state import Pick, State, read_pick

if TYPE_CHECKING:
    from pickwise.session.solution_space import SolutionSpace

MOST_NAMED_RUNS = 4  # in a sentence; with more, only the outer ends are named


class Room:
    """The values that a numeric variable could be switched to, within the bounds."""

    def __init__(self, space: "SolutionSpace", state: State, index: int, stop: Stop) -> None:
        self._space, self._index, self._stop = space, index, stop
        self._variable = space.outline.variables[index]
        self._state = state.without_choice(index)
        budget = space.budget(self._state, stop)
        self._is_exact = budget.exact
        self._fits = budget.fits[slice(*space.outline.offsets[index : index + 2])]

    def sides(self, scaled: Fraction | int) -> tuple[int | None, int | None]:
        """The positions of the nearest values that fit below and above a scaled number."""
        scale = self._variable.scale
        ranks = np.flatnonzero(self._fits[scale.order])
        lower, higher = scale.ranks_around(scaled)
        below, above = ranks[ranks < lower][-1:], ranks[ranks >= higher][:1]
        first, second = (self._proven(scale.order[side].tolist()) for side in (below, above))
        return first, second

    def nearest(self, scaled: Fraction | int) -> Nearest:
        below, above = (
            None if at is None else self._variable.values[at] for at in self.sides(scaled)
        )
        return {"below": below, "above": above}

    def closest_to(self, position: int) -> int | None:
        """The position that fits and is nearest to another, the lower of two that are as near."""
        scaled = self._variable.scaled
        near = [position] if self._fits[position] else self.sides(scaled[position])
        fitting = (at for at in near if at is not None and self._proven([at]) is not None)
        return min(fitting, key=lambda at: abs(scaled[at] - scaled[position]), default=None)

    def to_data(self) -> dict[str, Any]:
        return {"runs": runs_of(self._variable, self._fits), "exact": self._is_exact}

    def __str__(self) -> str:
        variable = self._variable
        runs = [
            [_written(variable, position) for position in dict.fromkeys(run)]
            for run in variable.scale.runs(self._fits).tolist()
        ]
        if not runs:
            return f"{_named(variable)} does not apply"
        unit = f" {variable.unit}" if variable.unit else ""
        doubt = "" if self._is_exact else " at the widest"
        if len(runs) > MOST_NAMED_RUNS:
            return (
                f"{_named(variable)} can be {runs[0][0]} to {runs[-1][-1]}{unit}{doubt}, with gaps"
            )
        return f"{_named(variable)} can be {' or '.join(map(' to '.join, runs))}{unit}{doubt}"

    def _proven(self, positions: list[int]) -> int | None:
        """An inexact budget may offer too much, and what is named must fit."""
        for position in positions:
            chosen = self._state.with_choice(self._index, position)
            if self._is_exact or self._space.is_feasible(chosen, self._stop):
                return position
        return None


def reason_in_numbers(room: Room, rules: Sequence[Rule], is_over_budget: bool) -> str:
    """The modeller's words for the rules, and then what the number can be."""
    messages = list(dict.fromkeys(rule.message.strip() for rule in rules if rule.message.strip()))
    if is_over_budget:
        return f"Within the budget, {room}."
    if len(messages) == 1:
        return f"{messages[0].rstrip('.!')}: {room}."
    sentences = (text if text[-1] in ".!?" else f"{text}." for text in messages)
    return " ".join((*sentences, f"Here {room}."))


def read_pick_in(
    space: "SolutionSpace", state: State, name: object, value: object, stop: Stop
) -> Pick:
    """As `read_pick`. A number that is off the steps or out of range gets the nearest that fit."""
    try:
        return read_pick(space.outline, name, value)
    except InputError as error:
        index, number = space.outline.index_of(str(name)), read_number(str(value))
        variable = space.outline.variables[index]
        is_ambiguous = re.search(r",\d{3}$" if variable.decimals else r"[.,]\d{3}$", str(value))
        if variable.is_numeric and number is not None and not is_ambiguous:
            error.nearest = Room(space, state, index, stop).nearest(number * 10**variable.decimals)
            error.message += nearest_in_words(error.nearest)
        raise


def nearest_in_words(nearest: Nearest) -> str:
    named = [value for value in nearest.values() if value is not None]
    verb = "values are" if len(named) > 1 else "value is"
    return f"; the nearest possible {verb} {' and '.join(named)}" if named else ""


def _written(variable: Variable, position: int) -> str:
    """A measure has its thousands marked. A bare number may be a year or a code."""
    whole, point, fraction = variable.values[position].partition(".")
    is_long = variable.unit and len(whole.lstrip("-")) > 3
    return f"{int(whole):,}{point}{fraction}" if is_long else variable.values[position]


def _named(variable: Variable) -> str:
    name = variable.display.label or variable.name.replace("_", " ")
    is_noun = name.replace(" ", "").isalpha() and name[1:].islower()
    return f"the {name.lower()}" if is_noun else variable.display.label or variable.name
