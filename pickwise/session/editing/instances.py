"""Adding, copying and removing the instances of a component."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from pickwise.errors import ConflictError, InputError, suggest
from pickwise.model import Component, Instance, Variable
from pickwise.model.components import places
from pickwise.runtime.stop import Stop
from pickwise.session.solution_space import SolutionSpace
from pickwise.session.state import State


class InstanceEdit(NamedTuple):
    """A change of a component: `wanted` on top of `kept`. It may leave no product."""

    kept: State
    wanted: State
    counter: int  # the variable that has the count
    refusal: str
    is_in_place: bool = True  # whether `kept` still has what was asked of every instance

    @property
    def state(self) -> State:
        kept, wanted = self.kept, self.wanted
        return replace(
            kept,
            choices=tuple(sorted(kept.choices + wanted.choices)),
            excluded=tuple(sorted(kept.excluded + wanted.excluded)),
            narrowed=tuple(sorted(kept.narrowed + wanted.narrowed)),
            suggested=tuple(sorted(kept.suggested + wanted.suggested)),
        )


def addition(space: SolutionSpace, state: State, path: str, stop: Stop) -> InstanceEdit:
    components = {each.path: each for each in places(space.outline.components)}
    if path not in components:
        raise InputError(f"there is no component {path[:100]!r}{suggest(path, components)}")
    return _Place(space, state, components[path], stop).grown(None)


def duplication(space: SolutionSpace, state: State, path: str, stop: Stop) -> InstanceEdit:
    place, index = _find(space, state, path, stop)
    return place.grown(index)


def removal(space: SolutionSpace, state: State, path: str, stop: Stop) -> InstanceEdit:
    place, index = _find(space, state, path, stop)
    return place.without(index)


def _find(space: SolutionSpace, state: State, path: str, stop: Stop) -> tuple["_Place", int]:
    homes = {
        instance.path: (component, index)
        for component in places(space.outline.components)
        for index, instance in enumerate(component.instances)
    }
    if path not in homes:
        raise InputError(f"there is no instance {path[:100]!r}{suggest(path, homes)}")
    component, index = homes[path]
    place = _Place(space, state, component, stop)
    if index >= place.present:
        raise InputError(f"{path} is not there; add it first")
    return place, index


class _Place:
    """A component in one state. The instances that every product left has are `present`."""

    def __init__(
        self, space: SolutionSpace, state: State, component: Component, stop: Stop
    ) -> None:
        if component.count is None:
            raise InputError(f"the number of {component.path} is fixed")
        self._space, self._stop = space, stop
        self._component, self._count = component, component.count
        self._variable = space.outline.variables[component.count]
        self._state = state.without_variable(component.count)
        self.present = min(self._counts(state), default=0)

    def grown(self, original: int | None) -> InstanceEdit:
        """With one more at the end, or with as few more as the rules allow."""
        path, instances = self._component.path, self._component.instances
        if self.present == len(instances):
            raise ConflictError(f"there can be no more than {len(instances)} of {path}")
        kept = self._rearranged(self._state, instances[self.present :], {})
        copy, refusal = State(), f"no further one of {path} fits"
        if original is not None:
            moves = _moves([instances[original]], [instances[self.present]])
            copy = _carried(self._space.outline.variables, kept, moves)
            refusal = f"a copy of {instances[original].path} does not fit"
        more = range(self.present + 1, len(instances) + 1)
        return self._counted(InstanceEdit(kept, copy, self._count, refusal), more)

    def without(self, index: int) -> InstanceEdit:
        """The later ones move up. If the rules need it, untouched ones at the end go too."""
        path, instances = self._component.path, self._component.instances
        if self.present == self._component.least:
            raise ConflictError(f"there must be at least {self.present} of {path}")
        moves = _moves(instances[index + 1 : self.present], instances[index : self.present - 1])
        kept = self._rearranged(self._state, instances[index:], moves)
        refusal = f"{instances[index].path} cannot be removed"
        edit = InstanceEdit(kept, State(), self._count, refusal, is_in_place=False)
        return self._counted(edit, range(self.present - 1, -1, -1))

    def _counted(self, edit: InstanceEdit, counts: range) -> InstanceEdit:
        """With the first of some counts that fits, or else with the very first."""
        space, firm = self._space, edit.state.firm
        offered = self._counts(firm) if space.is_feasible(firm, self._stop) else []

        def having(count: int) -> InstanceEdit:
            position = self._variable.position_of(count)
            return edit._replace(wanted=edit.wanted.with_choice(self._count, position))

        edits = (having(count) for count in counts if count in offered)
        fitting = (each for each in edits if space.is_feasible(each.state.firm, self._stop))
        return next(fitting, having(counts[0]))

    def _counts(self, state: State) -> list[int]:
        start = self._space.outline.offsets[self._count]
        fits = self._space.budget(state, self._stop).fits[start:]
        return [count for count, fit in zip(self._variable.scaled, fits, strict=False) if fit]

    def _rearranged(
        self, state: State, emptied: Sequence[Instance], moves: Mapping[int, int]
    ) -> State:
        gone = {variable for instance in emptied for variable in instance.all_variables}
        variables = self._space.outline.variables
        staying = {at: at for at in range(len(variables)) if at not in gone}
        carried = _carried(variables, state, {**staying, **moves})
        return replace(carried, bounds=state.bounds, texts=state.texts)


def _moves(sources: Sequence[Instance], targets: Sequence[Instance]) -> dict[int, int]:
    return {
        old: new
        for source, target in zip(sources, targets, strict=True)
        for old, new in zip(source.all_variables, target.all_variables, strict=True)
    }


def _carried(variables: Sequence[Variable], state: State, moves: Mapping[int, int]) -> State:
    """What a state asks of some variables, asked of others. Those may lack the value `(none)`."""

    def picks(old: Sequence[tuple[int, int]]) -> tuple[tuple[int, int], ...]:
        new = ((moves[index], position) for index, position in old if index in moves)
        return tuple(sorted(pick for pick in new if pick[1] < len(variables[pick[0]].values)))

    ranges = ((moves[index], low, high) for index, low, high in state.narrowed if index in moves)
    choices = picks(state.choices)
    suggested = {moves.get(index) for index in state.suggested}
    return State(
        choices,
        picks(state.excluded),
        narrowed=tuple(sorted(ranges)),
        suggested=tuple(index for index, _ in choices if index in suggested),
    )
