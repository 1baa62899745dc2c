"""The layer of the valid values that no product within the bounds has."""

from collections.abc import Iterator, Mapping
from typing import Any, ClassVar, NamedTuple

from pickwise.diagram.graph import Mask
from pickwise.runtime.stop import Stop
from pickwise.session.layers.layer import Domains, Fields, Layer, Stage, Subject


class OverBudget(NamedTuple):
    values: Mask
    exact: bool
    has_bounds: bool


class BudgetLayer(Layer[OverBudget]):
    name = "budget"
    fields: ClassVar[Mapping[str, Any]] = {"changed": Domains, "exact": bool}

    _is_owed = False  # bounds are set, or the client has yet to hear of their lifting

    def is_due(self, subject: Subject) -> bool:
        self._is_owed |= bool(subject.state.bounds)
        return self._is_owed

    def sweeps(self, subject: Subject) -> int | None:
        return None if subject.state.bounds else 1

    def stages(self, subject: Subject, stop: Stop) -> Iterator[Stage[OverBudget]]:
        space, state = subject.space, subject.state
        valid = space.valid(state, stop)
        for budget in space.budgets(state, stop, subject.epsilon):
            over = OverBudget(valid & ~budget.fits, budget.exact, bool(state.bounds))
            yield Stage(over, budget.exact or bool(budget.note), budget.note)

    def delta(self, over: OverBudget) -> Fields:
        sent, self._sent, self._is_owed = self._sent, over, over.has_bounds
        differs = over.values if sent is None else over.values != sent.values
        return {"changed": self._naming.domains_of(over.values, differs), "exact": over.exact}
