"""Finds products that have wide numbers. Lives in a solver process."""

import itertools
from functools import cache

import numpy as np
from numpy.typing import NDArray

from pickwise.model import Model
from pickwise.model.total import written_totals
from pickwise.runtime.deadline import Deadline
from pickwise.search.numbers.program import Program, domain_of
from pickwise.search.numbers.questions import Question
from pickwise.search.numbers.witnesses import Positions, Witnesses
from pickwise.search.remembered import EarlierAnswer, Remembered

Mask = NDArray[np.bool_]

FEW_VALUES = 16  # with no more unknown values, the solver alone finds them about as fast


class NumberProducts:
    """Answers the search engine's questions: valid values, and the lightest product."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._spans = [slice(*ends) for ends in zip(model.offsets, model.offsets[1:], strict=False)]
        self._program = Program(model.variables)
        self._rules = [self._program.switch_for(rule.condition) for rule in model.rules]
        self._witnesses = Witnesses(model)
        self._remembered = Remembered()
        self._totals = cache(lambda: written_totals(model.costs, model.variables))

    def is_feasible(self, deadline: Deadline, allowed: Mask) -> bool:
        possible, seen = self._remembered.bounds(allowed)
        return bool(seen.any()) or self._ask(possible).solve(deadline) is not None

    def valid_values(self, deadline: Deadline, allowed: Mask) -> Mask:
        """Each solution is spread over many values, and one failure rules out all that are left."""
        possible, seen = self._remembered.bounds(allowed)
        solution = self._find(self._ask(possible), seen, deadline)
        if solution is None:
            return np.zeros_like(allowed)
        for variable, span in enumerate(self._spans):
            if np.count_nonzero(possible[span] & ~seen[span]) > FEW_VALUES:
                self._settle_wide(variable, solution, possible, seen, deadline)
        while (unknown := possible & ~seen).any():
            if self._find(self._ask_for_any(possible, unknown), seen, deadline) is None:
                break
        self._remembered.add(EarlierAnswer(allowed.copy(), seen, None))
        return seen

    def lightest(
        self, deadline: Deadline, allowed: Mask, weights: NDArray[np.int64], patience: float
    ) -> tuple[Mask, bool] | None:
        """The values of a product of least weight or, with False, of the best found in time."""
        if (best := self._ask(allowed).solve(deadline)) is None:
            return None
        total = sum(
            weight
            * self._program.is_in(variable, frozenset(np.flatnonzero(own == weight).tolist()))
            for variable, own in enumerate(weights[span] for span in self._spans)
            for weight in np.unique(own[own != 0]).tolist()
        )
        question = self._ask(allowed)
        for position, start in zip(self._program.positions, best.positions.tolist(), strict=True):
            question.constraints.add_hint(position, start)  # so that it has one when time is up
        best = question.solve(deadline.within(patience), total) or best
        values = np.zeros_like(allowed)
        values[self._model.offsets[:-1] + best.positions] = True
        return values, best.is_best

    def lowest_total(self, deadline: Deadline, allowed: Mask, cost: int) -> int:
        """The proven lowest total of a cost. Some product must be allowed."""
        total = self._program.number(self._totals()[cost])
        best = self._ask(allowed).solve(deadline, total.term)
        if best is None or not best.is_best:
            raise deadline.error()
        return self._model.totals(best.positions.tolist())[cost]

    def _settle_wide(
        self, variable: int, solution: Positions, possible: Mask, seen: Mask, deadline: Deadline
    ) -> None:
        """Go on until each of the variable's values is `seen` or no longer `possible`."""
        span, found, next_spread = self._spans[variable], solution, 0
        for turn in itertools.count():
            if turn >= next_spread:
                before = np.count_nonzero(seen)
                self._witnesses.spread(found, variable, possible, seen, deadline)
                if np.count_nonzero(seen) - before <= FEW_VALUES:  # it did not pay, so wait longer
                    next_spread = 4 * turn + 1
            wanted = possible.copy()
            wanted[span] &= ~seen[span]
            if not wanted[span].any():
                return
            if (more := self._find(self._ask(wanted), seen, deadline)) is None:
                possible[span] = seen[span]
                return
            found = more

    def _ask(self, allowed: Mask) -> Question:
        return Question(self._program, allowed, self._rules)

    def _ask_for_any(self, allowed: Mask, unknown: Mask) -> Question:
        """For a product with an unknown value, and if it can with many."""
        question, cases = self._ask(allowed), []
        constraints = question.constraints
        for position, span in zip(self._program.positions, self._spans, strict=True):
            if (own := unknown[span]).any():
                cases.append(constraints.new_bool_var(""))
                demand = constraints.add_linear_expression_in_domain(position, domain_of(own))
                demand.only_enforce_if(cases[-1])
                constraints.add_hint(position, int(own.argmax()))
        constraints.add_bool_or(cases)
        return question

    def _find(self, question: Question, seen: Mask, deadline: Deadline) -> Positions | None:
        if (solution := question.solve(deadline)) is None:
            return None
        seen[self._model.offsets[:-1] + solution.positions] = True
        return solution.positions
