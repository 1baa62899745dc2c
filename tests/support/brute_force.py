"""The reference that every engine and pass is checked against.

It reads a model's data and runs none of Pickwise's code, so that a fault there cannot hide itself.
"""

import functools
import itertools
import math
from fractions import Fraction

from pickwise.model import ANY, Op, Table

HALF = Fraction(1, 2)
OPERATORS = {
    Op.NOT: lambda a: a == 0,
    Op.AND: lambda *operands: 0 not in operands,
    Op.OR: lambda *operands: any(operands),
    Op.EQ: lambda a, b: a == b,
    Op.LT: lambda a, b: a < b,
    Op.LE: lambda a, b: a <= b,
    Op.NEG: lambda a: -a,
    Op.ADD: lambda *operands: sum(operands),
    Op.MUL: lambda *operands: math.prod(operands),
    Op.DIV: lambda a, b: math.trunc(Fraction(a, b)),
    Op.MOD: lambda a, b: abs(a) % abs(b) * (-1 if a < 0 else 1),
    Op.IF: lambda condition, then, otherwise: then if condition else otherwise,
    Op.FLOOR: lambda a, b: math.floor(Fraction(a, max(b, 0))),
    Op.ROUND: lambda a, b: math.floor(abs(Fraction(a, max(b, 0))) + HALF) * (-1 if a < 0 else 1),
    Op.MIN: lambda *operands: min(operands),
    Op.MAX: lambda *operands: max(operands),
}


@functools.lru_cache(maxsize=256)
def operands_first(expression):
    """Each node once, without recursion: expressions nest thousands deep."""
    listed, stack = {}, [expression]
    while stack:
        if waiting := [operand for operand in stack[-1].args if operand not in listed]:
            stack += waiting
        else:
            listed[stack.pop()] = None
    return list(listed)


@functools.lru_cache(maxsize=256)
def rows_by_given_variables(table):
    """The rows without their wildcards, in a set for each choice of variables that they give."""
    sets = {}
    for row in table.rows.tolist():
        given = {v: cell for v, cell in zip(table.scope, row, strict=True) if cell != ANY}
        sets.setdefault(tuple(given), set()).add(tuple(given.values()))
    return sets


def holds(condition, variables, product):
    """A condition fails wherever any part of it divides by zero."""
    if isinstance(condition, Table):
        listed = rows_by_given_variables(condition).items()
        matches = any(tuple(product[v] for v in given) in rows for given, rows in listed)
        return matches == condition.allowed
    try:
        return value(condition, variables, product) != 0
    except ZeroDivisionError:
        return False


def value(expression, variables, product, total=None):
    results = {}
    for node in operands_first(expression):
        if node.op is Op.NUMBER:
            result = node.number
        elif node.op is Op.IS:
            result = product[node.number] in node.positions
        elif node.op is Op.VALUE:
            variable, position = variables[node.number], product[node.number]
            result = variable.values[position] if variable.kind == "integer" else position
        elif node.op is Op.TOTAL:
            result = total(node.number)
        elif node.op is Op.LOOKUP:
            passed = [limit for limit in node.table.limits if limit < results[node.args[0]]]
            result = node.table.results[len(passed)]
        else:
            result = OPERATORS[node.op](*(results[operand] for operand in node.args))
        results[node] = int(result)
    return results[expression]


def scope(condition):
    if isinstance(condition, Table):
        return condition.scope
    return {node.number for node in operands_first(condition) if node.op in (Op.IS, Op.VALUE)}


def meeting(condition, variables, products):
    """The products for which a condition holds. It is evaluated once for values that recur."""
    mentioned = list(scope(condition))

    @functools.cache
    def holds_for(*positions):
        return holds(condition, variables, dict(zip(mentioned, positions, strict=True)))

    return [product for product in products if holds_for(*map(product.__getitem__, mentioned))]


def assignments(model):
    return itertools.product(*(range(len(variable.values)) for variable in model.variables))


def solutions(model):
    """Every product in ascending order, as a tuple of value positions.

    A rule is applied as soon as all its variables have values.
    """
    due = [max(scope(rule.condition), default=-1) for rule in model.rules]
    products = [()]
    for last in range(-1, len(model.variables)):
        if last >= 0:
            positions = range(len(model.variables[last].values))
            products = [(*product, position) for product in products for position in positions]
        for rule, variable in zip(model.rules, due, strict=True):
            if variable == last:
                products = meeting(rule.condition, model.variables, products)
    return products


def totals(model, product):
    @functools.cache
    def total(index):
        cost, variables = model.costs[index], model.variables
        return (
            cost.base
            + sum(term.amounts[product[term.variable]] for term in cost.per_value)
            + sum(t.amount for t in cost.conditional if holds(t.condition, variables, product))
            + sum(value(term.amount, variables, product, total) for term in cost.formulas)
        )

    return tuple(map(total, range(len(model.costs))))
