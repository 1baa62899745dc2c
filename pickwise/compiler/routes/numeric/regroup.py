"""Works out, on symbols alone, what merging two blocks settles and what it must remember."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator

from pickwise.compiler.routes.numeric.blocks import Block
from pickwise.compiler.routes.numeric.goals import Goal, Kind
from pickwise.compiler.routes.numeric.terms import (
    Factors,
    Polynomial,
    Term,
    TermMaker,
    addends,
    monomial,
)
from pickwise.model import Op

_GATHERING = (Op.AND, Op.OR, Op.MIN, Op.MAX)


class Regrouping:
    """Restates the goals that tie two blocks, over the columns of the merged block.

    `checks` and `amounts` are what lies wholly inside it. `definitions` give each new column in
    terms of the old ones. Of those, all are kept but the `dropped`.
    """

    def __init__(self, terms: TermMaker, left: Block, right: Block) -> None:
        """With an empty block on the left, this tidies the right one by restating its goals."""
        self._terms = terms
        self._inside = left.scope | right.scope
        self._meanings: dict[Term, Term] = {}
        self._active, self._switches = terms.one, set[Term]()
        self.left, self.right = left, right
        self.checks: list[Term] = []
        self.amounts: dict[int, Term] = {}
        fewer, more = sorted((left.goals, right.goals), key=len)
        self.goals = [goal for goal in fewer if goal in more] if left.scope else list(right.goals)
        self.restated = {goal: self._restate(goal) for goal in self.goals}
        rests = (rest for rest in self.restated.values() if rest)
        needed = dict.fromkeys(c for rest in rests for c in columns_within(rest, self._inside))
        self.definitions = {
            column: self._meanings[column]
            for column in needed
            if column not in left.columns and column not in right.columns
        }
        self.dropped = {c for b in (left, right) for c in self._released(b) if c not in needed}

    def _released(self, block: Block) -> Iterable[Term]:
        """The block's columns that no other goal uses."""
        if not self.left.scope:
            return block.columns
        uses = Counter(column for goal in self.goals for column in block.goals[goal])
        return (column for column, count in uses.items() if count == block.uses[column])

    def _is_inside(self, term: Term) -> bool:
        return term.scope & self._inside == term.scope

    def _restate(self, goal: Goal) -> Term | None:
        """What remains of the goal, if anything."""
        if goal.kind is Kind.RULE and self._is_inside(goal.term):
            self.checks.append(goal.term)
            return None
        if goal.kind is Kind.AMOUNT and self._is_inside(goal.term):
            self._add_amount(goal.index, goal.term)
            return None
        self._active, self._switches = self._guard(goal)
        term = self._without_whole_quotient(goal) if goal.kind is Kind.AMOUNT else goal.term
        return self._regrouped(term, goal.kind is Kind.RULE)

    def _add_amount(self, cost: int, amount: Term) -> None:
        self.amounts[cost] = self._terms.sum((self.amounts.get(cost, self._terms.zero), amount))

    def _guard(self, goal: Goal) -> tuple[Term, set[Term]]:
        """Where the rest of a goal still matters, and the terms that tell.

        Elsewhere its columns are set to a constant, so that they split no states.
        """
        terms, term = self._terms, goal.term
        if goal.kind is Kind.RULE and term.op is Op.OR:
            settled = terms.joined(Op.OR, filter(self._is_inside, term.args))
            return terms.negation(settled), {settled}
        if goal.kind is not Kind.AMOUNT:
            return terms.one, set()
        truths = [x for x in monomial(term)[1] if x.is_truth]
        groups = [(x.args if x.op is Op.AND else (x,)) for x in truths]
        switches = {terms.joined(Op.AND, filter(self._is_inside, group)) for group in groups}
        return terms.joined(Op.AND, switches), switches

    def _without_whole_quotient(self, goal: Goal) -> Term:
        """A rounded sum needs only the remainder of what is known: the rest is an amount now."""
        terms, (coefficient, factors) = self._terms, monomial(goal.term)
        outer = [factor for factor in factors if not self._is_inside(factor)]
        if len(outer) > 1 or outer[0].op is not Op.FLOOR or outer[0].args[1].scope:
            return goal.term
        dividend, divisor = outer[0].args
        known = terms.sum(x for x in addends(dividend) if x.scope and self._is_inside(x))
        if known.high - known.low < divisor.number:
            return goal.term
        others = terms.times(coefficient, tuple(filter(self._is_inside, factors)))
        whole = terms.make(Op.FLOOR, (known, divisor))
        self._add_amount(goal.index, terms.product((others, whole)))
        shifted = terms.sum((known, terms.constant(known.low % divisor.number - known.low)))
        remainder = terms.make(Op.MOD, (shifted, divisor))
        rest = (x for x in addends(dividend) if not x.scope or not self._is_inside(x))
        rounded = terms.make(Op.FLOOR, (terms.make(Op.ADD, (remainder, *rest)), divisor))
        return terms.product((others, rounded))

    def _regrouped(self, root: Term, is_rule: bool) -> Term:
        """The term with each greatest share that lies inside replaced by a column."""
        terms, done = self._terms, dict[Term, Term]()

        def new(term: Term) -> Term:
            if not term.scope & self._inside:
                return term
            return self._column(term) if self._is_inside(term) else done[term]

        for term in self._straddling(root):
            if term.op in (Op.ADD, Op.MUL):
                done[term] = self._polynomial(term, done)
            elif term.op in (Op.LE, Op.EQ) and term.args[0].op is Op.ADD:
                done[term] = self._comparison(term, done, is_rule and term is root)
            elif term.op in _GATHERING:
                known = [x for x in term.args if self._is_inside(x)]
                first = [new(terms.joined(term.op, known))] if known else []
                rest = [new(x) for x in term.args if not self._is_inside(x)]
                done[term] = terms.make(term.op, (*first, *rest))
            else:
                done[term] = terms.make(term.op, tuple(map(new, term.args)), term.table)
        return new(root)

    def _straddling(self, root: Term) -> Iterator[Term]:
        """The terms that lie partly inside, operands first. Sums count as part of their user."""
        seen, stack = set(), [(root, False)]
        while stack:
            term, is_ready = stack.pop()
            if is_ready:
                yield term
            elif term not in seen and not self._is_inside(term):
                seen.add(term)
                operands = term.args
                if term.op in (Op.LE, Op.EQ) and operands[0].op is Op.ADD:
                    operands = operands[0].args
                touched = [x for x in operands if x.scope & self._inside]
                if operands is not term.args or term.op is Op.ADD:
                    touched = [y for x in touched for y in monomial(x)[1] if y.scope & self._inside]
                stack += [(term, True), *((x, False) for x in touched)]

    def _coefficients(
        self, term: Term, done: dict[Term, Term]
    ) -> tuple[dict[Factors, Polynomial], list[Term]]:
        """What is inside of a sum, for each product of outer factors; and its other addends."""
        inside, untouched = self._inside, []
        coefficients: dict[Factors, Polynomial] = {}
        for addend in addends(term):
            if not addend.scope & inside:
                untouched.append(addend)
                continue
            coefficient, factors = monomial(addend)
            inner = tuple(filter(self._is_inside, factors))
            outer = tuple(done[x] if x.scope & inside else x for x in factors if x not in inner)
            polynomial = coefficients.setdefault(outer, {})
            polynomial[inner] = polynomial.get(inner, 0) + coefficient
        return coefficients, untouched

    def _addends(self, coefficients: dict[Factors, Polynomial]) -> Iterator[Term]:
        """Common divisors stay outside, so that multiples of one quantity share a column."""
        for outer, polynomial in coefficients.items():
            if shared := math.gcd(*polynomial.values()):
                shared *= 1 if next(iter(polynomial.values())) > 0 else -1
                inner = self._terms.from_polynomial({f: c // shared for f, c in polynomial.items()})
                factors = (self._column(inner), *outer)
                constant = math.prod(x.number for x in factors if not x.scope)
                yield self._terms.times(shared * constant, tuple(x for x in factors if x.scope))

    def _polynomial(self, term: Term, done: dict[Term, Term]) -> Term:
        coefficients, untouched = self._coefficients(term, done)
        return self._terms.make(Op.ADD, (*self._addends(coefficients), *untouched))

    def _comparison(self, term: Term, done: dict[Term, Term], is_rule: bool) -> Term:
        """A partial sum matters only while the rest could still tip the comparison."""
        terms = self._terms
        coefficients, untouched = self._coefficients(term.args[0], done)
        known = terms.from_polynomial(coefficients.pop((), {}))
        rest = (*self._addends(coefficients), *untouched)
        least, most = -sum(x.high for x in rest), -sum(x.low for x in rest)
        if is_rule:
            self.checks.append(terms.apply(Op.LE, (known, terms.constant(most))))
            if term.op is Op.EQ:
                self.checks.append(terms.apply(Op.LE, (terms.constant(least), known)))
        least, most = least - (term.op is Op.EQ and not is_rule), most + (not is_rule)
        if known.low < least:
            known = terms.make(Op.MAX, (known, terms.constant(least)))
        if known.high > most:
            known = terms.make(Op.MIN, (known, terms.constant(most)))
        first = () if known is terms.zero else (self._column(known),)
        return terms.make(term.op, (terms.make(Op.ADD, (*first, *rest)), terms.zero))

    def _column(self, meaning: Term) -> Term:
        terms = self._terms
        if not meaning.scope:
            return meaning
        if self._active.scope and meaning not in self._switches:
            idle = terms.constant(min(max(meaning.low, 0), meaning.high))  # a factor of 0 stays 0
            meaning = terms.make(Op.IF, (self._active, meaning, idle))
        if not meaning.args:
            return meaning
        column = terms.column(meaning, meaning.low, meaning.high, meaning.scope)
        self._meanings[column] = meaning
        return column


def columns_within(root: Term, scope: int) -> tuple[Term, ...]:
    """The columns that a term uses of the block with this scope."""
    seen, stack = {root: None}, [root]
    while stack:
        for operand in stack.pop().args:
            if operand.scope & scope and operand not in seen:
                seen[operand] = None
                stack.append(operand)
    return tuple(term for term in seen if term.op is Op.VALUE and term.scope & scope)
