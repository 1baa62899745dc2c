"""Whole products that agree with a state: the nearest to the defaults, the best, or random ones."""

import decimal
import random
from collections.abc import Sequence
from numbers import Integral

from pickwise.diagram.engine import Found
from pickwise.errors import ConflictError, InputError, LimitError
from pickwise.runtime.stop import Stop
from pickwise.session.questions.configuration import Configuration, configuration_of
from pickwise.session.questions.preferences import Mask, Preferences
from pickwise.session.solution_space import SolutionSpace
from pickwise.session.state import Number, State, scaled

MAX_BEST = 1_000  # each is a search of its own, on a graph that grows with every one
MAX_SAMPLES = 100_000  # all are held at once, each with a value for every variable


def nearest_to_defaults(space: SolutionSpace, state: State, stop: Stop) -> Configuration:
    """A default with a condition is heeded once the variables that it reads are settled."""
    outline = space.outline
    allowed, preferences = state.allowed(outline).copy(), Preferences(outline)
    positions, totals, optimal = nearest_product(space, state, allowed, preferences.mask, stop)
    while preferences.are_open:
        if preferences.settle_next(positions, allowed):
            positions, totals, optimal = nearest_product(
                space, state, allowed, preferences.mask, stop
            )
    return configuration_of(outline, positions, totals, optimal)


def nearest_product(
    space: SolutionSpace, state: State, allowed: Mask, preferred: Mask, stop: Stop
) -> tuple[Sequence[int], Sequence[int], bool]:
    """A product, its totals, and whether none is nearer."""
    if space.has_diagram:
        found = space.diagram.nearest_within(allowed, state.limits, preferred, stop)
        assert found, "a session's state always leaves a product"
        return found.positions, found.totals, True
    nearest = space.engine.nearest(allowed, preferred, stop)
    assert nearest, "a session's state always leaves a product"
    positions, optimal = nearest
    return positions, space.totals(positions), optimal


def best(
    space: SolutionSpace, state: State, cost: str, k: int, maximize: bool, stop: Stop
) -> list[Configuration]:
    require_count("k", k, MAX_BEST)
    index, allowed = space.outline.cost_index_of(str(cost)), state.allowed(space.outline)
    products = space.diagram.best(allowed, state.limits, index, k, stop, maximize)
    return [_named(space, found) for found in products]


def at_point(
    space: SolutionSpace, state: State, point: Sequence[Number], costs: tuple[int, int], stop: Stop
) -> Configuration:
    if not isinstance(point, list | tuple) or len(point) != 2:
        raise InputError("a point of the frontier is a pair of totals")
    allowed, limits = state.allowed(space.outline), state.limits
    corner = {
        cost: (None, scaled(space.outline.costs[cost], total, decimal.ROUND_FLOOR))
        for cost, total in zip(costs, point, strict=True)
    }
    # The frontier ignores the bounds, but where products tie, one that meets them is of more use.
    others = {cost: sides for cost, sides in limits.items() if cost not in corner}
    for bounds in ({**others, **corner}, corner):
        if found := space.diagram.find(allowed, bounds, stop):
            return _named(space, found)
    raise ConflictError(f"no product with these choices is as good as {list(point)}")


def sample(
    space: SolutionSpace, state: State, n: int, seed: int | None, stop: Stop
) -> list[Configuration]:
    require_count("n", n, MAX_SAMPLES)
    if not isinstance(seed, Integral | None):
        raise InputError(f"the seed must be a whole number, not {seed!r}")
    allowed = state.allowed(space.outline)
    generator = random.Random(None if seed is None else int(seed))
    return [
        _named(space, f) for f in space.diagram.sample(allowed, state.limits, n, generator, stop)
    ]


def require_count(name: str, count: int, most: int) -> None:
    if not isinstance(count, Integral) or count < 1:
        raise InputError(f"{name} must be a whole number from 1 to {most:,}, not {count!r}")
    if count > most:
        raise LimitError(f"{name} can be at most {most:,}, not {count:,}")


def _named(space: SolutionSpace, found: Found) -> Configuration:
    return configuration_of(space.outline, found.positions, found.totals)
