"""What a user has asked for: choices, exclusions, ranges, bounds and free texts."""

import decimal
import math
from bisect import bisect_left
from collections.abc import Container, Mapping
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pickwise.errors import InputError
from pickwise.model import Cost, Model
from pickwise.model.costs import MAX_TOTAL, Bound
from pickwise.model.variables import numeral, read_number
from pickwise.session.billing.texts import read_text

Pick = tuple[int, int]  # a variable's index and a value's position
Range = tuple[int, int | None, int | None]  # the same for a numeric variable
Number = int | float | str | decimal.Decimal


@dataclass(frozen=True, slots=True)
class State:
    """All that a buyer has asked for. Each part is sorted, so equal requests compare equal."""

    choices: tuple[Pick, ...] = ()
    excluded: tuple[Pick, ...] = ()
    bounds: tuple[Bound, ...] = ()
    narrowed: tuple[Range, ...] = ()
    texts: tuple[tuple[int, str], ...] = ()  # by the index of a free text
    suggested: tuple[int, ...] = ()  # the variables whose choices yield to any other demand

    @property
    def firm(self) -> "State":
        """The state without the choices that are only suggested."""
        if not self.suggested:
            return self
        yielding = set(self.suggested)
        choices = tuple(pick for pick in self.choices if pick[0] not in yielding)
        return replace(self, choices=choices, suggested=())

    def with_suggestions(self, positions: Mapping[int, int]) -> "State":
        """Suggest these values in place of the earlier suggestions, where nothing is chosen."""
        firm = self.firm
        chosen = dict(firm.choices)
        added = {index: at for index, at in positions.items() if index not in chosen}
        return replace(firm.with_choices(added), suggested=tuple(sorted(added)))

    @property
    def suggestions(self) -> dict[int, int]:
        chosen = dict(self.choices)
        return {index: chosen[index] for index in self.suggested}

    def with_choice(self, variable: int, position: int) -> "State":
        start, end = _span(self.choices, variable)
        choices = (*self.choices[:start], (variable, position), *self.choices[end:])
        suggested = self.suggested and self._suggested_but({variable})
        return State(choices, self.excluded, self.bounds, self.narrowed, self.texts, suggested)

    def with_choices(self, positions: Mapping[int, int]) -> "State":
        choices = tuple(sorted({**dict(self.choices), **positions}.items()))
        return replace(self, choices=choices, suggested=self._suggested_but(positions))

    def without_choice(self, variable: int) -> "State":
        return self.without_choices({variable})

    def without_choices(self, variables: Container[int]) -> "State":
        choices = tuple(pick for pick in self.choices if pick[0] not in variables)
        return replace(self, choices=choices, suggested=self._suggested_but(variables))

    def _suggested_but(self, variables: Container[int]) -> tuple[int, ...]:
        return tuple(index for index in self.suggested if index not in variables)

    def without_variable(self, variable: int) -> "State":
        """The state without a variable's choice, exclusions and range."""
        start, end = _span(self.excluded, variable)
        excluded = self.excluded[:start] + self.excluded[end:]
        return replace(self.without_choice(variable).with_range(variable), excluded=excluded)

    def with_exclusion(self, variable: int, position: int) -> "State":
        return replace(self, excluded=tuple(sorted({*self.excluded, (variable, position)})))

    def without_exclusion(self, variable: int, position: int) -> "State":
        return replace(self, excluded=tuple(sorted({*self.excluded} - {(variable, position)})))

    def with_range(self, variable: int, low: int | None = None, high: int | None = None) -> "State":
        """Replace both ends of a numeric variable's range."""
        return replace(self, narrowed=_with_ends(self.narrowed, variable, low, high))

    def with_bound(self, cost: int, low: int | None, high: int | None) -> "State":
        """Replace both bounds of a cost."""
        return replace(self, bounds=_with_ends(self.bounds, cost, low, high))

    def with_text(self, index: int, text: str) -> "State":
        texts = {**dict(self.texts), index: text}
        return replace(self, texts=tuple(sorted(entry for entry in texts.items() if entry[1])))

    def without_bounds(self) -> "State":
        return replace(self, bounds=()) if self.bounds else self

    @property
    def restrictions(self) -> tuple[tuple[Pick, ...], tuple[Pick, ...], tuple[Range, ...]]:
        """All that `allowed` depends on."""
        return self.choices, self.excluded, self.narrowed

    @property
    def limits(self) -> dict[int, tuple[int | None, int | None]]:
        """The bounds as engines take them."""
        return {cost: (low, high) for cost, low, high in self.bounds}

    def allowed(self, model: Model) -> NDArray[np.bool_]:
        """The values that the choices, exclusions and ranges leave, as a mask over the flat row."""
        offsets = model.offsets.data  # plain Python beats NumPy's overhead on a few picks
        allowed = bytearray(b"\1") * offsets[-1]
        for variable, position in self.choices:
            start, end = offsets[variable], offsets[variable + 1]
            allowed[start:end] = bytes(end - start)
            allowed[start + position] = True
        for variable, position in self.excluded:
            allowed[offsets[variable] + position] = False
        mask = np.frombuffer(allowed, np.bool_)
        for variable, low, high in self.narrowed:
            scale, own = model.variables[variable].scale, mask[offsets[variable] :]
            own[len(scale.order) : len(model.variables[variable].values)] = False  # `(none)`
            kept = scale.ranks_between(low, high)
            own[scale.order[: kept.start]] = own[scale.order[kept.stop :]] = False
        return mask

    def to_data(self, model: Model) -> dict[str, Any]:
        """Plain data. It has `narrowed`, `texts` and `suggested` only if they hold something."""
        variables, costs = model.variables, model.costs
        narrowed = {
            variables[index].name: {
                side: numeral(end, variables[index].decimals)
                for side, end in (("min", low), ("max", high))
                if end is not None
            }
            for index, low, high in self.narrowed
        }
        texts = {model.sales.texts[index].name: text for index, text in self.texts}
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
            **({"narrowed": narrowed} if narrowed else {}),
            **({"texts": texts} if texts else {}),
            **(
                {"suggested": [variables[i].name for i in self.suggested]} if self.suggested else {}
            ),
        }

    @classmethod
    def from_data(cls, model: Model, data: Mapping[str, Any]) -> "State":
        """Read what `to_data` gives. Any of its keys may be missing."""
        expect_mapping(data, "a state", tuple(part.name for part in fields(cls)))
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
        for name, sides in expect_mapping(data.get("narrowed") or {}, "narrowed").items():
            expect_mapping(sides, "a range", ("min", "max"))
            state = state.with_range(*read_range(model, name, sides.get("min"), sides.get("max")))
        for name, text in expect_mapping(data.get("texts") or {}, "texts").items():
            state = state.with_text(*read_text(model, name, text))
        if not isinstance(names := data.get("suggested") or [], list | tuple | set):
            raise InputError("suggested must be a list of the variables whose choices yield")
        suggested = {model.index_of(str(name)) for name in names}.intersection(choices)
        return replace(state, suggested=tuple(sorted(suggested)))


