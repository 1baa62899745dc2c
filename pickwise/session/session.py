"""The methods of a session that change its state, with undo and redo."""

import copy
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from pickwise.errors import ConflictError, InputError, LimitError, Nearest
from pickwise.runtime.stop import Stop
from pickwise.session.billing.texts import read_text
from pickwise.session.queries import DEFAULT_REPAIRS, Queries
from pickwise.session.questions.nearest import Room, nearest_in_words
from pickwise.session.solution_space import SolutionSpace
from pickwise.session.state import Number, State, expect_mapping, read_bound, read_pick, read_range

if TYPE_CHECKING:
    from pickwise.session.questions.repairs import Repair

DEFAULT_HISTORY = 1000  # more than anyone undoes, yet a long-lived session stops growing
NAMED_DEMANDS = 5  # in a refusal, which is to stay one readable sentence


class Session(Queries):
    """One buyer's way through a product range.

    Its state always leaves a product: a change that would not is refused and changes nothing.
    Get one from `Product.session`. Use it from one thread at a time; `snapshot` gives a copy.
    """

    def __init__(
        self,
        space: SolutionSpace,
        state: Mapping[str, Any] | None = None,
        history: int = DEFAULT_HISTORY,
        stop: Stop | None = None,
    ) -> None:
        super().__init__(space, State(), stop or Stop())
        if not isinstance(history, int) or history < 0:
            raise InputError(f"history must be a whole number of steps, not {history!r}")
        self._history = history
        self._past: tuple[State, ...] = ()
        self._future: tuple[State, ...] = ()
        if state:
            self.restore(state)
            self._past = ()

    def __repr__(self) -> str:
        return f"<Session: {self.to_data()}>"

    def set(self, variable: str, value: object) -> None:
        """Choose a value, in place of the variable's earlier choice."""
        pick = self._read_pick(variable, value)
        self._move_if_feasible(self.state.with_choice(*pick), State((pick,)))

    def choose(self, choices: Mapping[str, object]) -> None:
        """Set several variables in one step: all of them, or none."""
        positions = dict(map(self._read_pick, expect_mapping(choices, "choices"), choices.values()))
        self._move_if_feasible(self.state.with_choices(positions), State().with_choices(positions))

    def unset(self, variable: str) -> None:
        """Drop a variable's choice, its exclusions and its range."""
        self._move(self.state.without_variable(self.space.outline.index_of(str(variable))))

    def exclude(self, variable: str, value: object) -> None:
        """Rule a value out."""
        pick = read_pick(self.space.outline, variable, value)
        self._move_if_feasible(self.state.with_exclusion(*pick), State(excluded=(pick,)))

    def include(self, variable: str, value: object) -> None:
        """Let an excluded value in again."""
        self._move(self.state.without_exclusion(*read_pick(self.space.outline, variable, value)))

    def keep(self, variable: str, values: Iterable[object]) -> None:
        """Exclude all other values, in place of all that was asked of the variable before."""
        outline = self.space.outline
        if isinstance(values, str):
            raise InputError("keep takes a list of values, not one value")
        index = outline.index_of(str(variable))
        own, freed = outline.variables[index], self.state.without_variable(index)
        kept = {*map(own.position_of, values)}
        others = tuple((index, at) for at in range(len(own.values)) if at not in kept)
        state = replace(freed, excluded=tuple(sorted((*freed.excluded, *others))))
        if not self.space.is_feasible(state, self.stop):
            message = f"no product has one of these values of {own.name} and all else you asked for"
            raise _Refusal(message, Queries(self.space, freed, self.stop), State(excluded=others))
        self._move(state)

    def write(self, name: str, text: str) -> None:
        """Fill in a free text, in place of what it held. An empty one is dropped."""
        self._move(self.state.with_text(*read_text(self.space.outline, name, text)))

    def narrow(
        self, variable: str, *, min: Number | None = None, max: Number | None = None
    ) -> None:
        """Keep a number within a range, in place of its earlier one. With neither end, lift it."""
        ends = read_range(self.space.outline, variable, min, max)
        self._move_if_feasible(self.state.with_range(*ends), State().with_range(*ends))

    def bound(self, cost: str, *, min: Number | None = None, max: Number | None = None) -> None:
        """Replace both bounds of a cost, which are inclusive. With neither, lift them."""
        bound = read_bound(self.space.outline, cost, min, max)
        if min is None and max is None:
            self._move(self.state.with_bound(*bound))
        else:
            self._move_if_feasible(self.state.with_bound(*bound), State(bounds=(bound,)))

    def apply(self, repair: "Repair | Mapping[str, Any]") -> None:
        """Give up what a repair names and take what it makes room for, in one step."""
        from pickwise.session.questions.repairs import apply_repair

        self._replace(apply_repair(self.space.outline, self.state, repair))

    def restore(self, state: Mapping[str, Any]) -> None:
        """Replace the whole state by one from `to_data`, in one step."""
        self._replace(State.from_data(self.space.outline, state))

    def reset(self) -> None:
        """Drop all choices, exclusions, ranges, bounds and texts, in one step."""
        self._move(State())

    @property
    def can_undo(self) -> bool:
        return bool(self._past)

    @property
    def can_redo(self) -> bool:
        return bool(self._future)

    def undo(self) -> bool:
        """Take back the last step. Returns whether there was one."""
        if not self._past:
            return False
        self._future += (self.state,)
        self._past, self.state = self._past[:-1], self._past[-1]
        return True

    def redo(self) -> bool:
        """Take the last undone step again. Returns whether there was one."""
        if not self._future:
            return False
        self._past += (self.state,)
        self._future, self.state = self._future[:-1], self._future[-1]
        return True

    def snapshot(self, stop: Stop | None = None) -> "Session":
        """An independent copy, history included. It is cheap: all that it holds is immutable."""
        twin = copy.copy(self)
        twin.stop = stop or Stop()
        return twin

    def _replace(self, state: State) -> None:
        if not self.space.is_feasible(state, self.stop):
            message = "no product agrees with all of these choices and bounds"
            raise _Refusal(message, Queries(self.space, state, self.stop), State())
        self._move(state)

    def _move_if_feasible(self, state: State, wanted: State) -> None:
        if not self.space.is_feasible(state, self.stop):
            now = Queries(self.space, self.state, self.stop)
            refusal = _Refusal(_describe_refusal(now, state, wanted), now, wanted)
            if nearest := _nearest(now, wanted):
                refusal.nearest = nearest
                refusal.message += nearest_in_words(nearest)
            raise refusal
        self._move(state)

    def _move(self, state: State) -> None:
        if state != self.state:
            past = (*self._past, self.state)
            self._past = past[1:] if len(past) > self._history else past
            self._future, self.state = (), state


