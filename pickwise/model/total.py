"""A cost's total as an expression, so that rules can mention it (Andersen et al. 2010, 3.1)."""

import graphlib
from collections.abc import Callable, Iterator, Sequence

from pickwise.model import expressions as ex
from pickwise.model.costs import Cost, ValueCost
from pickwise.model.expressions import Expr, Op
from pickwise.model.rules import ANY, Condition, Rule, Table
from pickwise.model.variables import Variable

# Up to here a test for each distinct amount suits clauses and BDDs best; then a lookup is shorter.
MOST_TESTED_AMOUNTS = 64


def total_of(
    cost: Cost, variables: Sequence[Variable], other_total: Callable[[int], Expr] | None = None
) -> Expr:
    """Equal to the cost's total for every product, in the same scaled units.

    `other_total` gives what stands for the total of another cost, from its index.
    """
    terms = [term for per_value in cost.per_value for term in _value_terms(per_value, variables)]
    terms += [_weighted(term.amount, as_expression(term.condition)) for term in cost.conditional]
    for formula in cost.formulas:
        amount = with_totals(formula.amount, other_total) if other_total else formula.amount
        terms.append(with_safe_divisors(amount))
    return Expr(Op.ADD, (ex.number(cost.base), *terms))


def written_totals(costs: Sequence[Cost], variables: Sequence[Variable]) -> dict[int, Expr]:
    """Each cost's total by its index, with the totals that it uses written out."""
    written: dict[int, Expr] = {}
    for index in dependency_order(costs):
        written[index] = total_of(costs[index], variables, written.__getitem__)
    return written


def with_totals(expression: Expr, total: Callable[[int], Expr]) -> Expr:
    """The expression with something else in place of each total that it uses."""

    def replaced(part: Expr, operands: list[Expr]) -> Expr:
        return total(part.number) if part.op is Op.TOTAL else part.over(operands)

    return ex.fold(expression, replaced)


def totals_in(expression: Expr) -> set[int]:
    """The costs whose totals an expression uses."""
    return {part.number for part in ex.walk(expression) if part.op is Op.TOTAL}


def dependency_order(costs: Sequence[Cost]) -> list[int]:
    """The costs' indices, each after those whose totals it uses. A circle is a `ValueError`."""
    uses = {
        index: set().union(*(totals_in(formula.amount) for formula in cost.formulas))
        for index, cost in enumerate(costs)
    }
    return list(graphlib.TopologicalSorter(uses).static_order())


def totals_are_sound(costs: Sequence[Cost], rules: Sequence[Rule]) -> bool:
    """Whether only formulas use totals, and only of costs that exist."""
    conditions = [rule.condition for rule in rules]
    conditions += [term.condition for cost in costs for term in cost.conditional]
    is_misplaced = any(totals_in(c) for c in conditions if isinstance(c, Expr))
    return not is_misplaced and len(dependency_order(costs)) == len(costs)


def as_expression(condition: Condition) -> Expr:
    """The condition as 0 or 1. A division by zero in it does not spread to what uses it."""
    if isinstance(condition, Table):
        rows = ex.any_of(_row(condition.scope, row) for row in condition.rows.tolist())
        return rows if condition.allowed else ex.negation(rows)
    guarded = ex.guarded(condition)
    return ex.truth(condition if guarded is condition else with_safe_divisors(guarded))


def with_safe_divisors(expression: Expr) -> Expr:
    """An expression that never divides by zero, and has 0 where the given one does."""
    return ex.fold(expression, _with_safe_divisor)


def _row(scope: Sequence[int], cells: Sequence[int]) -> Expr:
    pairs = zip(scope, cells, strict=True)
    return ex.all_of(ex.is_in(variable, (cell,)) for variable, cell in pairs if cell != ANY)


def _with_safe_divisor(part: Expr, operands: list[Expr]) -> Expr:
    if part.op in ex.DIVISIONS and not (operands[1].op is Op.NUMBER and operands[1].number > 0):
        has_result = ex.divisor_guard(part.over(operands))
        safe = part.over((operands[0], Expr(Op.IF, (has_result, operands[1], ex.number(1)))))
        return Expr(Op.IF, (has_result, safe, ex.number(0)))
    return part.over(operands)


def _value_terms(term: ValueCost, variables: Sequence[Variable]) -> Iterator[Expr]:
    by_amount: dict[int, list[int]] = {}
    for position, amount in enumerate(term.amounts):
        if amount:
            by_amount.setdefault(amount, []).append(position)
    if len(by_amount) > MOST_TESTED_AMOUNTS:
        results = zip(variables[term.variable].numbers, term.amounts, strict=True)
        yield ex.lookup(ex.value_of(term.variable), results)
        return
    for amount, positions in by_amount.items():
        yield _weighted(amount, ex.is_in(term.variable, positions))


def _weighted(amount: int, condition: Expr) -> Expr:
    return Expr(Op.MUL, (ex.number(amount), condition))
