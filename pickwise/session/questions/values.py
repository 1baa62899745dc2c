"""Answers that say something about each value: its state, totals or probability."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

from pickwise.diagram.graph import Mask
from pickwise.errors import InputError
from pickwise.runtime.stop import Stop
from pickwise.session.naming import numbers
from pickwise.session.solution_space import SolutionSpace
from pickwise.session.state import State, expect_mapping, read_pick


def states(space: SolutionSpace, state: State, fits: Mask, stop: Stop) -> dict[str, dict[str, Any]]:
    """The state of each variable and value, telling what the user did from what follows."""
    outline, offsets = space.outline, space.outline.offsets
    marks = np.where(space.valid(state, stop), "over_budget", "impossible").astype(object)
    marks[fits] = "available"
    is_single = np.add.reduceat(fits, offsets[:-1], dtype=np.intp) == 1
    marks[fits & is_single.repeat(np.diff(offsets))] = "forced"
    kinds = np.full(len(outline.variables), "open", object)
    kinds[[entry[0] for entry in state.excluded] + [entry[0] for entry in state.narrowed]] = (
        "narrowed"
    )
    kinds[is_single] = "forced"
    if state.narrowed:
        marks[~State(narrowed=state.narrowed).allowed(outline)] = "excluded"
    for variable, position in state.choices:
        kinds[variable] = "chosen"
        marks[offsets[variable] : offsets[variable + 1]] = "not_chosen"
        marks[offsets[variable] + position] = "chosen"
    for variable, position in state.excluded:
        marks[offsets[variable] + position] = "excluded"
    named = space.naming.by_value(np.ones_like(fits), marks.tolist())
    return {
        name: {"state": kind, "values": values}
        for (name, values), kind in zip(named.items(), kinds, strict=True)
    }


def lowest(space: SolutionSpace, state: State, stop: Stop) -> dict[str, dict[str, Any]]:
    least = space.lowest(state, stop)
    answer: dict[str, dict[str, Any]] = {}
    for index, cost in enumerate(space.outline.costs):
        by_value = space.naming.by_value(least.fits, numbers(cost, least.values[index][least.fits]))
        answer[cost.name] = {"min": cost.to_number(int(least.totals[index])), "values": by_value}
        if index in least.notes:
            answer[cost.name] |= {"exact": False, "note": least.notes[index]}
    return answer


def costs(space: SolutionSpace, state: State, stop: Stop) -> dict[str, dict[str, Any]]:
    ranges, answer = space.cost_ranges(state, stop), {}
    for cost, totals, values in zip(space.outline.costs, ranges.totals, ranges.values, strict=True):
        low, high = numbers(cost, totals)
        pairs = numbers(cost, values.compress(ranges.valid, axis=0))
        by_value = space.naming.by_value(ranges.valid, pairs)
        answer[cost.name] = {"min": low, "max": high, "values": by_value}
    return answer


def probabilities(
    space: SolutionSpace, state: State, weights: Mapping[str, Mapping[Any, float]], stop: Stop
) -> dict[str, dict[str, float]]:
    outline = space.outline
    row = np.ones(outline.offsets[-1])
    for name, by_value in expect_mapping(weights, "weights").items():
        for value, weight in expect_mapping(by_value, "a variable's weights").items():
            variable, position = read_pick(outline, name, value)
            if not isinstance(weight, Real) or weight < 0 or not weight < 1e308:
                raise InputError(f"the weight of {name} = {value} must be a number, 0 or more")
            row[outline.offsets[variable] + position] = weight
    allowed = state.allowed(outline)
    if not space.diagram.is_feasible(allowed & (row > 0), stop):
        raise InputError("with these weights, every product that is left has a weight of 0")
    valid = space.valid(state, stop)
    shares = space.diagram.probabilities(allowed, row)[valid].tolist()
    # The last digits are noise from summing logarithms.
    return space.naming.by_value(valid, (float(f"{share:.12g}") for share in shares))
