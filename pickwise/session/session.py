"""The methods of a session that change its state, with undo and redo."""

import copy
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from pickwise.errors import InputError
from pickwise.runtime.stop import Stop
from pickwise.session.billing.texts import read_text
from pickwise.session.editing import instances
from pickwise.session.editing.suggestions import fitted
from pickwise.session.queries import Queries
from pickwise.session.refusals import EditRefusal, Refusal, refusal_of
from pickwise.session.solution_space import SolutionSpace
from pickwise.session.state import (
    Number,
    State,
    expect_mapping,
    read_bound,
    read_choices,
    read_pick,
    read_range,
)

if TYPE_CHECKING:
    from pickwise.session.questions.repairs import Repair

DEFAULT_HISTORY = 1000  # more than anyone undoes, yet a long-lived session stops growing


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
        if not self._try(state):
            message = f"no product has one of these values of {own.name} and all else you asked for"
            raise Refusal(message, self._firmly(freed), State(excluded=others))

    def suggest(self, choices: Mapping[str, object]) -> None:
        """Fill in values that yield to any later step, in place of the earlier suggestions."""
        self._replace(self.state.with_suggestions(read_choices(self.space.outline, choices)))

    def add(self, component: str) -> None:
        """Add an instance at the end, or as few more as the rules allow."""
        self._edit(instances.addition(self.space, self.state, str(component), self.stop))

    def duplicate(self, instance: str) -> None:
        """Add an instance at the end, with all that was asked of this one."""
        self._edit(instances.duplication(self.space, self.state, str(instance), self.stop))

    def remove(self, instance: str) -> None:
        """Remove an instance. The later ones move up, with all that was asked of them."""
        self._edit(instances.removal(self.space, self.state, str(instance), self.stop))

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

        repaired = apply_repair(self.space.outline, self.state.firm, repair)
        self._replace(repaired.with_suggestions(self.state.suggestions))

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
        if not self._try(state):
            message = "no product agrees with all of these choices and bounds"
            raise Refusal(message, self._firmly(state), State())

    def _edit(self, edit: instances.InstanceEdit) -> None:
        if not self._try(edit.state):
            raise EditRefusal(self._firmly(edit.kept), edit)

    def _move_if_feasible(self, state: State, wanted: State) -> None:
        if not self._try(state):
            raise refusal_of(self._firmly(self.state), state.firm, wanted)

    def _try(self, state: State) -> bool:
        """Move to a state if it leaves a product, once its suggestions have given way."""
        if (fitting := fitted(self.space, self.state, state, self.stop)) is not None:
            self._move(fitting)
        return fitting is not None

    def _firmly(self, state: State) -> Queries:
        return Queries(self.space, state.firm, self.stop)

    def _move(self, state: State) -> None:
        if state != self.state:
            past = (*self._past, self.state)
            self._past = past[1:] if len(past) > self._history else past
            self._future, self.state = (), state
