"""Answers about numbers: the price along a numeric variable, and the decided quantities."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pickwise.diagram.extremes import HIGH, LOW
from pickwise.diagram.graph import Amounts, Mask
from pickwise.model import Model, Op
from pickwise.model.expressions import DIVISIONS, divisor_guard, walk
from pickwise.model.rules import evaluate
from pickwise.model.scale import Ranks
from pickwise.model.variables import numeral
from pickwise.runtime.stop import Stop
from pickwise.session.naming import numbers, runs_of
from pickwise.session.questions.completions import require_count
from pickwise.session.solution_space import SolutionSpace
from pickwise.session.state import Range, State

DEFAULT_STRETCHES = 64  # a few pixels each, on a slider's track
MAX_STRETCHES = 1_000  # more than a chart can show; `min` and `max` give a closer look


def curve(
    space: SolutionSpace, state: State, window: Range, most: int, stop: Stop
) -> dict[str, Any]:
    """What each value of a numeric variable would cost, in place of its own choice."""
    require_count("stretches", most, MAX_STRETCHES)
    index, low, high = window
    variable, freed = space.outline.variables[index], state.without_choice(index)
    own = slice(*space.outline.offsets[index : index + 2])
    shown = np.zeros(len(variable.values), np.bool_)
    shown[variable.scale.order[variable.scale.ranks_between(low, high)]] = True
    valid = fits = space.valid(freed, stop)[own] & shown
    stretches, exact = [], True
    if space.has_diagram and space.outline.costs:
        least, budget = space.lowest(freed, stop), space.budget(freed, stop)
        fits, exact = valid & least.fits[own] & budget.fits[own], least.exact and budget.exact
        totals = space.cost_ranges(freed, stop).values[:, own]
        stretches = _stretches(
            space.outline, index, valid, fits, totals, least.values[:, own], most
        )
    return {
        "variable": variable.name,
        "valid": runs_of(variable, valid),
        "over_budget": runs_of(variable, valid & ~fits),
        "stretches": stretches,
        "exact": exact,
    }


def _stretches(
    outline: Model, index: int, valid: Mask, fits: Mask, totals: Amounts, lowest: Amounts, most: int
) -> list[dict[str, Any]]:
    variable = outline.variables[index]
    ranks = np.flatnonzero(valid[variable.scale.order])
    if not len(ranks):
        return []
    positions = variable.scale.order[ranks]
    fits, totals = fits[positions], totals[:, positions]
    lowest = np.where(fits, lowest[:, positions], np.iinfo(np.int64).max)
    is_new = (np.diff(totals, axis=1) != 0).any(axis=(0, 2)) | (np.diff(lowest) != 0).any(axis=0)
    starts = _starts(is_new, (np.diff(ranks) > 1) | (fits[1:] != fits[:-1]), most)

    has_fit = np.logical_or.reduceat(fits, starts)
    lows = np.minimum.reduceat(totals[..., LOW], starts, axis=1)
    highs = np.maximum.reduceat(totals[..., HIGH], starts, axis=1)
    least = np.where(has_fit, np.minimum.reduceat(lowest, starts, axis=1), 0)
    columns = {
        cost.name: numbers(cost, np.column_stack((lows[at], highs[at], least[at])))
        for at, cost in enumerate(outline.costs)
    }
    ends = zip(positions[starts], positions[np.append(starts[1:], 0) - 1], strict=True)
    return [
        {
            "first": variable.values[first],
            "last": variable.values[last],
            "costs": {name: rows[at][:2] for name, rows in columns.items()},
            "lowest": {name: rows[at][2] for name, rows in columns.items() if has_fit[at]},
        }
        for at, (first, last) in enumerate(ends)
    ]


def _starts(is_new: NDArray[np.bool_], is_break: NDArray[np.bool_], most: int) -> Ranks:
    """Where the stretches begin. Both masks compare each value with the one before it.

    If there is room, one begins at every new price, which draws a grid's steps exactly. Else they
    are evenly long, and still end at the breaks (gaps, and the edges of the budget) if those fit.
    """
    starts = np.flatnonzero(np.append(True, is_new | is_break))
    if len(starts) <= most:
        return starts
    breaks = np.flatnonzero(is_break) + 1
    if 2 * len(breaks) > most:
        breaks = breaks[:0]
    even = most - len(breaks)
    return np.union1d(breaks, np.arange(even) * (len(is_new) + 1) // even)


def quantities(outline: Model, left: Mask) -> dict[str, str]:
    """The quantities whose variables have one value `left` each."""
    if not outline.quantities:
        return {}
    starts = outline.offsets[:-1]
    sizes = np.add.reduceat(left, starts, dtype=np.intp)
    places = np.flatnonzero(left)[np.cumsum(sizes) - 1] - starts
    single = np.flatnonzero(sizes == 1)
    return quantities_at(outline, dict(zip(single.tolist(), places[single].tolist(), strict=True)))


def quantities_at(outline: Model, decided: Mapping[int, int]) -> dict[str, str]:
    """The quantities that follow from some variables' positions. A division by zero gives none."""
    product = [decided.get(index, 0) for index in range(len(outline.variables))]
    shown = {}
    for quantity in outline.quantities:
        parts = list(walk(quantity.amount))
        guards = (divisor_guard(part) for part in parts if part.op in DIVISIONS)
        if all(part.number in decided for part in parts if part.op in (Op.VALUE, Op.IS)) and all(
            evaluate(guard, outline.variables, product) for guard in guards
        ):
            amount = evaluate(quantity.amount, outline.variables, product)
            shown[quantity.name] = numeral(amount, quantity.decimals)
    return shown
