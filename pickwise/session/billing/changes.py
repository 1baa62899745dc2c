"""Why a click moved the price: the lines in which the cheapest products before and after differ."""

import contextlib
from typing import TYPE_CHECKING, Any

from pickwise.errors import LimitError
from pickwise.runtime.stop import Stop
from pickwise.session.billing.certainty import Certainty
from pickwise.session.billing.prices import Line
from pickwise.session.demands import demands_of
from pickwise.session.state import State

if TYPE_CHECKING:
    from pickwise.session.solution_space import SolutionSpace


def price_change(
    space: "SolutionSpace", before: State, after: State, index: int, stop: Stop
) -> dict[str, Any]:
    """The lines add up to `change`, the move of the lowest total within the bounds."""
    outline, cost = space.outline, space.outline.costs[index]
    products = _cheapest_pair(space, before, after, index, stop)
    old, new = (
        space.prices.lines(Certainty(outline, product), [space.audience.costs[index]])[0]
        for product in products
    )
    moved = set(demands_of(before.firm)).symmetric_difference(demands_of(after.firm))
    touched = {demand.subject for demand in moved if not demand.is_bound}
    differences = {line.key: line for line in new}
    for line in old:
        now = differences.get(line.key, line._replace(amount=0))
        differences[line.key] = now._replace(amount=now.amount - line.amount)
    kept = {line.key for line in new}

    def entry(line: Line) -> dict[str, Any]:
        changed = {at for at in line.scope if products[0][at] != products[1][at]}
        return {
            "label": line.label,
            "amount": cost.to_number(line.amount),
            "own": bool(changed) and changed <= touched,
            "gone": line.key not in kept,
        }

    return {
        "cost": cost.name,
        "change": cost.to_number(sum(line.amount for line in differences.values())),
        "lines": [entry(line) for line in differences.values() if line.amount],
        "values": {
            variable.name: variable.values[now]
            for at, (variable, was, now) in enumerate(
                zip(outline.variables, *products, strict=True)
            )
            if was != now and at not in touched
        },
    }


def _cheapest_pair(
    space: "SolutionSpace", before: State, after: State, cost: int, stop: Stop
) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """Of products that tie, ones that are alike, so that nothing is named that did not move."""
    outline, diagram = space.outline, space.diagram
    found = [diagram.best(s.allowed(outline), s.limits, cost, 1, stop)[0] for s in (before, after)]
    with contextlib.suppress(LimitError):
        for at, state in ((1, after), (0, before)):
            preferred = State(tuple(enumerate(found[1 - at].positions))).allowed(outline)
            low = state.limits.get(cost, (None, None))[0]
            limits = {**state.limits, cost: (low, found[at].totals[cost])}
            near = diagram.nearest_within(state.allowed(outline), limits, preferred, stop)
            found[at] = near or found[at]
    return found[0].positions, found[1].positions
