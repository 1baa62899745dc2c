"""The smallest sets of earlier demands to give up, so that a new one can be met."""

import heapq
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple, cast

import numpy as np

from pickwise.diagram.graph import Mask
from pickwise.errors import InputError, LimitError
from pickwise.model import Model
from pickwise.runtime.deadline import Deadline
from pickwise.runtime.stop import Stop
from pickwise.search.engine import SearchEngine
from pickwise.session.demands import Demand, demands_of, describe_demands, state_of
from pickwise.session.questions.nearest import Room
from pickwise.session.state import State

if TYPE_CHECKING:
    from pickwise.session.solution_space import SolutionSpace

# Once it has one repair, the search for more ends after this many optimisations or seconds.
MOST_SEARCHES = 100
PATIENCE = 2.0
PRICING_PATIENCE = 0.5  # seconds in which the search engine must price all repairs
RIVALS = 10  # how many of equal size are priced, so that the cheapest can go first
FEW_NUMBERS = 16  # so few without a unit are options, such as doors, and nearness means little

Demands = frozenset[Demand]


@dataclass(frozen=True, eq=False)
class Repair:
    """A way to make room: giving up `given_up` lets `taken` in, and leads to `state`.

    `costs` has each cost's lowest total within the bounds there, or is empty if that took too long.
    `moves` has the measures that are given up but taken again, at the nearest value that fits.
    """

    given_up: State
    taken: State
    state: State
    costs: Mapping[str, int | float]
    outline: Model = field(repr=False)
    moves: Mapping[str, str] = field(default_factory=dict)

    @property
    def size(self) -> int:
        return len(demands_of(self.given_up))

    @property
    def give_up(self) -> dict[str, Any]:
        return self.given_up.to_data(self.outline)

    def to_data(self) -> dict[str, Any]:
        take = self.taken.to_data(self.outline)
        data = {"give_up": self.give_up, "take": take, "costs": dict(self.costs)}
        return {**data, "moves": dict(self.moves)} if self.moves else data

    def __str__(self) -> str:
        dropped = self.given_up
        for name in self.moves:
            dropped = dropped.without_choice(self.outline.indices[name])
        lost = ", ".join(describe_demands(self.outline, dropped))
        steps = [f"give up {lost or 'nothing'}"] if lost or not self.moves else []
        steps += [f"move {name} to {value}" for name, value in self.moves.items()]
        prices = ", ".join(f"{name} from {total}" for name, total in self.costs.items())
        return " and ".join(steps) + (f" ({prices})" if prices else "")


def find_repairs(
    space: "SolutionSpace",
    state: State,
    wanted: State,
    limit: int,
    stop: Stop,
    moves: bool | None = False,
) -> list[Repair]:
    """Up to `limit` repairs, the smallest first and then the cheapest. None holds another.

    There is none if `wanted` is impossible by itself, and one, empty, if it fits as it is.
    `moves` is as `Session.repairs` takes it.
    """
    earlier = _not_replaced(state, wanted)
    found: list[Demands] = []
    for lost in _Corrections(space, demands_of(wanted), earlier, stop).smallest_first():
        if len(found) >= limit and (not found or len(lost) > len(found[-1])):
            break
        found.append(lost)
        if len(found) >= max(limit, RIVALS if space.outline.costs else 0):
            break
    states = [
        state_of([*demands_of(wanted), *(d for d in earlier if d not in lost)]) for lost in found
    ]
    moved = [
        _moved(space, after, lost, moves, stop) for lost, after in zip(found, states, strict=True)
    ]
    states = [replace(after, texts=state.texts) for after in states]
    states = [after.with_choices(some) for after, some in zip(states, moved, strict=True)]
    variables, repairs = space.outline.variables, []
    for lost, some, after, costs in zip(
        found, moved, states, _prices(space, states, stop), strict=True
    ):
        named = {variables[index].name: variables[index].values[at] for index, at in some.items()}
        repairs.append(
            Repair(state_of(lost), wanted.with_choices(some), after, costs, space.outline, named)
        )
    return sorted(repairs, key=lambda repair: (repair.size, *repair.costs.values()))[:limit]


def apply_repair(outline: Model, state: State, repair: Repair | Mapping[str, Any]) -> State:
    """The state after a repair or its plain form. The caller checks that it has a product."""
    data = repair.to_data() if isinstance(repair, Repair) else repair
    if not isinstance(data, Mapping) or not {"give_up", "take"} <= data.keys():
        raise InputError("a repair is a mapping with the keys give_up and take")
    lost = set(demands_of(State.from_data(outline, data["give_up"])))
    wanted = State.from_data(outline, data["take"])
    kept = (demand for demand in _not_replaced(state, wanted) if demand not in lost)
    return replace(state_of([*demands_of(wanted), *kept]), texts=state.texts)


def _moved(
    space: "SolutionSpace", after: State, lost: Demands, moves: bool | None, stop: Stop
) -> dict[int, int]:
    """Each lost measure in turn goes to the value nearest to its old one that still fits."""
    moved: dict[int, int] = {}
    for kind, index, position in sorted(lost) if moves is not False else ():
        variable = space.outline.variables[index] if kind == "choice" else None
        if not variable or not variable.is_numeric or position >= len(variable.answers):
            continue
        if variable.unit or variable.decimals or (moves and len(variable.values) > FEW_NUMBERS):
            room = Room(space, after.with_choices(moved), index, stop)
            if (nearest := room.closest_to(position)) is not None:
                moved[index] = nearest
    return moved