def read_pick(model: Model, variable: object, value: object) -> Pick:
    index = model.index_of(str(variable))
    return index, model.variables[index].position_of(value)


def read_choices(model: Model, choices: Mapping[str, object]) -> dict[int, int]:
    return dict(read_pick(model, *choice) for choice in expect_mapping(choices, "choices").items())


def read_range(model: Model, name: object, low: Number | None, high: Number | None) -> Range:
    """A user's range in the variable's own decimals, rounded inward, which changes no answer."""
    index = model.index_of(str(name))
    variable = model.variables[index]
    if not variable.is_numeric:
        raise InputError(f"{variable.name!r} is not a number, so it has no ranges")

    def scaled_end(end: Number) -> Fraction:
        number = variable.number_in(end) if isinstance(end, str) else read_number(str(end))
        if number is None:
            raise InputError(
                f"a range of {variable.name!r} needs plain numbers such as 1200 or 1.25, "
                f"not {str(end)[:50]!r}"
            )
        return number * Fraction(10) ** variable.decimals

    return (
        index,
        None if low is None else math.ceil(scaled_end(low)),
        None if high is None else math.floor(scaled_end(high)),
    )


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


def _with_ends(
    entries: tuple[Range, ...], subject: int, low: int | None, high: int | None
) -> tuple[Range, ...]:
    others = [entry for entry in entries if entry[0] != subject]
    is_lifted = low is None and high is None
    return tuple(others if is_lifted else sorted([*others, (subject, low, high)]))


def _span(picks: tuple[Pick, ...], variable: int) -> tuple[int, int]:
    return bisect_left(picks, (variable,)), bisect_left(picks, (variable + 1,))


def expect_mapping(data: object, what: str, keys: tuple[str, ...] = ()) -> Mapping[str, Any]:
    if not isinstance(data, Mapping):
        raise InputError(f"{what} must be a mapping, not {type(data).__name__}")
    if keys and (unknown := [key for key in data if key not in keys]):
        raise InputError(f"{what} has the keys {', '.join(keys)}, not {str(unknown[0])[:100]!r}")
    return data