class _Refusal(ConflictError):
    """A conflict that finds its repairs only when they are read, to be as quick as a click."""

    def __init__(self, message: str, before: Queries, wanted: State) -> None:
        super().__init__(message)
        self._before = before
        self._wanted = wanted
        self._repairs: list[Repair] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return ConflictError, (self.message,)

    @property  # a `cached_property` would make all threads' refusals wait for each other
    def repairs(self) -> list["Repair"]:  # type: ignore[override]
        if self._repairs is None:
            self._repairs = self.find_repairs(moves=None)
        return self._repairs

    def find_repairs(self, *, moves: bool | None) -> list["Repair"]:
        from pickwise.session.questions.repairs import find_repairs

        space, state, stop = self._before.space, self._before.state, self._before.stop
        try:
            return find_repairs(space, state, self._wanted, DEFAULT_REPAIRS, stop, moves)
        except LimitError:
            return []


def _nearest(now: Queries, wanted: State) -> Nearest | None:
    """If just one number is refused, the possible ones on each side."""
    if len(wanted.choices) != 1:
        return None
    ((index, position),) = wanted.choices
    variable = now.space.outline.variables[index]
    if not variable.is_numeric or position >= len(variable.answers):
        return None
    return Room(now.space, now.state, index, now.stop).nearest(variable.scaled[position])


def _describe_refusal(now: Queries, refused: State, wanted: State) -> str:
    space = now.space
    data = wanted.to_data(space.outline)
    demands = [f"{name} = {value}" for name, value in data["choices"].items()]
    demands += [f"{name} other than {values[0]}" for name, values in data["excluded"].items()]
    for name, sides in (*data.get("narrowed", {}).items(), *data["bounds"].items()):
        limits = (f"at {'least' if side == 'min' else 'most'} {n}" for side, n in sides.items())
        demands.append(f"{name} {' and '.join(limits)}")
    unnamed = len(demands) - NAMED_DEMANDS
    request = ", ".join(demands[:NAMED_DEMANDS]) + (f" and {unnamed} more" if unnamed > 0 else "")
    if wanted.bounds:
        index = wanted.bounds[0][0]
        totals = space.diagram.totals(refused.allowed(space.outline))[index]
        low, high = map(space.outline.costs[index].to_number, totals)
        others = " within the other bounds" if len(refused.bounds) > 1 else ""
        return f"no product has {request}{others}; with the choices so far it is {low} to {high}"
    if refused.bounds and space.is_feasible(refused.without_bounds(), now.stop):
        return f"every product with {request} is over budget"
    has_picks = any(now.state.restrictions)
    return f"no product has {request}{' together with the choices so far' if has_picks else ''}"