def _not_replaced(state: State, wanted: State) -> list[Demand]:
    chosen, bounded, again = dict(wanted.choices), wanted.limits, set(demands_of(wanted))
    narrowed = {variable for variable, _, _ in wanted.narrowed}
    return [
        demand
        for demand in demands_of(state)
        if demand not in again
        and not (demand.kind == "choice" and demand.subject in chosen)
        and not (demand.kind in ("from", "to") and demand.subject in narrowed)
        and not (demand.is_bound and demand.subject in bounded)
    ]


def _prices(
    space: "SolutionSpace", states: list[State], stop: Stop
) -> list[dict[str, int | float]]:
    """Each cost's lowest total in each state. Search gives them all, proven, or none."""
    costs, deadline = list(enumerate(space.outline.costs)), Deadline(PRICING_PATIENCE, stop)

    def lowest(state: State, cost: int) -> int:
        if isinstance(space.engine, SearchEngine):
            allowed = state.allowed(space.outline)
            return space.engine.lowest_total(allowed, space.audience.costs[cost], deadline)
        return space.cheapest(state, cost, stop)

    try:
        return [{c.name: c.to_number(lowest(state, i)) for i, c in costs} for state in states]
    except LimitError:
        return [{} for _ in states]


class _Branch(NamedTuple):
    """The repairs that drop just these bounds and keep these picks."""

    size: int  # of `lost` or, until the branch has been searched, a lower bound on that
    is_open: bool
    age: int
    dropped: Demands
    kept: Demands
    lost: Demands = frozenset()


class _Corrections:
    """Lists minimal sets of `soft` demands to drop, by size.

    The product that breaks the fewest gives one. Every other keeps some demand that this one
    drops, so each of those in turn is made hard, and the search goes on best first (Lawler 1972).
    Bounds are few, so there is a search for each set of them that might be dropped.
    """

    def __init__(
        self, space: "SolutionSpace", hard: list[Demand], soft: list[Demand], stop: Stop
    ) -> None:
        self._space = space
        self._hard = hard
        self._picks = [demand for demand in soft if not demand.is_bound]
        self._bounds = frozenset(demand for demand in soft if demand.is_bound)
        self._stop = stop
        self._queue: list[_Branch] = []
        self._opened: set[tuple[Demands, Demands]] = set()
        offsets = space.outline.offsets.tolist()
        self._weights = np.zeros(offsets[-1], np.int64)  # the demands that each value breaks
        self._breaking = {demand: self._values_against(demand) for demand in self._picks}
        for demand, breaks in self._breaking.items():
            self._weights[offsets[demand.subject] : offsets[demand.subject + 1]] += breaks

    def _values_against(self, demand: Demand) -> Mask:
        start, end = self._space.outline.offsets[demand.subject : demand.subject + 2]
        return ~state_of([demand]).allowed(self._space.outline)[start:end]

    def smallest_first(self) -> Iterator[Demands]:
        if not self._space.is_feasible(state_of(self._hard), self._stop):
            return
        self._open(0, Demands(), Demands())
        found: list[Demands] = []
        searches, deadline = 0, Deadline(PATIENCE)
        while self._queue:
            branch = heapq.heappop(self._queue)
            if branch.is_open:
                searches += bool(found)
                if found and (searches > MOST_SEARCHES or deadline.has_passed):
                    return
                self._search(branch)
                continue
            known = next((smaller for smaller in found if smaller <= branch.lost), None)
            if known is None:
                found.append(known := branch.lost)
                yield known
            for demand in sorted(known - branch.dropped):
                self._open(branch.size, branch.dropped, branch.kept | {demand})

    def _open(self, size: int, dropped: Demands, kept: Demands) -> None:
        if (dropped, kept) not in self._opened:
            self._opened.add((dropped, kept))
            heapq.heappush(self._queue, _Branch(size, True, len(self._opened), dropped, kept))

    def _search(self, branch: _Branch) -> None:
        if not branch.kept:
            for bound in sorted(self._bounds - branch.dropped):
                self._open(len(branch.dropped) + 1, branch.dropped | {bound}, branch.kept)
        if (broken := self._fewest_broken(branch.dropped, branch.kept)) is not None:
            lost = branch.dropped | broken
            heapq.heappush(self._queue, branch._replace(size=len(lost), is_open=False, lost=lost))

    def _fewest_broken(self, dropped: Demands, kept: Demands) -> Demands | None:
        product = self._lightest(state_of([*self._hard, *kept, *(self._bounds - dropped)]))
        if product is None:
            return None
        return frozenset(
            demand for demand, breaks in self._breaking.items() if breaks[product[demand.subject]]
        )

    def _lightest(self, state: State) -> Sequence[int] | None:
        space, stop = self._space, self._stop
        allowed = state.allowed(space.outline)
        if space.has_diagram or state.bounds:
            best = space.diagram.best(allowed, state.limits, self._weights, 1, stop)
            return best[0].positions if best else None
        found = cast(SearchEngine, space.engine).lightest(allowed, self._weights, stop)
        if found and not found[1]:
            raise LimitError("the smallest repair was not found in time; compile the model")
        return found[0] if found else None
