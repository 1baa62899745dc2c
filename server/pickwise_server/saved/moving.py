"""Carrying a saved configuration over to another version of its model."""

import contextlib
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from pydantic import BaseModel, Field

from pickwise.errors import InputError
from pickwise.model import Model
from pickwise.product import Product
from pickwise.runtime.stop import Stop
from pickwise.session.billing.texts import read_text
from pickwise.session.questions.repairs import find_repairs
from pickwise.session.state import State, read_range
from pickwise_server.saved.quotes import Amount, PlainState, Quote, quote_for

Entry = tuple[str, str, Any]  # the part of a state; a name in it; its value, bound or range


class Move(BaseModel):
    source: int = Field(serialization_alias="from")
    to: int
    holds: bool
    dropped: PlainState
    reasons: list[str]
    state: PlainState
    values: dict[str, str]
    quote: dict[str, tuple[Amount, Amount]]
    previous_quote: dict[str, tuple[Amount, Amount]]
    change: dict[str, Amount]


def plan_move(saved: Quote, source: int, target: int, product: Product, stop: Stop) -> Move:
    """Keep as much of `saved` as `product`, which is version `target`, allows."""
    model = product.outline
    unknown, known = [], []
    reasons = []
    for entry in _entries(dict(saved)):
        if reason := _why_unknown(model, entry):
            unknown.append(entry)
            reasons.append(reason)
        else:
            known.append(entry)
    state, clashing = State.from_data(model, dict(_state_of(known))), []
    if not product.space.is_feasible(state, stop):
        repair = find_repairs(product.space, state, State(), 1, stop)[0]
        state, clashing = repair.state, list(_entries(repair.to_data()["give_up"]))
        reasons += [f"{_in_words(entry)} no longer fits the rest" for entry in clashing]
    moved = quote_for(product, product.session(state.to_data(model), stop=stop))
    before = dict(_as_now_named(model, *pick) for pick in saved.values.items())
    reasons += [
        f"{name} was {before[name]} and is now {value}"
        for name, value in moved.values.items()
        if before.get(name, value) != value
    ]
    return Move(
        source=source,
        to=target,
        holds=not unknown and not clashing,
        dropped=_state_of(unknown + clashing),
        reasons=reasons,
        state=PlainState(**dict(moved)),
        values=moved.values,
        quote=moved.quote,
        previous_quote=saved.quote,
        change={
            cost: _difference(low, saved.quote[cost][0])
            for cost, (low, _) in moved.quote.items()
            if cost in saved.quote
        },
    )


def _as_now_named(model: Model, name: str, value: str) -> tuple[str, str]:
    """A new name is no change."""
    with contextlib.suppress(InputError):
        variable = model.variables[model.index_of(name)]
        name = variable.name
        value = variable.values[variable.position_of(value)]
    return name, value


def _entries(state: dict[str, Any]) -> Iterator[Entry]:
    yield from (("choices", name, value) for name, value in state["choices"].items())
    for name, values in state["excluded"].items():
        yield from (("excluded", name, value) for value in values)
    yield from (("bounds", name, bound) for name, bound in state["bounds"].items())
    yield from (("narrowed", name, ends) for name, ends in state.get("narrowed", {}).items())
    yield from (("texts", name, text) for name, text in state.get("texts", {}).items())


def _state_of(entries: list[Entry]) -> PlainState:
    state = PlainState(choices={}, excluded={}, bounds={})
    for part, name, value in entries:
        if part == "excluded":
            state.excluded.setdefault(name, []).append(value)
        else:
            getattr(state, part)[name] = value
    return state


def _why_unknown(model: Model, entry: Entry) -> str:
    part, name, value = entry
    try:
        if part == "bounds":
            model.cost_index_of(name)
        elif part == "texts":
            read_text(model, name, value)
        elif part == "narrowed":
            read_range(model, name, value.get("min"), value.get("max"))
        else:
            model.variables[model.index_of(name)].position_of(value)
    except InputError as error:
        return error.message
    return ""


def _in_words(entry: Entry) -> str:
    part, name, value = entry
    if part == "bounds":
        return f"the bound on {name}"
    if part == "narrowed":
        return f"the range of {name}"
    return f"choosing {name} = {value}" if part == "choices" else f"excluding {name} = {value}"


def _difference(new: Amount, old: Amount) -> Amount:
    """In decimal, so that 10.3 - 10.1 is 0.2."""
    difference = Decimal(str(new)) - Decimal(str(old))
    return int(difference) if difference == int(difference) else float(difference)
