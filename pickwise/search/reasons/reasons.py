"""Which rules are behind a conflict. The answer is the same for either engine."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pickwise.model import Model, Rule
from pickwise.model.costs import Bound
from pickwise.runtime.stop import NEVER, Stop
from pickwise.search.numbers.choice import has_wide_numbers
from pickwise.search.options import SearchOptions
from pickwise.search.solver.service import Service

PATIENCE = 3.0  # seconds for making one set of rules minimal; a buyer waits for the answer


class Reasons:
    """Finds the rules behind a conflict. Its solver starts on first use, or on `warm_up`."""

    def __init__(self, model: Model, **options: Any) -> None:
        self._rules = model.rules
        self._options = SearchOptions(**options)
        self._costs = model.costs
        self._numbers = self._service = Service(model, self._options, "number rules")
        if not has_wide_numbers(model):
            self._service = Service(model, self._options, "rules")

    def rules_against(
        self, allowed: NDArray[np.bool_], bounds: Sequence[Bound], stop: Stop = NEVER
    ) -> tuple[tuple[Rule, ...], bool]:
        """Given that no product fits: rules that cause this, and whether they are minimal."""
        deadline = self._options.deadline(stop)
        has_formulas = any(self._costs[cost].formulas for cost, _, _ in bounds)
        service = self._numbers if has_formulas else self._service
        indices, minimal = service.call("clash", deadline, allowed, bounds, PATIENCE)
        return tuple(self._rules[index] for index in indices), minimal

    def warm_up(self, stop: Stop = NEVER) -> None:
        self._service.call("warm_up", self._options.deadline(stop))

    def close(self) -> None:
        self._service.close()
        self._numbers.close()


def label_of(rule: Rule) -> str:
    return rule.message or rule.name or rule.text or "an unnamed rule"


def describe_rule(rule: Rule) -> str:
    place = f" ({rule.location.file}:{rule.location.line})" if rule.location else ""
    return label_of(rule) + place


def rule_to_data(rule: Rule) -> dict[str, Any]:
    return {
        "label": label_of(rule),
        "name": rule.name,
        "message": rule.message,
        "text": rule.text,
        "file": rule.location.file if rule.location else "",
        "line": rule.location.line if rule.location else 0,
    }
