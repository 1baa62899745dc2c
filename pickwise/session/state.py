"""What a user has asked for: choices, exclusions and bounds."""

import decimal
from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pickwise.errors import InputError
from pickwise.model import Cost, Model
from pickwise.model.costs import MAX_TOTAL

Pick = tuple[int, int]  # a variable's index and a value's position
Bound = tuple[int, int | None, int | None]  # a cost's index, its scaled minimum and maximum
Number = int | float | str | decimal.Decimal


@dataclass(frozen=True, slots=True)
class State:
    """A buyer's choices, exclusions and bounds. Each is sorted, so equal requests compare equal."""

    choices: tuple[Pick, ...] = ()
    excluded: tuple[Pick, ...] = ()
    bounds: tuple[Bound, ...] = ()

    def with_choice(self, variable: int, position: int) -> "State":
        start, end = _span(self.choices, variable)
        choices = (*self.choices[:start], (variable, position), *self.choices[end:])
        return State(choices, self.excluded, self.bounds)

    def with_choices(self, positions: Mapping[int, int]) -> "State":
        return replace(self, choices=tuple(sorted({**dict(self.choices), **positions}.items())))

    def without_choice(self, variable: int) -> "State":
        start, end = _span(self.choices, variable)
        return replace(self, choices=self.choices[:start] + self.choices[end:])

    def without_variable(self, variable: int) -> "State":
        """The state without a variable's choice and exclusions."""
        start, end = _span(self.excluded, variable)
        excluded = self.excluded[:start] + self.excluded[end:]
        return replace(self.without_choice(variable), excluded=excluded)

    def with_exclusion(self, variable: int, position: int) -> "State":
        return replace(self, excluded=tuple(sorted({*self.excluded, (variable, position)})))

    def without_exclusion(self, variable: int, position: int) -> "State":
        return replace(self, excluded=tuple(sorted({*self.excluded} - {(variable, position)})))

    def with_bound(self, cost: int, low: int | None, high: int | None) -> "State":
        """Replace both bounds of a cost."""
        bounds = [bound for bound in self.bounds if bound[0] != cost]
        if low is not None or high is not None:
            bounds.append((cost, low, high))
        return replace(self, bounds=tuple(sorted(bounds)))

    def without_bounds(self) -> "State":
        return State(self.choices, self.excluded) if self.bounds else self

    @property
    def limits(self) -> dict[int, tuple[int | None, int | None]]:
        """The bounds as engines take them."""
        return {cost: (low, high) for cost, low, high in self.bounds}

    def allowed(self, model: Model) -> NDArray[np.bool_]:
        """The values that the choices and exclusions leave, as a mask over the flat row."""
        offsets = model.offsets.data  # plain Python beats NumPy's overhead on a few picks
        allowed = bytearray(b"\1") * offsets[-1]
        for variable, position in self.choices:
            start, end = offsets[variable], offsets[variable + 1]
            allowed[start:end] = bytes(end - start)
            allowed[start + position] = True
        for variable, position in self.excluded:
            allowed[offsets[variable] + position] = False
        return np.frombuffer(allowed, np.bool_)

    def to_data(self, model: Model) -> dict[str, Any]:
        variables, costs = model.variables, model.costs
        excluded: dict[str, list[str]] = {}
        for index, position in self.excluded:
            variable = variables[index]
            excluded.setdefault(variable.name, []).append(variable.values[position])
        return {
            "choices": {variables[i].name: variables[i].values[p] for i, p in self.choices},
            "excluded": excluded,
            "bounds": {
                costs[index].name: {
                    side: costs[index].to_number(amount)
                    for side, amount in (("min", low), ("max", high))
                    if amount is not None
                }
                for index, low, high in self.bounds
            },
        }

    @classmethod
    def from_data(cls, model: Model, data: Mapping[str, Any]) -> "State":
        """Read what `to_data` gives. Any of its three keys may be missing."""
        expect_mapping(data, "a state", ("choices", "excluded", "bounds"))
        choices = read_choices(model, data.get("choices") or {})
        excluded = set()
        for name, values in expect_mapping(data.get("excluded") or {}, "excluded").items():
            if not isinstance(values, list | tuple | set):
                raise InputError(f"the excluded values of {str(name)[:100]!r} must be a list")
            excluded |= {read_pick(model, name, value) for value in values}
        state = cls(tuple(sorted(choices.items())), tuple(sorted(excluded)))
        for name, sides in expect_mapping(data.get("bounds") or {}, "bounds").items():
            expect_mapping(sides, "a bound", ("min", "max"))
            state = state.with_bound(*read_bound(model, name, sides.get("min"), sides.get("max")))
        return state


def read_pick(model: Model, variable: object, value: object) -> Pick:
    index = model.index_of(str(variable))
    return index, model.variables[index].position_of(value)


def read_choices(model: Model, choices: Mapping[str, object]) -> dict[int, int]:
    return dict(read_pick(model, *choice) for choice in expect_mapping(choices, "choices").items())


def read_bound(model: Model, cost: object, low: Number | None, high: Number | None) -> Bound:
    """A user's bound in the cost's own units, rounded inward, which changes no answer."""
    index = model.cost_index_of(str(cost))
    return (
        index,
        None if low is None else scaled(model.costs[index], low, decimal.ROUND_CEILING),
        None if high is None else scaled(model.costs[index], high, decimal.ROUND_FLOOR),
    )


def scaled(cost: Cost, number: Number, rounding: str) -> int:
    """A user's number in the cost's own units. Any beyond all totals is as good as another."""
    exact = decimal.Context(decimal.MAX_PREC, rounding, traps=[])
    amount = exact.create_decimal(str(number).strip())
    if not amount.is_finite():
        raise InputError(
            f"{cost.name!r} needs a finite number such as 1500 or 19.99, not {str(number)[:50]!r}"
        )
    amount = exact.to_integral_value(exact.scaleb(amount, cost.decimals))
    return int(min(amount.copy_abs(), decimal.Decimal(MAX_TOTAL + 1)).copy_sign(amount))


def _span(picks: tuple[Pick, ...], variable: int) -> tuple[int, int]:
    return bisect_left(picks, (variable,)), bisect_left(picks, (variable + 1,))


def expect_mapping(data: object, what: str, keys: tuple[str, ...] = ()) -> Mapping[str, Any]:
    if not isinstance(data, Mapping):
        raise InputError(f"{what} must be a mapping, not {type(data).__name__}")
    if keys and (unknown := [key for key in data if key not in keys]):
        raise InputError(f"{what} has the keys {', '.join(keys)}, not {str(unknown[0])[:100]!r}")
    return data
