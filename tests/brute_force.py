"""The reference that every engine and pass is checked against."""

import itertools

from pickwise.model.rules import holds


def assignments(model):
    return itertools.product(*(range(len(variable.values)) for variable in model.variables))


def solutions(model):
    """Every product, as a tuple of value positions."""
    return [
        product
        for product in assignments(model)
        if all(holds(rule.condition, model.variables, product) for rule in model.rules)
    ]


def totals(model, product):
    return tuple(cost.total(model.variables, product) for cost in model.costs)
