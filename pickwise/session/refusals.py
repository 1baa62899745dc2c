"""Why a change was refused. Repairs and reasons are found only when they are read."""

from typing import TYPE_CHECKING, Any

from pickwise.errors import ConflictError, LimitError, Nearest
from pickwise.session.editing.instances import InstanceEdit
from pickwise.session.queries import DEFAULT_REPAIRS, Queries
from pickwise.session.questions.nearest import Room, nearest_in_words
from pickwise.session.state import State

if TYPE_CHECKING:
    from pickwise.session.questions.explanations import Explanation
    from pickwise.session.questions.repairs import Repair

NAMED_DEMANDS = 5  # in a refusal, which is to stay one readable sentence


class Refusal(ConflictError):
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


class EditRefusal(Refusal):
    """An instance cannot be added, copied or removed."""

    def __init__(self, kept: Queries, edit: InstanceEdit) -> None:
        super().__init__(edit.refusal, kept, edit.wanted.firm)
        self._edit = edit

    def find_repairs(self, *, moves: bool | None) -> list["Repair"]:
        # A repair is applied to the state as it stands, in which nothing has moved up.
        return super().find_repairs(moves=moves) if self._edit.is_in_place else []

    def explain(self) -> "Explanation":
        """Why the new count is not possible. Instances are named as they would be afterwards."""
        from pickwise.session.questions.explanations import explain

        count, state = self._edit.counter, self._edit.state.firm
        position = dict(state.choices)[count]
        space, stop = self._before.space, self._before.stop
        return explain(space, state.without_choice(count), count, position, stop, in_numbers=False)


def refusal_of(now: Queries, refused: State, wanted: State) -> Refusal:
    refusal = Refusal(_describe_refusal(now, refused, wanted), now, wanted)
    if nearest := _nearest(now, wanted):
        refusal.nearest = nearest
        refusal.message += nearest_in_words(nearest)
    return refusal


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
