"""The flags of `pickwise query` as calls on a session."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import click

from pickwise.errors import InputError, LimitError
from pickwise.model import Model
from pickwise.session.naming import numeral
from pickwise.session.queries import DEFAULT_REPAIRS
from pickwise.session.questions.measures import DEFAULT_STRETCHES
from pickwise.session.session import Session
from pickwise.session.state import State, read_pick, read_range

Ends = tuple[str | None, str | None]


@dataclass(frozen=True)
class Query:
    """The flags that say which state to take, and what to ask about it."""

    choices: tuple[str, ...]
    exclusions: tuple[str, ...]
    maxima: tuple[str, ...]
    minima: tuple[str, ...]
    epsilon: float | None
    lowest: bool
    ranges: bool
    curve: str | None
    stretches: int | None
    frontier: tuple[str, str] | None
    no_frontier: bool
    why: str | None
    repairs: str | None
    alternatives: tuple[str, ...]
    states: bool
    complete: bool
    cheapest: str | None
    dearest: str | None
    top: int | None
    point: tuple[str, str] | None
    bill: bool
    texts: tuple[str, ...]
    counts: bool
    probabilities: bool
    weights: tuple[str, ...]
    sample: int | None
    seed: int | None

    def __post_init__(self) -> None:
        if self.top is not None and not (self.cheapest or self.dearest or self.repairs):
            raise click.UsageError("--top goes with --cheapest, --dearest or --repairs")
        if self.seed is not None and self.sample is None:
            raise click.UsageError("--seed goes with --sample")
        if self.stretches is not None and self.curve is None:
            raise click.UsageError("--stretches goes with --curve")

    def apply_to(self, session: Session) -> None:
        """Make the choices and set the bounds. All are read first, so no conflict hides a typo."""
        outline = session.space.outline
        choices = dict(_read_choice(outline, text) for text in self.choices)
        exclusions = [_read_pick(outline, "--exclude", text) for text in self.exclusions]
        bounds: dict[str, dict[str, str]] = {}
        for side, texts in (("min", self.minima), ("max", self.maxima)):
            for text in texts:
                name, equals, amount = text.rpartition("=")
                if not equals:
                    raise click.UsageError(f"--{side} takes COST=N, not {text!r}")
                cost = outline.costs[outline.cost_index_of(name)].name
                bounds.setdefault(cost, {})[side] = amount
        State.from_data(outline, {"bounds": bounds})
        for entry in self.texts:
            if "=" not in entry:
                raise click.UsageError(f"--text takes NAME=TEXT, not {entry!r}")
            session.write(*entry.split("=", 1))
        for variable, value in choices.items():
            if isinstance(value, str):
                session.set(variable, value)
            else:
                session.narrow(variable, min=value[0], max=value[1])
        for variable, value in exclusions:
            session.exclude(variable, value)
        for cost, sides in bounds.items():
            session.bound(cost, **sides)

    def answer(self, session: Session, for_reading: bool) -> dict[str, Any]:
        """The layers, then what was asked for. A layer that meets a limit is named `incomplete`.

        An answer `for_reading` always has the totals within the bounds, which are those it shows.
        """
        has_diagram, costs = session.space.has_diagram, session.space.outline.costs
        answer: dict[str, Any] = {"count": numeral(session.count())} if has_diagram else {}
        budget, incomplete = session.budget(self.epsilon), {}
        answer["domains"] = budget["domains"]
        if not budget["exact"] or self.epsilon is not None:
            answer["exact"] = budget["exact"]
        if "note" in budget:
            incomplete["domains"] = budget["note"]
        if has_diagram and costs:
            answer["costs"] = session.costs()
        if not self.no_frontier and (self.frontier or (has_diagram and len(costs) > 1)):
            try:
                answer["frontier"] = session.frontier(self.frontier)
            except LimitError as error:
                incomplete["frontier"] = error.message
        with_lowest = self.lowest or (for_reading and bool(session.state.bounds))
        if with_lowest:
            answer["lowest"] = session.lowest()
            notes = [cost["note"] for cost in answer["lowest"].values() if "note" in cost]
            if notes and self.lowest:
                incomplete["lowest"] = notes[0]
        answer.update(self._measures(session))
        answer.update(self._explanations(session, with_lowest))
        answer.update(self._products(session))
        answer.update(self._statistics(session))
        return {**answer, "incomplete": incomplete} if incomplete else answer

    def _measures(self, session: Session) -> Iterator[tuple[str, Any]]:
        outline = session.space.outline
        if self.ranges:
            yield "ranges", session.ranges()
        if quantities := session.quantities():
            yield "quantities", quantities
        if self.curve is not None:
            is_whole = self.curve in outline.indices or "=" not in self.curve
            name, text = (self.curve, "..") if is_whole else _split(outline, "--curve", self.curve)
            if ".." not in text:
                raise click.UsageError(f"--curve takes VAR or VAR=A..B, not {self.curve!r}")
            low, high = _read_ends(outline, name, text)
            most = DEFAULT_STRETCHES if self.stretches is None else self.stretches
            yield "curve", session.curve(name, min=low, max=high, stretches=most)

    def _explanations(self, session: Session, with_lowest: bool) -> Iterator[tuple[str, Any]]:
        outline = session.space.outline
        if self.states:
            yield "states", session.states()
        if self.alternatives:
            yield "alternatives", session.alternatives(self.alternatives, lowest=with_lowest)
        if self.why is not None:
            is_variable = self.why in outline.indices or "=" not in self.why
            subject = (self.why,) if is_variable else _read_pick(outline, "--why", self.why)
            yield "explanation", session.why(*subject)
        if self.repairs is not None:
            variable, value = _read_pick(outline, "--repairs", self.repairs)
            limit = DEFAULT_REPAIRS if self.top is None else self.top
            yield "repairs", session.repairs(variable, value, limit)

    def _products(self, session: Session) -> Iterator[tuple[str, Any]]:
        k = 1 if self.top is None else self.top
        if self.bill:
            yield "bill", session.bill()
        if self.complete:
            yield "completion", session.complete()
        if self.cheapest is not None:
            yield "cheapest", session.best(self.cheapest, k)
        if self.dearest is not None:
            yield "dearest", session.best(self.dearest, k, maximize=True)
        if self.point:
            yield "point", session.at_point(self.point, self.frontier)
        if self.sample is not None:
            yield "sample", session.sample(self.sample, self.seed)

    def _statistics(self, session: Session) -> Iterator[tuple[str, Any]]:
        if self.counts:
            counts = session.counts().items()
            yield "counts", {name: {v: numeral(n) for v, n in ns.items()} for name, ns in counts}
        if self.probabilities or self.weights:
            weights: dict[str, dict[str, float]] = {}
            for text in self.weights:
                variable, value, weight = _read_weight(session.space.outline, text)
                weights.setdefault(variable, {})[value] = weight
            yield "probabilities", session.probabilities(weights)


def _read_choice(outline: Model, text: str) -> tuple[str, str | Ends]:
    """A value or, if the variable has none of that name, a range."""
    variable, value = _split(outline, "--set", text)
    try:
        read_pick(outline, variable, value)
    except InputError:
        if ".." not in value or not outline.variables[outline.index_of(variable)].is_numeric:
            raise
        return variable, _read_ends(outline, variable, value)
    return variable, value


def _read_ends(outline: Model, variable: str, text: str) -> Ends:
    low, high = (end.strip() or None for end in text.split("..", 1))
    read_range(outline, variable, low, high)
    return low, high


def _read_pick(outline: Model, flag: str, text: str) -> tuple[str, str]:
    variable, value = _split(outline, flag, text)
    read_pick(outline, variable, value)
    return variable, value


def _split(outline: Model, flag: str, text: str) -> tuple[str, str]:
    """Split VAR=VALUE where a variable's name ends, since either side may hold "=" itself."""
    cuts = [place for place, sign in enumerate(text) if sign == "="]
    if not cuts:
        raise click.UsageError(f"{flag} takes VAR=VALUE, not {text!r}")
    cut = next((place for place in reversed(cuts) if text[:place] in outline.indices), cuts[0])
    return text[:cut], text[cut + 1 :]


def _read_weight(outline: Model, text: str) -> tuple[str, str, float]:
    pick, _, weight = text.rpartition("=")
    try:
        number = float(weight)
    except ValueError:
        raise click.UsageError(f"--weight takes VAR=VALUE=W, not {text!r}") from None
    return *_read_pick(outline, "--weight", pick), number
