"""What a state comes to: its decided values and its prices, also as a spreadsheet."""

import contextlib
from collections.abc import Iterator

from pydantic import BaseModel, Field

from pickwise.errors import LimitError
from pickwise.model import Model
from pickwise.product import Product
from pickwise.session.billing.bill import what_is_open
from pickwise.session.billing.certainty import Certainty
from pickwise.session.questions.measures import quantities_at
from pickwise.session.session import Session
from pickwise_server.saved.spreadsheet import BYTE_ORDER_MARK, csv_rows

Amount = int | float


class PlainState(BaseModel):
    choices: dict[str, str]
    excluded: dict[str, list[str]]
    bounds: dict[str, dict[str, Amount]]
    narrowed: dict[str, dict[str, str]] = Field(default={}, exclude_if=lambda ranges: not ranges)
    texts: dict[str, str] = Field(default={}, exclude_if=lambda texts: not texts)


class PriceLine(BaseModel):
    label: str
    amount: Amount


class MaterialLine(BaseModel):
    code: str
    label: str
    quantity: Amount
    unit: str


class Bill(BaseModel):
    values: dict[str, str]
    totals: dict[str, Amount]
    lines: dict[str, list[PriceLine]]
    materials: list[MaterialLine]
    texts: dict[str, str] = Field(default={}, exclude_if=lambda texts: not texts)


class Quote(PlainState):
    values: dict[str, str]  # of the variables that are decided
    quote: dict[str, tuple[Amount, Amount]]  # each cost's extreme totals within the bounds
    bill: Bill | None = Field(default=None, exclude_if=lambda bill: bill is None)


def quote_for(product: Product, session: Session) -> Quote:
    """The session's state with what it decides, and the totals that its buyer can have."""
    outline, bill = product.outline, None
    known = Certainty.of(outline, product.space.budget(session.state, session.stop).fits)
    if not what_is_open(outline, session.state, known):
        bill = Bill(**session.bill().to_data())
    values, totals = _decided(session), totals_for(product, session)
    return Quote(**session.to_data(), values=values, quote=totals, bill=bill)


def _decided(session: Session) -> dict[str, str]:
    return {name: values[0] for name, values in session.domains().items() if len(values) == 1}


def totals_for(product: Product, session: Session) -> dict[str, tuple[Amount, Amount]]:
    """Each cost's lowest and highest total, as far as the engine can tell."""
    model = product.outline
    if session.state.bounds:
        return _totals_within_bounds(product, session)
    if product.space.has_diagram:
        totals = product.space.cost_ranges(session.state, session.stop).totals.tolist()
    elif len(values := _decided(session)) == len(model.variables):
        positions = [variable.positions[values[variable.name]] for variable in model.variables]
        totals = [[total] * 2 for total in product.space.totals(positions)]
    else:
        return {}
    return {
        cost.name: (cost.to_number(low), cost.to_number(high))
        for cost, (low, high) in zip(model.costs, totals, strict=True)
    }


def _totals_within_bounds(product: Product, session: Session) -> dict[str, tuple[Amount, Amount]]:
    """A cost whose totals are too hard to find is left out: a quote is never a guess."""
    totals = {}
    for index, cost in enumerate(product.outline.costs):
        with contextlib.suppress(LimitError):
            low, high = product.space.extremes_within(session.state, index, session.stop)
            totals[cost.name] = cost.to_number(low), cost.to_number(high)
    return totals


def as_csv(model: Model, quote: Quote) -> bytes:
    """A configuration as a spreadsheet: values, ranges, texts, bounds, totals, and the bill."""
    rows: list[list[str | Amount]] = [
        ["kind", "name", "label", "value", "value label", "min", "max"]
    ]
    for variable in model.variables:
        name = variable.name
        entries = [("excluded", value) for value in quote.excluded.get(name, ())]
        if name in quote.values:
            entries.insert(
                0, ("chosen" if name in quote.choices else "follows", quote.values[name])
            )
        for kind, value in entries:
            displays = variable.value_displays
            label = displays[variable.positions[value]].label if displays else ""
            rows.append([kind, name, variable.display.label, value, label or variable.unit, "", ""])
        if ends := quote.narrowed.get(name):
            first, last = ends.get("min", ""), ends.get("max", "")
            rows.append(["range", name, variable.display.label, "", variable.unit, first, last])
    decided = {
        index: variable.positions[quote.values[variable.name]]
        for index, variable in enumerate(model.variables)
        if variable.name in quote.values
    }
    amounts = quantities_at(model, decided)
    rows += [
        ["quantity", each.name, each.display.label, amounts[each.name], each.unit, "", ""]
        for each in model.quantities
        if each.name in amounts
    ]
    texts = quote.bill.texts if quote.bill else quote.texts
    rows += [
        ["text", each.name, each.display.label, texts[each.name], "", "", ""]
        for each in model.sales.texts
        if each.name in texts
    ]
    for cost in model.costs:
        if bound := quote.bounds.get(cost.name):
            sides = [bound.get(side, "") for side in ("min", "max")]
            rows.append(["bound", cost.name, cost.label, "", cost.unit, *sides])
        if cost.name in quote.quote:
            rows.append(["total", cost.name, cost.label, "", cost.unit, *quote.quote[cost.name]])
    return BYTE_ORDER_MARK + csv_rows(
        [*rows, *(_bill_rows(model, quote.bill) if quote.bill else ())]
    )


def _bill_rows(model: Model, bill: Bill) -> Iterator[list[str | Amount]]:
    for cost in model.costs:
        for line in bill.lines.get(cost.name, ()):
            yield ["line", cost.name, line.label, line.amount, cost.unit, "", ""]
    for material in bill.materials:
        yield ["material", material.code, material.label, material.quantity, material.unit, "", ""]
