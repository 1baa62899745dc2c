"""Random edits of a model, and what brute force says of the two versions."""

import random
from dataclasses import replace
from fractions import Fraction

import numpy as np

from pickwise.model import ANY, Expr, Model, Op, Rule, Table, ValueCost
from pickwise.model import expressions as ex
from tests.support import brute_force
from tests.support.random_models import random_condition, random_variable


def rearranged(model, order, kept):
    """The variables at the indices `order`, each with the positions `kept[index]`, in that order.

    What mentions a variable that is left out goes too.
    """
    places = {index: at for at, index in enumerate(order)}

    def part(node, operands):
        if node.op is Op.IS:
            own = kept[node.number]
            return ex.is_in(places[node.number], (own.index(p) for p in node.positions if p in own))
        return ex.value_of(places[node.number]) if node.op is Op.VALUE else node.over(operands)

    def moved(condition):
        if isinstance(condition, Expr):
            return ex.fold(condition, part)
        columns = [{ANY: ANY} | {p: at for at, p in enumerate(kept[v])} for v in condition.scope]
        rows = [list(map(dict.get, columns, row)) for row in condition.rows.tolist()[::-1]]
        rows = np.array([row for row in rows if None not in row], np.int32)
        scope = tuple(places[v] for v in condition.scope)
        return Table(scope, rows.reshape(-1, len(scope)), condition.allowed)

    def staying(items, field):
        pairs = ((item, getattr(item, field)) for item in items[::-1])
        whole = (pair for pair in pairs if set(brute_force.scope(pair[1])) <= places.keys())
        return tuple(replace(item, **{field: moved(own)}) for item, own in whole)

    def cost(old):
        per_value = tuple(
            ValueCost(places[t.variable], tuple(t.amounts[p] for p in kept[t.variable]))
            for t in old.per_value
            if t.variable in places
        )
        terms = staying(old.conditional, "condition"), staying(old.formulas, "amount")
        return replace(old, per_value=per_value, conditional=terms[0], formulas=terms[1])

    def variable(index):
        old, own = model.variables[index], kept[index]
        default = own.index(old.default) if old.default in own else None
        return replace(old, values=tuple(old.values[p] for p in own), default=default)

    variables = tuple(map(variable, order))
    return Model(variables, staying(model.rules, "condition"), tuple(map(cost, model.costs)))


def shuffled(model, rng, loses=0.0):
    """In another order, and without a share of its variables and values."""
    count, kept = len(model.variables), []
    order = [index for index in rng.sample(range(count), count) if rng.random() >= loses] or [0]
    for variable in model.variables:
        size = len(variable.values)
        positions = [p for p in rng.sample(range(size), size) if rng.random() >= loses] or [0]
        kept.append([0, 1] if variable.kind == "boolean" else positions)
    return rearranged(model, order, kept)


def renamed(model, rng):
    def variable(old):
        if rng.random() < 0.5:
            old = replace(old, name=f"{old.name} new", former_names=("other " + old.name, old.name))
        if old.kind != "enumeration" or rng.random() < 0.5:
            return old
        values = (f"{old.values[0]} new", *old.values[1:])
        return replace(old, values=values, former_values=((old.values[0], 0),))

    return replace(model, variables=tuple(map(variable, model.variables)))


def repriced(model, rng):
    costs = list(model.costs)
    cost = costs[at := rng.randrange(len(costs))]
    index = rng.randrange(len(model.variables))
    amounts = tuple(rng.choice([0, 0, -3, 8]) for _ in model.variables[index].values)
    costs[at] = rng.choice(
        [
            replace(cost, per_value=(*cost.per_value, ValueCost(index, amounts))),
            replace(cost, base=cost.base + 1),
            replace(cost, conditional=cost.conditional[1:], formulas=cost.formulas[1:]),
            replace(cost, decimals=1),
        ]
    )
    return replace(model, costs=tuple(costs))


def edited(model, seed):
    """A version after one to three edits."""
    rng = random.Random(seed)

    def with_variable(old):
        added = random_variable(rng, f"added {len(old.variables)} {rng.random()}")
        added = replace(added, default=rng.choice([None, len(added.values) - 1]))
        return replace(old, variables=(*old.variables, added))

    def with_rule(old):
        return replace(old, rules=(*old.rules, Rule(random_condition(rng, old.variables), "added")))

    edits = [
        with_rule,
        with_rule,
        with_variable,
        lambda old: replace(old, rules=old.rules[1:]),
        lambda old: shuffled(old, rng, loses=0.15),
        lambda old: repriced(old, rng),
        lambda old: repriced(old, rng),
    ]
    for edit in rng.choices(edits, k=rng.randint(1, 3)):
        model = edit(model)
    return renamed(model, rng) if rng.random() < 0.3 else model


def first_name(name):
    return name.removesuffix(" new")


def named(values):
    """A product by the first names of its variables and values."""
    return frozenset((first_name(name), first_name(value)) for name, value in values.items())


def priced_products(model, other):
    """Each product with its totals. Variables that only the other model has are at rest."""
    own = {first_name(v.name) for v in model.variables}
    resting = {
        v.name: v.values[v.default or 0] for v in other.variables if first_name(v.name) not in own
    }
    products = {}
    for product in brute_force.solutions(model):
        values = {v.name: v.values[at] for v, at in zip(model.variables, product, strict=True)}
        totals = zip(model.costs, brute_force.totals(model, product), strict=True)
        products[named(values | resting)] = {c.name: Fraction(t, 10**c.decimals) for c, t in totals}
    return products
