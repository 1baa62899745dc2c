"""Keeps taxes and percentages out of the diagram, wherever the engine can derive them.

A total that is only scaled and rounded never falls as the inner total rises. Such a function
commutes with least, greatest and bounds, so queries run on the inner total and map the result. A
few variables may choose among such functions; each of their combinations is a case. Any other use
of a total is written out, and the diagram must then remember what it needs of that total.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from pickwise.compiler.routes.numeric.classes import classes_of
from pickwise.compiler.totals.monotone import RisingFinder
from pickwise.diagram.cases import MOST_CASES, Case, Derivation
from pickwise.diagram.extremes import MAX_REACH
from pickwise.errors import LimitError
from pickwise.model import ConditionalCost, Cost, Expr, Model, Op
from pickwise.model import expressions as ex
from pickwise.model.calculating.arrays import Calculator, leaf_column
from pickwise.model.calculating.intervals import Span, leaf_span, span_of
from pickwise.model.costs import MAX_TOTAL
from pickwise.model.rules import evaluate, scope_of
from pickwise.model.total import dependency_order, total_of, totals_in, with_totals, written_totals

Classes = dict[int, list[tuple[int, ...]]]  # for a variable, the positions of each of its classes


def derive_totals(model: Model) -> tuple[Model, tuple[Case, ...]]:
    """The model that the diagram must hold, whose formulas use no totals; and the cases."""
    if not any(cost.formulas for cost in model.costs):
        return model, ()
    totals = _Totals(model)
    derived: dict[int, Sequence[Expr]] = {}
    cases: tuple[Case, ...] = ()
    for index in totals.order:
        for amounts in totals.ways_to_derive(index):
            if found := totals.cases({**derived, index: amounts}):
                derived[index], cases = amounts, found
                break
    costs = (totals.compiled_cost(at, derived.get(at, ())) for at in range(len(model.costs)))
    compiled = replace(model, costs=tuple(costs))
    tied = _mentioned(compiled) if len(cases) > 1 else set()
    return compiled, tuple(
        Case(
            tuple(pick for pick in case.picks if pick[0] in tied),
            tuple(pick for pick in case.picks if pick[0] not in tied),
            case.derivations,
        )
        for case in cases
    )


def _mentioned(model: Model) -> set[int]:
    """The variables that a rule or an amount depends on."""
    conditions = [rule.condition for rule in model.rules]
    conditions += [term.condition for cost in model.costs for term in cost.conditional]
    conditions += [term.amount for cost in model.costs for term in cost.formulas]
    priced = {term.variable for cost in model.costs for term in cost.per_value}
    return priced.union(*map(scope_of, conditions))


class _Totals:
    def __init__(self, model: Model) -> None:
        self._model = model
        self.order = dependency_order(model.costs)
        self._written = written_totals(model.costs, model.variables)
        self._spans: dict[int, Span] = {}
        self._span = cache(lambda x: span_of(x, model.variables, self._spans.__getitem__))
        for index in self.order:
            cost = model.costs[index]
            self._spans[index] = span = self._span(total_of(cost, model.variables))
            if max(map(abs, span)) > MAX_TOTAL:
                raise LimitError(
                    f"totals of the cost {cost.name!r} could pass 15 digits, its {cost.decimals} "
                    "decimals included; give it fewer `decimals` or use a larger unit"
                )

    def ways_to_derive(self, index: int) -> Iterator[list[Expr]]:
        """Sets of amounts to leave out of the diagram: the most first."""
        cost = self._model.costs[index]
        dependent = [term.amount for term in cost.formulas if totals_in(term.amount)]
        if not dependent:
            return
        yield dependent
        # With two tax rates, the diagram can still be spared the larger total.
        widest = max(dependent, key=lambda amount: np.ptp(np.array(self._span(amount), float)))
        if len(dependent) > 1:
            yield [widest]

    def compiled_cost(self, index: int, derived: Sequence[Expr]) -> Cost:
        cost = self._model.costs[index]
        kept = (term for term in cost.formulas if term.amount not in derived)
        written = [
            replace(t, amount=with_totals(t.amount, self._written.__getitem__)) for t in kept
        ]
        fixed = [term for term in written if not scope_of(term.amount)]  # these belong to no part
        always = (ConditionalCost(ex.number(1), evaluate(term.amount, (), ())) for term in fixed)
        formulas = tuple(term for term in written if term not in fixed)
        return replace(cost, conditional=(*cost.conditional, *always), formulas=formulas)

    def cases(self, derived: dict[int, Sequence[Expr]]) -> tuple[Case, ...] | None:
        """None, unless every derived total rises with one sum of the diagram's, in each case."""
        variables = self._model.variables
        amounts = [amount for some in derived.values() for amount in some]
        used = {*derived, *(at for amount in amounts for at in totals_in(amount))}
        own = {at: total_of(self.compiled_cost(at, derived.get(at, ())), variables) for at in used}
        # A cost's own few amounts, such as for delivery, may have to be cases too.
        for fixed in ((), tuple(derived)):
            classes = self._classes([*amounts, *(own[at] for at in fixed)])
            if math.prod(map(len, classes.values())) > MOST_CASES:
                return None
            cases = []
            for picks in itertools.product(*classes.values()):
                case = self._case(dict(zip(classes, picks, strict=True)), derived, own, fixed)
                if case is None:
                    break
                cases.append(case)
            else:
                return tuple(cases)
        return None

    def _classes(self, expressions: Sequence[Expr]) -> Classes:
        """The classes of values that these expressions tell apart."""
        variables, scopes = self._model.variables, dict[Expr, frozenset[int]]()
        tests: dict[int, list[Expr]] = {}
        for node in ex.walk(root := Expr(Op.ADD, (*expressions, Expr(Op.TOTAL)))):
            own = [node.number] if node.op in (Op.VALUE, Op.IS) else [-1] * (node.op is Op.TOTAL)
            scopes[node] = frozenset(own).union(*(scopes[operand] for operand in node.args))
            if len(scopes[node]) > 1 or node is root:
                for operand in node.args:
                    if len(scopes[operand]) == 1 and -1 not in scopes[operand]:
                        tests.setdefault(min(scopes[operand]), []).append(operand)

        def span(node: Expr) -> Span | None:
            return leaf_span(node, variables) if node.op in (Op.VALUE, Op.IS) else None

        classes = {}
        for index, some in sorted(tests.items()):
            columns = Calculator(some, span).at(lambda leaf: leaf_column(leaf, variables))
            of_row, examples = classes_of(columns, len(variables[index].values))
            count = min(len(examples), MOST_CASES + 1)
            classes[index] = [tuple(np.flatnonzero(of_row == at).tolist()) for at in range(count)]
        return classes

    def _case(
        self,
        picks: dict[int, tuple[int, ...]],
        derived: dict[int, Sequence[Expr]],
        own: dict[int, Expr],
        fixed: Sequence[int],
    ) -> Case | None:
        variables = self._model.variables
        spans = {index: self._span(total) for index, total in own.items()}
        finder = RisingFinder(
            spans, {v: (at[0], variables[v].numbers[at[0]]) for v, at in picks.items()}
        )
        derivations: list[Derivation | None] = [None] * len(self._model.costs)
        for index in filter(derived.__contains__, self.order):
            rising = finder.define(index, derived[index], own[index] if index in fixed else None)
            if rising is None:
                return None
            if (
                sum(abs(w) * max(map(abs, spans[at])) for at, w in rising.weights.items())
                > MAX_REACH // 16
            ):
                return None
            weights = tuple(rising.weights.get(at, 0) for at in range(len(derivations)))
            derivations[index] = Derivation(weights, rising.function)
        return Case(tuple(picks.items()), (), tuple(derivations))
