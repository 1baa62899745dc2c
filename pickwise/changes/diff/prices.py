"""The products whose totals fell and rose the most, by a diagram or by a solver."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pickwise.changes import phrases
from pickwise.changes.diff.amounts import Delta
from pickwise.changes.diff.difference import CostChange, Example
from pickwise.changes.diff.products import Compiler, ProductSet
from pickwise.changes.diff.versions import Mask, Versions
from pickwise.errors import LimitError
from pickwise.model import Cost
from pickwise.model.rules import evaluate, holds, scope_of
from pickwise.model.total import total_of
from pickwise.runtime.deadline import Deadline
from pickwise.runtime.stop import NEVER
from pickwise.session.state import State

if TYPE_CHECKING:
    from pickwise.search.numbers.program import Program

# The solver settles most formulas at once, and where it does not a diagram mostly can.
FIRST_SEARCH_SECONDS = 4.0
FEW_COMBINATIONS = 2_000_000  # of a formula's variables, which compile in about a second
MOST_CASES = 16  # each takes two calls of the solver


class Extremes(NamedTuple):
    """Products of both versions, among which are the extremes of a change if it is `exact`."""

    products: Sequence[Sequence[int]]
    exact: bool


def extremes_in(products: ProductSet, cost: int | None) -> Extremes:
    """From compiled products, whose cost at this index is the change. None takes any product."""
    if not (engine := products.engine):
        return Extremes([], True)
    every = np.ones(engine.diagram.value_count, np.bool_)
    objective = np.zeros(len(every), np.int64) if cost is None else cost
    found = (engine.best(every, {}, objective, 1, NEVER, maximize)[0] for maximize in (False, True))
    return Extremes([each.positions for each in found], True)


class PriceComparison:
    """Works out changes that the diagram of both versions does not hold, and reports any."""

    def __init__(self, versions: Versions, compiler: Compiler | None) -> None:
        self._versions = versions
        self._compiler = compiler
        self._variables = versions.joint.variables

    def extremes(self, delta: Delta, deadline: Deadline) -> Extremes:
        """Each way gets its turn until one is exact."""
        ways: list[Callable[[], Extremes]] = [
            lambda: self._search(delta, deadline.within(FIRST_SEARCH_SECONDS)),
            lambda: self._compile(delta.cost, deadline.remaining / 2),
            lambda: self._search(delta, deadline),
        ]
        scope = scope_of(total_of(delta.cost, self._variables))
        if math.prod(len(self._variables[v].values) for v in scope) <= FEW_COMBINATIONS:
            ways[:2] = ways[1], ways[0]
        seen: list[Sequence[int]] = []
        for way in ways if self._compiler else ways[-1:]:
            with suppress(LimitError, MemoryError):
                if (found := way()).exact:
                    return found
                seen += found.products
        return Extremes(seen, False)

    def _compile(self, cost: Cost, seconds: float) -> Extremes:
        assert self._compiler
        model = replace(self._versions.model_of(self._versions.common), costs=(cost,))
        return extremes_in(self._compiler.products(model, seconds), 0)

    @cached_property
    def _program(self) -> tuple["Program", list[Any]]:
        from pickwise.search.numbers.program import Program  # CP-SAT is slow to import

        program = Program(self._variables)
        return program, list(map(program.switch_for, self._versions.common))

    def _cases(self, delta: Delta) -> list[Mask]:
        """With its pivots fixed, a change is a rounded multiple of a sum, which a solver bounds."""
        sizes = {variable: len(self._variables[variable].values) for variable in delta.pivots}
        fixed = sorted(sizes, key=lambda variable: (sizes[variable], variable))[:MOST_CASES]
        while math.prod(map(sizes.__getitem__, fixed)) > MOST_CASES:
            fixed.pop()
        picks = itertools.product(*([(v, at) for at in range(sizes[v])] for v in fixed))
        return [State(each).allowed(self._versions.joint) for each in picks]

    def _search(self, delta: Delta, deadline: Deadline) -> Extremes:
        from pickwise.search.numbers.questions import Question

        program, rules = self._program
        change = program.number(total_of(delta.cost, self._variables)).term
        products, is_exact = [], True
        tasks = list(itertools.product(self._cases(delta), (1, -1)))
        for done, (allowed, sign) in enumerate(tasks):
            # Most tasks end at once, so each but the last may take half of what is left.
            patience = deadline.within(deadline.remaining / min(len(tasks) - done, 2))
            try:
                best = Question(program, allowed, rules).solve(patience, sign * change)
            except LimitError:
                is_exact = False
                continue
            if best:
                products.append(best.positions.tolist())
                is_exact &= best.is_best
        return Extremes(products, is_exact)

    def report(self, delta: Delta, extremes: Extremes) -> tuple[CostChange, list[Example]]:
        """The range of the change, with an example of each end that is not 0."""
        cost = delta.cost
        model = replace(self._versions.joint, costs=(cost,))
        found = {model.totals(product)[0]: product for product in extremes.products}
        if not found:
            return CostChange(None, extremes.exact, cost.unit), []
        low, high = min(found), max(found)
        examples = [self._example(delta, end, found[end]) for end in sorted({low, high} - {0})]
        ends = cost.to_number(low), cost.to_number(high)
        return CostChange(ends, extremes.exact, cost.unit), examples

    def _example(self, delta: Delta, change: int, product: Sequence[int]) -> Example:
        cost, variables, totals = delta.cost, self._variables, []
        for version, index in ((self._versions.old, delta.old), (self._versions.new, delta.new)):
            total = version.model.totals(version.own_product(product))[index]
            totals.append(version.model.costs[index].to_number(total))
        causes = list(self._causes(cost, product))
        named = sorted({variable for scope, _ in causes for variable in scope})
        subject = phrases.combination(variables, product, named)
        labels = phrases.listed([*dict.fromkeys(f"`{label}`" for _, label in causes if label)])
        before, after = (f"{Decimal(str(total)):,f}" for total in totals)
        message = (
            f"{cost.name} {'falls' if change < 0 else 'rises'} from {before} to "
            f"{f'{after} {cost.unit}'.rstrip()} for a product{subject and f' that has {subject}'}"
            f"{labels and f' ({labels})'}"
        )
        return Example(
            "cheaper" if change < 0 else "dearer",
            message,
            phrases.by_name(variables, product, named),
            phrases.by_name(variables, product),
            totals={"cost": cost.name, "old": totals[0], "new": totals[1]},
        )

    def _causes(self, cost: Cost, product: Sequence[int]) -> Iterator[tuple[Sequence[int], str]]:
        """The changed amounts that apply to a product: their variables, and their labels."""
        if cost.base:
            yield (), "base"
        yield from (((t.variable,), "") for t in cost.per_value if t.amounts[product[t.variable]])
        for pack in cost.conditional:
            if holds(pack.condition, self._variables, product):
                yield scope_of(pack.condition), pack.label
        for formula in cost.formulas:
            if evaluate(formula.amount, self._variables, product):
                yield scope_of(formula.amount), formula.label
