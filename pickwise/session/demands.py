"""A state taken apart into the things that a user could give up one by one."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Literal, NamedTuple

from pickwise.model import Model
from pickwise.session.state import Range, State


class Demand(NamedTuple):
    """A choice or exclusion of a variable's value, an end of its range, or a cost's bound."""

    kind: Literal["choice", "exclusion", "from", "to", "min", "max"]
    subject: int  # the index of the variable or cost
    value: int  # a position, or a scaled number or amount

    @property
    def is_bound(self) -> bool:
        return self.kind in ("min", "max")


def demands_of(state: State) -> list[Demand]:
    demands = [Demand("choice", *pick) for pick in state.choices]
    demands += [Demand("exclusion", *pick) for pick in state.excluded]
    demands += [Demand("from", index, low) for index, low, _ in state.narrowed if low is not None]
    demands += [Demand("to", index, high) for index, _, high in state.narrowed if high is not None]
    demands += [Demand("min", cost, low) for cost, low, _ in state.bounds if low is not None]
    demands += [Demand("max", cost, high) for cost, _, high in state.bounds if high is not None]
    return demands


def state_of(demands: Iterable[Demand]) -> State:
    picks: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for kind, subject, value in sorted(set(demands)):
        picks[kind].append((subject, value))

    def ends(low_kind: str, high_kind: str) -> tuple[Range, ...]:
        lows, highs = dict(picks[low_kind]), dict(picks[high_kind])
        return tuple((at, lows.get(at), highs.get(at)) for at in sorted(lows | highs))

    return State(
        tuple(picks["choice"]), tuple(picks["exclusion"]), ends("min", "max"), ends("from", "to")
    )


def describe_demands(outline: Model, state: State) -> list[str]:
    data = state.to_data(outline)
    signs = {"min": ">=", "max": "<="}
    return [
        *(f"{name} = {value}" for name, value in data["choices"].items()),
        *(f"{name} != {value}" for name, values in data["excluded"].items() for value in values),
        *(
            f"{name} {signs[side]} {amount}"
            for name, sides in (*data.get("narrowed", {}).items(), *data["bounds"].items())
            for side, amount in sides.items()
        ),
    ]
