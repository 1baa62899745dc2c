"""Why a value is impossible, over budget or forced."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal

from pickwise.errors import InputError, Nearest
from pickwise.logic.conflicts import minimal_conflict
from pickwise.model import Model, Rule
from pickwise.runtime.stop import Stop
from pickwise.search.reasons.reasons import describe_rule, rule_to_data
from pickwise.session.demands import Demand, demands_of, describe_demands, state_of
from pickwise.session.questions.alternatives import group_of
from pickwise.session.questions.nearest import Room, reason_in_numbers
from pickwise.session.state import State

if TYPE_CHECKING:
    from pickwise.session.solution_space import SolutionSpace

Status = Literal["impossible", "over_budget", "forced", "chosen", "possible"]


@dataclass(frozen=True, eq=False)
class Explanation:
    """Why a value has its status: the demands in `causes`, together with the `rules`.

    None of the demands can be left out. Nor can any of the rules, if `minimal`. For a number that
    is impossible or over budget, `message` says what it can be, and `nearest` has the two closest.
    """

    variable: str
    value: str
    status: Status
    outline: Model = field(repr=False)
    causes: State = field(default_factory=State)
    rules: tuple[Rule, ...] = ()
    minimal: bool = True
    message: str = ""
    nearest: Nearest | None = None
    room: dict[str, Any] | None = None  # what `message` says, as `runs` and whether `exact`
    seeks_rules: bool = field(default=True, repr=False)

    @property
    def choices(self) -> dict[str, str]:
        return dict(self.causes.to_data(self.outline)["choices"])

    @property
    def excluded(self) -> dict[str, list[str]]:
        return dict(self.causes.to_data(self.outline)["excluded"])

    @property
    def bounds(self) -> dict[str, dict[str, float]]:
        return dict(self.causes.to_data(self.outline)["bounds"])

    def to_data(self, *, numbers: bool = True) -> dict[str, Any]:
        """Plain data. Without `numbers` it never has the keys `message` and `nearest`."""
        in_numbers = {"message": self.message, "nearest": self.nearest}
        return {
            "variable": self.variable,
            "value": self.value,
            "status": self.status,
            **self.causes.to_data(self.outline),
            "rules": [rule_to_data(rule) for rule in self.rules],
            "minimal": self.minimal,
            **(in_numbers if numbers and self.nearest else {}),
        }

    def __str__(self) -> str:
        lines = [f"you asked for {text}" for text in describe_demands(self.outline, self.causes)]
        lines += [f"rule: {describe_rule(rule)}" for rule in self.rules]
        if self.seeks_rules and not self.minimal:
            lacking = "fewer rules may be enough" if self.rules else "the rules were not found"
            lines.append(f"(time ran out: {lacking})")
        verdict = f"{self.variable} = {self.value} is {self.status.replace('_', ' ')}"
        reasons = "\n  ".join([verdict + (" because" if lines else ""), *lines])
        return f"{reasons}\n{self.message}" if self.message else reasons


def explain(
    space: "SolutionSpace",
    state: State,
    variable: int,
    position: int | None,
    stop: Stop,
    in_numbers: bool = True,
    seeks_rules: bool = True,
) -> Explanation:
    """Explain a value's status or, with no `position`, the one value that a variable has left."""
    outline = space.outline
    name, values = outline.variables[variable].name, outline.variables[variable].values
    if position is None:
        position = _only_value(space, state, variable, stop)
    taken, avoided = Demand("choice", variable, position), Demand("exclusion", variable, position)
    demands = demands_of(state)

    def clashes(goal: Demand, some: Sequence[Demand]) -> bool:
        return not _is_feasible(space, goal, some, stop)

    status: Status
    if taken in demands:
        return Explanation(name, values[position], "chosen", outline, state_of([taken]))
    if clashes(taken, unbounded := demands_of(state.without_bounds())):
        status, goal, demands = "impossible", taken, unbounded
    elif state.bounds and clashes(taken, demands):
        status, goal = "over_budget", taken
    elif clashes(avoided, demands):
        status, goal = "forced", avoided
    else:
        return Explanation(name, values[position], "possible", outline)

    group = set(group_of(outline, variable))
    demands.sort(key=lambda demand: _triviality(demand, variable, group))
    causes = minimal_conflict(demands, lambda some: clashes(goal, some))
    cause = state_of(causes)
    allowed = cause.allowed(outline) & state_of([goal]).allowed(outline)
    rules, minimal = (
        space.rules_against(allowed, cause.bounds, stop) if seeks_rules else ((), False)
    )
    explanation = Explanation(
        name, values[position], status, outline, cause, rules, minimal, seeks_rules=seeks_rules
    )
    number = outline.variables[variable]
    is_number = in_numbers and number.is_numeric and position < len(number.answers)
    if status == "forced" or not is_number:
        return explanation
    room = Room(space, state, variable, stop)
    message = reason_in_numbers(room, rules, status == "over_budget")
    nearest = room.nearest(number.scaled[position])
    return replace(explanation, message=message, nearest=nearest, room=room.to_data())


def _is_feasible(
    space: "SolutionSpace", goal: Demand, demands: Sequence[Demand], stop: Stop
) -> bool:
    state = state_of(demands)
    allowed = state.allowed(space.outline) & state_of([goal]).allowed(space.outline)
    if state.bounds:
        return space.diagram.fits(allowed, state.limits, stop)
    return space.engine.is_feasible(allowed, stop)


def _triviality(demand: Demand, variable: int, group: set[int]) -> int:
    """How poor a reason a demand is. That the variable itself is set otherwise is the poorest."""
    if demand.is_bound:
        return 1
    if demand.subject == variable:
        return 3
    return 2 if demand.subject in group else 0


def _only_value(space: "SolutionSpace", state: State, variable: int, stop: Stop) -> int:
    start, end = space.outline.offsets[variable : variable + 2]
    left = space.budget(state, stop).fits if state.bounds else space.valid(state, stop)
    (positions,) = left[start:end].nonzero()
    if len(positions) != 1:
        name = space.outline.variables[variable].name
        raise InputError(f"{name!r} still has {len(positions)} values; name the one to explain")
    return int(positions[0])
