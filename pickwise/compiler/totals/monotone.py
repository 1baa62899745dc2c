"""Proves that a total is a function of one weighted sum, and never falls as that sum rises."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from pickwise.compiler.routes.numeric.terms import Term, TermMaker, addends, monomial
from pickwise.model import Expr, Op
from pickwise.model import expressions as ex
from pickwise.model.calculating.arrays import Calculator
from pickwise.model.calculating.intervals import Span

# Where the slopes prove nothing, a function is worked out for each of up to so many totals.
MOST_TRIED_TOTALS = 2**22

Weights = dict[Term, int]


class Rising(NamedTuple):
    weights: dict[int, int]  # of each cost's amounts in the diagram
    function: Expr  # of the weighted sum, which stands in it as a `TOTAL`


class RisingFinder:
    """For one case: `picks` has the position and the number of each variable that it fixes."""

    def __init__(self, spans: Mapping[int, Span], picks: Mapping[int, tuple[int, int]]) -> None:
        self._terms = terms = TermMaker()
        self._picks = picks
        self._sums = {cost: terms.column(cost, *span, 1) for cost, span in spans.items()}
        self._totals = dict(self._sums)
        # A derived total stands as a column in later ones, for as long as that proves them.
        self._meanings: dict[Term, tuple[Term, Rising]] = {}

    def define(self, cost: int, amounts: Sequence[Expr], own: Expr | None) -> Rising | None:
        """The cost's total is these amounts plus `own`, or else plus its amounts in the diagram."""
        terms = self._terms
        total = terms.sum((self._term(own) if own else self._sums[cost], *map(self._term, amounts)))
        while (rising := self._rising(total) or self._rising(self._under_one_floor(total))) is None:
            opaque = [node for node in ex.walk(total) if node in self._meanings]
            if not opaque:
                return None
            latest = max(opaque, key=lambda column: column.number)
            total = self._replaced(total, {latest: self._meanings[latest][0]})
        self._totals[cost] = column = terms.column(("total", cost), total.low, total.high, 1)
        if column.scope:
            self._meanings[column] = total, rising
        return rising

    def _term(self, root: Expr) -> Term:
        terms = self._terms

        def term(node: Expr, operands: list[Term]) -> Term:
            match node.op:
                case Op.NUMBER:
                    return terms.constant(node.number)
                case Op.TOTAL:
                    return self._totals[node.number]
                case Op.VALUE:
                    return terms.constant(self._picks[node.number][1])
                case Op.IS:
                    return terms.constant(int(self._picks[node.number][0] in node.positions))
            return terms.apply(node.op, operands, node.table)

        return ex.fold(root, term)

    def _replaced(self, root: Term, replacements: Mapping[Expr, Term]) -> Term:
        def term(node: Expr, operands: list[Term]) -> Term:
            assert isinstance(node, Term)
            return (
                self._terms.apply(node.op, operands, node.table)
                if operands
                else replacements.get(node, node)
            )

        return ex.fold(root, term)

    def _under_one_floor(self, total: Term) -> Term:
        """Whole amounts beside one rounded amount may as well be rounded with it."""
        terms = self._terms
        for addend in addends(total):
            sign, factors = monomial(addend)
            if abs(sign) == 1 and len(factors) == 1 and factors[0].op is Op.FLOOR:
                dividend, divisor = factors[0].args
                if divisor.op is Op.NUMBER:
                    rest = terms.scaled(
                        terms.sum((total, terms.scaled(addend, -1))), divisor.number
                    )
                    upward = terms.constant((divisor.number - 1) * (sign < 0))
                    whole = terms.sum((rest, terms.scaled(dividend, sign), upward))
                    return terms.apply(Op.FLOOR, (whole, divisor))
        return total

    def _rising(self, total: Term) -> Rising | None:
        sums = _weighted_sums(total)
        if not sums:
            return Rising({}, ex.number(total.number))
        shared = math.gcd(*sums[0].values())
        for sign in (1, -1):
            weights = {column: sign * weight // shared for column, weight in sums[0].items()}
            function = (
                self._of_sum(total, weights) if all(_ratio(s, weights) for s in sums) else None
            )
            if function is not None and _never_falls(function):
                return self._composed(function, weights)
        return None

    def _of_sum(self, total: Term, weights: Weights) -> Term:
        """The total as a function of the weighted sum."""
        terms = self._terms
        whole = terms.sum(terms.scaled(column, weight) for column, weight in weights.items())
        inner = terms.column(("sum", whole), whole.low, whole.high, 1)

        def term(node: Expr, operands: list[Term]) -> Term:
            assert isinstance(node, Term)
            if not (linear := _linear_part(node)):
                return terms.apply(node.op, operands, node.table) if operands else node
            others = zip(node.args, operands, strict=True) if node.op is Op.ADD else ()
            rest = (new for old, new in others if not _linear_part(old))
            return terms.sum((terms.scaled(inner, _ratio(linear, weights)), *rest))

        return ex.fold(total, term)

    def _composed(self, function: Term, weights: Weights) -> Rising | None:
        costs = {column: cost for cost, column in self._sums.items()}
        if weights.keys() <= costs.keys():
            inner = Rising(
                {costs[column]: weight for column, weight in weights.items()}, Expr(Op.TOTAL)
            )
        elif list(weights.values()) == [1]:
            inner = self._meanings[next(iter(weights))][1]
        else:
            return None

        def plain(node: Expr, operands: list[Expr]) -> Expr:
            if node.op is Op.VALUE:
                return inner.function
            return (
                Expr(node.op, tuple(operands), table=node.table)
                if operands
                else ex.number(node.number)
            )

        return Rising(inner.weights, ex.fold(function, plain))


def _linear_part(term: Term) -> Weights:
    """The addends that are multiples of one column."""
    return {f[0]: c for c, f in map(monomial, addends(term)) if len(f) == 1 and f[0].op is Op.VALUE}


def _weighted_sums(total: Term) -> list[Weights]:
    """Each greatest weighted sum of columns within the term."""
    sums, seen, pending = [], {total}, [total]
    while pending:
        term = pending.pop()
        operands = term.args
        if linear := _linear_part(term):
            sums.append(linear)
            operands = tuple(x for x in addends(term) if not _linear_part(x))
        pending += (fresh := [x for x in dict.fromkeys(operands) if x not in seen])
        seen.update(fresh)
    return sums


def _ratio(multiple: Weights, weights: Weights) -> int:
    """How many times the weights the other sum is, or 0 if it is no multiple."""
    column, weight = next(iter(weights.items()))
    ratio = multiple.get(column, 0) // weight
    return ratio if multiple == {c: ratio * w for c, w in weights.items()} else 0


def _never_falls(function: Term) -> bool:
    least, most = ex.fold(function, _steps)
    if least >= 0 or most <= 0:
        return least >= 0
    inner = next(node for node in ex.walk(function) if node.op is Op.VALUE)
    assert isinstance(inner, Term)
    if inner.high - inner.low > MOST_TRIED_TOTALS:
        return False
    calculator = Calculator([function], lambda x: (inner.low, inner.high) if x is inner else None)
    (results,) = calculator.at(lambda _: np.arange(inner.low, inner.high + 1))
    return bool((results[1:] >= results[:-1]).all())


def _steps(term: Expr, operands: list[tuple[float, float]]) -> tuple[float, float]:
    """The least and the most by which a term can change when the sum rises by one."""
    constant = next((x.number for x in term.args[-1:] if x.op is Op.NUMBER), 0)
    match term.op, operands:
        case Op.NUMBER, _:
            return 0, 0
        case Op.VALUE, _:
            return 1, 1
        case _ if any(math.inf in (-least, most) for least, most in operands):
            pass
        case Op.ADD, _:
            return sum(least for least, _ in operands), sum(most for _, most in operands)
        case Op.MUL, [_, steps] if term.args[0].op is Op.NUMBER:
            least, most = sorted(term.args[0].number * step for step in steps)
            return least, most
        case Op.MIN | Op.MAX, _:
            return min(least for least, _ in operands), max(most for _, most in operands)
        case Op.LE, [(least, most), _]:
            return -1 * (most > 0), 1 * (least < 0)
        case Op.FLOOR, [(least, most), _] if constant > 0:
            return least // constant, -(-most // constant)
        case Op.ROUND | Op.DIV, [(least, most), _] if constant > 0:
            return -(-least // constant + 1) * (least < 0), (most // constant + 1) * (most > 0)
    return -math.inf, math.inf
