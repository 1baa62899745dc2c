"""A model's definitions, rules and amounts as CP formulas, for the writers of CP and JSON.

They are the author's own where the model has its wording, and else spelled from their meaning.
"""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from pickwise.formats.cp.syntax import Speller
from pickwise.model import Condition, Cost, Model, Quantity, Rule, Table
from pickwise.model.components import Blueprint
from pickwise.model.total import total_of, with_safe_divisors
from pickwise.model.wording import Grid


class AmountStatement(NamedTuple):
    label: str
    amount: int | str  # fixed and scaled, or a formula
    condition: str | Table  # empty where a formula always applies


class StatedCost(NamedTuple):
    listed: Cost  # for its base and its amounts per value
    decimals: int | None
    amounts: list[AmountStatement]


def blueprints_of(model: Model) -> tuple[Blueprint, ...]:
    """Each type of component before those that hold it, and last the product."""
    return model.blueprints or (Blueprint("", model, {}),)


class Statements:
    def __init__(self, model: Model) -> None:
        self._model = model
        taken = {name for v in model.variables for name in (v.name, *v.values)}
        taken.update(quantity.name for quantity in model.quantities)
        taken.update(dict(model.wording.definitions) if model.wording else ())
        names = (name for n in itertools.count(1) if (name := f"part{n}") not in taken)
        has_formulas = model.wording or model.quantities or any(c.formulas for c in model.costs)
        self._speller = Speller(
            model.variables, False, model.costs, names if has_formulas else None
        )
        self.rules = list(self._rules())
        self.costs = list(self._costs())
        stated = list(self._definitions())
        parts = [(name, str(syntax), None) for name, syntax in self._speller.definitions]
        self.definitions = [*parts, *stated]

    @property
    def grids(self) -> tuple[Grid, ...]:
        return self._model.wording.grids if self._model.wording else ()

    def _definitions(self) -> Iterator[tuple[str, str, Quantity | None]]:
        """Each one's name and formula, and how it is shown, if it is."""
        shown = {quantity.name: quantity for quantity in self._model.quantities}
        if wording := self._model.wording:
            yield from ((name, formula, shown.get(name)) for name, formula in wording.definitions)
            return
        for name, quantity in shown.items():
            yield name, str(self._speller.scaled(quantity.amount, quantity.decimals)), quantity

    def _rules(self) -> Iterator[tuple[Rule, str | Table]]:
        """With a wording, those that amounts imply are left out: a reader adds them again."""
        rules, wording = self._model.rules, self._model.wording
        for rule, source in zip(
            rules, wording.rules if wording else [""] * len(rules), strict=False
        ):
            yield rule, source or self._condition(rule.condition)

    def _costs(self) -> Iterator[StatedCost]:
        for index, cost in enumerate(self._model.costs):
            yield self._worded(index, cost) if self._model.wording else self._spelled(cost)

    def _condition(self, condition: Condition) -> str | Table:
        return condition if isinstance(condition, Table) else str(self._speller.syntax(condition))

    def _worded(self, index: int, cost: Cost) -> StatedCost:
        assert self._model.wording
        wording, conditional = self._model.wording.costs[index], iter(cost.conditional)
        amounts = []
        for label, formula, condition in wording.statements:
            if formula:
                amounts.append(AmountStatement(label, formula, condition))
            else:
                term = next(conditional)
                amounts.append(
                    AmountStatement(
                        label, term.amount, condition or self._condition(term.condition)
                    )
                )
        listed = replace(cost, per_value=cost.per_value[: wording.listed_values])
        return StatedCost(listed, wording.decimals, amounts)

    def _spelled(self, cost: Cost) -> StatedCost:
        variables = self._model.variables
        amounts = [
            AmountStatement(t.label, t.amount, self._condition(t.condition))
            for t in cost.conditional
        ]
        labelled = (term for term in cost.per_value if term.label)
        formulas = [(t.label, total_of(Cost("", per_value=(t,)), variables)) for t in labelled]
        formulas += [(term.label, with_safe_divisors(term.amount)) for term in cost.formulas]
        for label, amount in formulas:
            amounts.append(
                AmountStatement(label, str(self._speller.scaled(amount, cost.decimals)), "")
            )
        listed = replace(cost, per_value=tuple(term for term in cost.per_value if not term.label))
        return StatedCost(listed, None, amounts)
