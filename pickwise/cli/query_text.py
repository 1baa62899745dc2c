"""The answer of `pickwise query`, for reading in a terminal."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from pickwise.session.questions.configuration import Configuration

FRONTIER_POINTS = 40  # the JSON form has them all
WIDEST_NAME = 32  # one long name must not push every row off the screen

# A model's names must not be able to steer the terminal.
_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def describe(answer: Mapping[str, Any]) -> str:
    lines = [*_summary(answer), "", *_columns(_domains(answer))]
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


def _span(low: float, high: float) -> str:
    return str(low) if low == high else f"{low} to {high}"


def _domains(answer: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """Each value with the lowest total of the first cost, where there is a choice to make."""
    totals = _first_totals(answer)
    for name, values in answer["domains"].items():
        if totals and len(values) > 1:
            # Approximate domains may hold a value that is over budget, and so has no total.
            values = [
                f"{value} (from {totals[name][value]})" if value in totals[name] else value
                for value in values
            ]
        yield name, ", ".join(values)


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


_PARTS: dict[str, tuple[str, Callable[[Any], Iterable[str]]]] = {
    "frontier": ("frontier", _frontier),
    "states": ("states", _states),
    "alternatives": ("alternatives", _alternatives),
    "explanation": ("why", lambda explanation: [str(explanation)]),
    "repairs": ("repairs", lambda repairs: map(str, repairs)),
    "completion": ("nearest to the defaults", lambda one: _configurations([one])),
    "cheapest": ("cheapest", _configurations),
    "dearest": ("dearest", _configurations),
    "point": ("at the point", lambda one: _configurations([one])),
    "sample": ("sample", _configurations),
    "counts": ("counts", _per_value),
    "probabilities": ("probabilities", _per_value),
}
