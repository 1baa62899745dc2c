"""The answer of `pickwise query`, for reading in a terminal."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from pickwise.model import Model, Variable
from pickwise.session.billing.bill import Bill
from pickwise.session.naming import is_wide, runs_of
from pickwise.session.questions.configuration import Configuration

FRONTIER_POINTS = 40  # the JSON form has them all
RUNS = 12  # and all of these
WIDEST_NAME = 32  # one long name must not push every row off the screen

# A model's names must not be able to steer the terminal.
_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def describe(answer: Mapping[str, Any], outline: Model) -> str:
    rows = [*_domains(answer, outline), *_quantities(answer.get("quantities", {}), outline)]
    lines = [*_summary(answer), "", *_columns(rows)]
    if answer.get("exact") is False:
        lines += ["", "Not exact: some of these values may be over budget."]
    if any("note" in cost for cost in answer.get("lowest", {}).values()):
        lines += ["", "Not exact: within the bounds, totals may start higher than shown."]
    for key, (title, describe_part) in _PARTS.items():
        if key in answer:
            body = "\n".join(describe_part(answer[key])) or "none"
            lines += ["", f"{title}:", *(f"  {line}" for line in body.split("\n"))]
    return _CONTROLS.sub("\N{REPLACEMENT CHARACTER}", "\n".join(lines).strip("\n"))


def _summary(answer: Mapping[str, Any]) -> Iterator[str]:
    if "count" in answer:
        yield f"products: {answer['count']}"
    for name, cost in answer.get("costs", {}).items():
        yield f"{name}: {_span(cost['min'], cost['max'])}"
    lowest = {name: cost["min"] for name, cost in answer.get("lowest", {}).items()}
    if any(total != answer["costs"][name]["min"] for name, total in lowest.items()):
        yield f"within the bounds: {_pairs(lowest, ' from ')}"


def _span(low: float | str, high: float | str) -> str:
    return str(low) if low == high else f"{low} to {high}"


def _domains(answer: Mapping[str, Any], outline: Model) -> Iterator[tuple[str, str]]:
    """Each value with the lowest total of the first cost, where there is a choice to make."""
    totals = _first_totals(answer)
    for name, values in answer["domains"].items():
        variable = outline.variables[outline.indices[name]]
        if is_wide(variable):
            yield name, _as_runs(variable, values)
            continue
        if totals and len(values) > 1:
            # Approximate domains may hold a value that is over budget, and so has no total.
            values = [
                f"{value} (from {totals[name][value]})" if value in totals[name] else value
                for value in values
            ]
        yield name, ", ".join(values)


def _as_runs(variable: Variable, values: list[str]) -> str:
    mask = np.zeros(len(variable.values), np.bool_)
    mask[[variable.positions[value] for value in values]] = True
    return f"{_runs(runs_of(variable, mask))} {variable.unit}".rstrip()


def _runs(runs: list[list[str]]) -> str:
    shown = ", ".join(_span(*run) for run in runs[:RUNS])
    return f"{shown} and {len(runs) - RUNS} more runs" if len(runs) > RUNS else shown


def _quantities(amounts: Mapping[str, str], outline: Model) -> Iterator[tuple[str, str]]:
    for quantity in outline.quantities:
        if quantity.name in amounts:
            yield quantity.name, f"{amounts[quantity.name]} {quantity.unit}".rstrip()


def _curve(curve: Mapping[str, Any]) -> list[str]:
    def totals(stretch: Mapping[str, Any]) -> str:
        spans = _pairs({name: _span(*ends) for name, ends in stretch["costs"].items()})
        if not stretch["lowest"]:
            return f"{spans} (over budget)"
        is_raised = any(n != stretch["costs"][name][0] for name, n in stretch["lowest"].items())
        within = f" (within the bounds: {_pairs(stretch['lowest'], ' from ')})"
        return spans + within * is_raised

    lines = _columns((_span(s["first"], s["last"]), totals(s)) for s in curve["stretches"])
    doubt = [] if curve["exact"] else ["Not exact: within the bounds, totals may start higher."]
    return (lines or [_runs(curve["valid"])]) + doubt


def _first_totals(answer: Mapping[str, Any]) -> Mapping[str, Mapping[str, float]]:
    for cost in answer.get("lowest", {}).values():
        return dict(cost["values"])
    for cost in answer.get("costs", {}).values():
        spans = cost["values"].items()
        return {name: {value: low for value, (low, _) in by.items()} for name, by in spans}
    return {}


def _columns(rows: Iterable[tuple[str, str]]) -> list[str]:
    rows = list(rows)
    width = min(WIDEST_NAME, max((len(name) for name, _ in rows), default=0))
    return [f"{name:<{width}}  {text}" for name, text in rows]


def _pairs(items: Mapping[str, Any], sign: str = " ") -> str:
    return ", ".join(f"{key}{sign}{item}" for key, item in items.items())


def _frontier(frontier: Mapping[str, Any]) -> list[str]:
    points = frontier["points"]
    rows = [frontier["costs"], *points[:FRONTIER_POINTS]]
    lines = _columns((str(first), str(second)) for first, second in rows)
    hidden = len(points) - FRONTIER_POINTS
    return [*lines, f"and {hidden} more, which --json prints"] if hidden > 0 else lines


def _states(states: Mapping[str, Any]) -> list[str]:
    return _columns(
        (name, f"{entry['state']}: {_pairs(entry['values'])}") for name, entry in states.items()
    )


def _alternatives(alternatives: Mapping[str, Any]) -> list[str]:
    return _columns(
        (f"{name} = {value}", _offer(offer))
        for name, offers in alternatives.items()
        for value, offer in offers.items()
    )


def _offer(offer: Mapping[str, Any]) -> str:
    if offer["over_budget"]:
        return f"{_pairs(offer['costs'])} (over budget)"
    doubt = "" if offer.get("exact", True) else " (or more)"
    return _pairs(offer.get("lowest", offer["costs"])) + doubt


def _configurations(configurations: Iterable[Configuration]) -> Iterator[str]:
    for configuration in configurations:
        totals = f"{_pairs(configuration.costs)}: " if configuration.costs else ""
        doubt = "" if configuration.optimal else " (not proven to be the nearest)"
        yield totals + _pairs(configuration.choices, "=") + doubt


def _per_value(numbers: Mapping[str, Any]) -> list[str]:
    return _columns((name, _pairs(by_value, ": ")) for name, by_value in numbers.items())


def _bill(bill: Bill) -> Iterator[str]:
    for cost, total in bill.totals.items():
        yield f"{cost}: {total}"
        yield from (f"  {line['label']}: {line['amount']}" for line in bill.lines[cost])
    for line in bill.materials:
        label = f" ({line['label']})" if line["label"] else ""
        yield f"{line['code']}{label}: {line['quantity']} {line['unit']}".rstrip()
    yield from (f"{name}: {text}" for name, text in bill.texts.items())


_PARTS: dict[str, tuple[str, Callable[[Any], Iterable[str]]]] = {
    "frontier": ("frontier", _frontier),
    "ranges": ("ranges", lambda ranges: _columns((n, _runs(r)) for n, r in ranges.items())),
    "curve": ("curve", _curve),
    "states": ("states", _states),
    "alternatives": ("alternatives", _alternatives),
    "explanation": ("why", lambda explanation: [str(explanation)]),
    "repairs": ("repairs", lambda repairs: map(str, repairs)),
    "bill": ("bill", _bill),
    "completion": ("nearest to the defaults", lambda one: _configurations([one])),
    "cheapest": ("cheapest", _configurations),
    "dearest": ("dearest", _configurations),
    "point": ("at the point", lambda one: _configurations([one])),
    "sample": ("sample", _configurations),
    "counts": ("counts", _per_value),
    "probabilities": ("probabilities", _per_value),
}
