"""Reasons about sets of rules that have wide numbers or formulas. Lives in a solver process."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache

import numpy as np
from numpy.typing import NDArray

from pickwise.errors import LimitError
from pickwise.logic.conflicts import minimal_conflict
from pickwise.model import Model
from pickwise.model.costs import Bound
from pickwise.model.rules import renumber
from pickwise.model.total import written_totals
from pickwise.runtime.deadline import Deadline
from pickwise.search.numbers.program import Program
from pickwise.search.numbers.questions import Question


class NumberRules:
    """As `RuleSolver`, with CP-SAT."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._program = Program(model.variables)
        self._switches = [self._program.switch_for(rule.condition) for rule in model.rules]
        self._totals = cache(lambda: written_totals(model.costs, model.variables))

    def warm_up(self, deadline: Deadline) -> None:
        """There is nothing to learn: each question is solved from the start."""

    def clash(
        self,
        deadline: Deadline,
        allowed: NDArray[np.bool_],
        bounds: Sequence[Bound],
        patience: float,
    ) -> tuple[list[int], bool]:
        """Rules that leave no product of allowed values within the bounds, as all rules do.

        Also returns whether none of them can be left out, which may not be known after `patience`
        seconds. If by then no set but that of all rules is known, no rule is named.
        """
        patient, smallest = deadline.within(patience), list[int]()

        def clashes(rules: Sequence[int]) -> bool:
            question = Question(self._program, allowed, (self._switches[rule] for rule in rules))
            for total, (_, low, high) in zip(totals, bounds, strict=True):
                ends = total.low if low is None else low, total.high if high is None else high
                question.constraints.add_linear_constraint(total.term, *ends)
            if is_clash := question.solve(patient) is None:
                smallest[:] = rules
            return is_clash

        try:
            totals = [self._program.number(self._totals()[cost]) for cost, _, _ in bounds]
            return sorted(minimal_conflict(range(len(self._switches)), clashes)), True
        except LimitError:
            return sorted(smallest), False

    def redundant_rules(self, candidates: Iterable[int], deadline: Deadline) -> Iterator[int]:
        """Those that follow from the rules still left, when each is tested in turn."""
        in_force = dict(enumerate(self._switches))
        everything = np.ones(self._model.offsets[-1], np.bool_)
        for index in candidates:
            switch = in_force.pop(index)
            is_broken = ~self._program.literal_for(self._model.rules[index].condition)
            if Question(self._program, everything, (*in_force.values(), is_broken)).solve(deadline):
                in_force[index] = switch
            else:
                yield index

    def undetermined_variables(
        self, hidden: Sequence[int], deadline: Deadline
    ) -> Iterator[tuple[int, list[int]]]:
        """The hidden variables on which two products differ that agree on all the others."""
        model, count = self._model, len(self._model.variables)
        twins = {variable: count + at for at, variable in enumerate(hidden)}
        numbering = {variable: twins.get(variable, variable) for variable in range(count)}
        doubled = replace(
            model, variables=(*model.variables, *(model.variables[v] for v in hidden))
        )
        program, conditions = Program(doubled.variables), [rule.condition for rule in model.rules]
        conditions += [renumber(condition, numbering) for condition in conditions]
        switches = list(map(program.switch_for, conditions))
        for variable, twin in twins.items():
            question = Question(program, np.ones(doubled.offsets[-1], np.bool_), switches)
            question.constraints.add(program.positions[variable] < program.positions[twin])
            if solution := question.solve(deadline):
                yield variable, solution.positions[[variable, twin]].tolist()
