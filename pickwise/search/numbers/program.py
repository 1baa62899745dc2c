"""A model's expressions as the constraints of OR-Tools' CP-SAT."""

from collections.abc import Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from ortools.sat.python import cp_model

from pickwise.errors import LimitError
from pickwise.model import ANY, Condition, Expr, Op, Table, Variable
from pickwise.model import expressions as ex
from pickwise.model.calculating.intervals import interval
from pickwise.model.expressions import Lookup
from pickwise.model.total import as_expression
from pickwise.search.numbers.choice import LARGEST_NUMBER

Literal = Any  # a Boolean variable of CP-SAT, or its negation

FEW_VALUES = 64  # up to here, what a variable stands for is given value by value


class Number(NamedTuple):
    """One variable of CP-SAT times a factor plus a constant, with bounds. A truth has a literal."""

    term: Any
    low: int
    high: int
    literal: Literal = None


def domain_of(mask: NDArray[np.bool_]) -> cp_model.Domain:
    """The positions at which a mask is set."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    edges[1::2] -= 1
    return cp_model.Domain.from_flat_intervals(edges.tolist())


def _constant(number: int) -> Number:
    return Number(number, number, number)


class Program:
    """Definitions alone: each is a function of the variables' `positions`, and forbids nothing."""

    def __init__(self, variables: Sequence[Variable]) -> None:
        self.constraints = cp_model.CpModel()
        self.variables = variables
        self.positions = [self._new(0, len(variable.values) - 1).term for variable in variables]
        self._true = self.constraints.new_bool_var("")
        self.constraints.add_bool_or([self._true])
        self._known: dict[Expr, Number] = {}
        self._tests: dict[tuple[int, frozenset[int]], Literal] = {}

    def switch_for(self, condition: Condition) -> Literal:
        """A literal that demands the condition. It may be false even where that holds."""
        if isinstance(condition, Expr) or not condition.allowed or (condition.rows == ANY).any():
            return self.literal_for(condition)
        if not condition.rows.size:
            return self.literal_for(condition)
        switch, scope = self._new_literal(), [self.positions[v] for v in condition.scope]
        listed = self.constraints.add_allowed_assignments(scope, condition.rows.tolist())
        listed.only_enforce_if(switch)
        return switch

    def literal_for(self, condition: Condition) -> Literal:
        """A literal that holds exactly where the condition does."""
        root = as_expression(condition) if isinstance(condition, Table) else ex.guarded(condition)
        return self._truth(self.number(root))

    def is_in(self, variable: int, positions: frozenset[int]) -> Literal:
        """A literal that holds exactly where the variable is at one of these positions."""
        size, position = len(self.variables[variable].values), self.positions[variable]
        if len(positions) in (0, size):
            return self._true if positions else ~self._true
        if size == 2:
            return position if 1 in positions else ~position
        if (variable, positions) not in self._tests:
            domain = cp_model.Domain.from_values(list(positions))
            self._tests[variable, positions] = self._within(position, domain)
        return self._tests[variable, positions]

    def number(self, root: Expr) -> Number:
        """An expression's value, which is 0 for a division by zero."""
        for part in ex.walk(root):
            if part not in self._known:
                self._known[part] = self._translate(part)
        return self._known[root]

    def per_position(self, variable: int, amounts: Sequence[int]) -> Number:
        """The amount at a variable's position: one straight line, or a few."""
        position, low, high = self.positions[variable], min(amounts), max(amounts)
        if low == high:
            return _constant(low)
        _require_small(low, high)
        slopes = np.diff(np.array(amounts, np.int64))
        if (slopes == slopes[0]).all():
            return Number(amounts[0] + int(slopes[0]) * position, low, high)
        result = self._new(low, high)
        if len(amounts) <= FEW_VALUES:
            self.constraints.add_element(position, list(amounts), result.term)
            return result
        first, stretches = 0, []
        bends = np.append(np.flatnonzero(np.diff(slopes)) + 1, len(amounts) - 1)
        while first < len(amounts):
            last = int(bends[min(int(np.searchsorted(bends, first, "right")), len(bends) - 1)])
            slope = int(slopes[first]) if last > first else 0
            stretches.append(self._within(position, cp_model.Domain(first, last)))
            line = amounts[first] + slope * (position - first)
            self.constraints.add(result.term == line).only_enforce_if(stretches[-1])
            first = last + 1
        self.constraints.add_exactly_one(stretches)
        return result

    def _translate(self, part: Expr) -> Number:
        if part.op is Op.IS:
            return self._of_literal(self.is_in(part.number, part.positions))
        if part.op is Op.VALUE:
            return self.per_position(part.number, self.variables[part.number].numbers)
        if part.table and (operand := part.args[0]).op is Op.VALUE:
            numbers = self.variables[operand.number].numbers
            return self.per_position(operand.number, list(map(part.table.at, numbers)))
        return self._apply(part.op, *(self._known[x] for x in part.args), shape=part)

    def _apply(self, op: Op, *operands: Number, shape: Expr | None = None) -> Number:
        shape = shape or Expr(op)
        low, high = map(int, interval(shape, [(x.low, x.high) for x in operands]))
        _require_small(low, high)
        if low == high:
            return _constant(low)
        if op in ex.TRUTH_VALUED:
            return self._of_literal(self._test(op, operands))
        if op is Op.NEG:
            return Number(-operands[0].term, low, high)
        if op is Op.MUL:
            return reduce(self._product, operands)
        if op in ex.DIVISIONS:
            return self._division(op, *operands)
        result, terms, constraints = (
            self._new(low, high),
            [x.term for x in operands],
            self.constraints,
        )
        if op is Op.ADD:
            constraints.add(result.term == cp_model.LinearExpr.sum(terms))
        elif op is Op.IF:
            test = self._truth(operands[0])
            constraints.add(result.term == terms[1]).only_enforce_if(test)
            constraints.add(result.term == terms[2]).only_enforce_if(~test)
        elif shape.table:
            self._look_up(shape.table, operands[0], result)
        else:
            equate = constraints.add_min_equality if op is Op.MIN else constraints.add_max_equality
            equate(result.term, terms)
        return result

    def _test(self, op: Op, operands: Sequence[Number]) -> Literal:
        if op is Op.NOT:
            return ~self._truth(operands[0])
        if op is Op.AND:
            return ~self._any([~self._truth(operand) for operand in operands])
        if op is Op.OR:
            return self._any(list(map(self._truth, operands)))
        least = 0 if op is Op.EQ else cp_model.INT_MIN
        domain = cp_model.Domain(least, -1 if op is Op.LT else 0)
        return self._within(operands[0].term - operands[1].term, domain)

    def _any(self, literals: list[Literal]) -> Literal:
        result = self._new_literal()
        self.constraints.add_bool_or(literals).only_enforce_if(result)
        self.constraints.add_bool_and([~literal for literal in literals]).only_enforce_if(~result)
        return result

    def _product(self, left: Number, right: Number) -> Number:
        low, high = interval(Expr(Op.MUL), [(left.low, left.high), (right.low, right.high)])
        _require_small(low, high)
        if low == high:
            return _constant(low)
        if left.low == left.high or right.low == right.high:
            factor, other = (left, right) if left.low == left.high else (right, left)
            return Number(factor.low * other.term, low, high)
        result = self._new(low, high)
        self.constraints.add_multiplication_equality(result.term, [left.term, right.term])
        return result

    def _division(self, op: Op, dividend: Number, divisor: Number) -> Number:
        """Every kind comes down to rounding down by a positive divisor."""
        apply, zero, one = self._apply, _constant(0), _constant(1)
        if divisor.low <= 0:
            if op in (Op.FLOOR, Op.ROUND):
                size, sign = divisor, apply(Op.LT, zero, divisor)
            else:
                size = apply(Op.MAX, divisor, apply(Op.NEG, divisor))
                size = size._replace(low=max(size.low, 0))
                sign = apply(Op.MAX, apply(Op.MIN, divisor, one), _constant(-(op is Op.DIV)))
                sign = sign if op is Op.DIV else self._of_literal(self._truth(divisor))
            return self._product(sign, apply(op, dividend, apply(Op.MAX, size, one)))
        if op is not Op.FLOOR and dividend.low < 0:
            size = apply(Op.MAX, dividend, apply(Op.NEG, dividend), zero)
            result = apply(op, size, divisor)
            return apply(Op.IF, apply(Op.LT, dividend, zero), apply(Op.NEG, result), result)
        if op is Op.ROUND:
            doubled = apply(Op.ADD, self._product(_constant(2), dividend), divisor)
            return apply(Op.FLOOR, doubled, self._product(_constant(2), divisor))
        ends = [(dividend.low, dividend.high), (divisor.low, divisor.high)]
        quotient, rest = self._new(*interval(Expr(Op.FLOOR), ends)), self._new(0, divisor.high - 1)
        self.constraints.add(dividend.term == self._product(quotient, divisor).term + rest.term)
        self.constraints.add(rest.term < divisor.term)
        return rest if op is Op.MOD else quotient

    def _look_up(self, table: Lookup, operand: Number, result: Number) -> None:
        stretches: dict[int, list[list[int]]] = {}
        firsts = (operand.low, *(limit + 1 for limit in table.limits))
        for first, last, amount in zip(
            firsts, (*table.limits, operand.high), table.results, strict=True
        ):
            if (first := max(first, operand.low)) <= (last := min(last, operand.high)):
                stretches.setdefault(amount, []).append([first, last])
        cases = [
            self._within(operand.term, cp_model.Domain.from_intervals(some))
            for some in stretches.values()
        ]
        self.constraints.add_exactly_one(cases)
        for case, amount in zip(cases, stretches, strict=True):
            self.constraints.add(result.term == amount).only_enforce_if(case)

    def _truth(self, number: Number) -> Literal:
        if number.literal is not None:
            return number.literal
        if number.low == number.high:
            return self._true if number.low else ~self._true
        return ~self._within(number.term, cp_model.Domain(0, 0))

    def _within(self, term: Any, domain: cp_model.Domain) -> Literal:
        literal, demand = self._new_literal(), self.constraints.add_linear_expression_in_domain
        demand(term, domain).only_enforce_if(literal)
        demand(term, domain.complement()).only_enforce_if(~literal)
        return literal

    def _of_literal(self, literal: Literal) -> Number:
        return Number(literal, 0, 1, literal)

    def _new_literal(self) -> Literal:
        return self.constraints.new_bool_var("")

    def _new(self, low: int, high: int) -> Number:
        _require_small(low, high)
        return Number(self.constraints.new_int_var(low, high, ""), low, high)


def _require_small(low: int, high: int) -> None:
    if max(-low, high) > 16 * LARGEST_NUMBER:
        raise too_large()


def too_large() -> LimitError:
    return LimitError(
        "a formula's numbers, their decimals included, pass the 18 digits that search can hold; "
        "round a part of it in a `define`, or use larger units"
    )
