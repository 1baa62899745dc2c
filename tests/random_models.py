"""Hypothesis strategies for models small enough to enumerate."""

import random

import numpy as np
from hypothesis import strategies as st

from pickwise.model import (
    ANY,
    ConditionalCost,
    Cost,
    Expr,
    Model,
    Op,
    Rule,
    Table,
    ValueCost,
    Variable,
)
from pickwise.model import expressions as ex
from pickwise.model.rules import holds
from tests.brute_force import assignments

OPERAND_COUNTS = {Op.NOT: 1, Op.NEG: 1, Op.IF: 3}


def random_variable(rng, name):
    size = rng.choice([1, 2, 3, 3, 4, 5])
    kind = rng.choice(["boolean", "integer", "enumeration"])
    if kind == "boolean":
        return Variable(name)
    if kind == "integer":
        return Variable(name, tuple(map(str, rng.sample(range(-3, 6), size))), kind)
    return Variable(name, tuple("abcde"[:size]), kind)


def random_atom(rng, variables):
    index = rng.randrange(len(variables))
    size = len(variables[index].values)
    return ex.is_in(index, rng.sample(range(size), rng.randint(1, max(1, size - 1))))


def random_expression(rng, variables, depth=3):
    if depth == 0 or rng.random() < 0.2:
        index = rng.randrange(len(variables))
        leaves = [random_atom(rng, variables), ex.number(rng.randint(-2, 4))]
        if variables[index].kind != "enumeration":
            leaves += [ex.value_of(index)] * 2
        return rng.choice(leaves)
    op = rng.choice([op for op in Op if op > Op.IS])
    count = OPERAND_COUNTS.get(op, 2)
    if op in (Op.AND, Op.OR, Op.ADD):
        count = rng.randint(1, 3)
    return Expr(op, tuple(random_expression(rng, variables, depth - 1) for _ in range(count)))


def random_table(rng, variables):
    scope = tuple(rng.sample(range(len(variables)), rng.randint(1, min(3, len(variables)))))
    rows = [
        [ANY if rng.random() < 0.15 else rng.randrange(len(variables[v].values)) for v in scope]
        for _ in range(rng.randint(0, 7))
    ]
    return Table(scope, np.array(rows, np.int32).reshape(-1, len(scope)), rng.random() < 0.6)


def random_condition(rng, variables, boolean=False):
    atoms = [random_atom(rng, variables) for _ in range(rng.randint(2, 3))]
    shape = rng.random()
    if shape < (0.75 if boolean else 0.3):
        return ex.any_of(atoms)
    if shape < (0.9 if boolean else 0.4):
        atoms += [random_atom(rng, variables) for _ in range(rng.randint(1, 2))]
        return rng.choice([ex.at_most, ex.at_least])(rng.choice([1, 1, 2]), atoms)
    if boolean:
        return ex.equivalent(*atoms[:2])
    return random_table(rng, variables) if shape < 0.7 else random_expression(rng, variables)


def random_cost(rng, name, variables, conditional):
    per_value = tuple(
        ValueCost(index, tuple(rng.randint(-5, 20) for _ in variable.values))
        for index, variable in enumerate(variables)
        if rng.random() < 0.8
    )
    packs = tuple(
        ConditionalCost(random_condition(rng, variables), rng.randint(-9, 9))
        for _ in range(rng.randint(0, 3) if conditional else 0)
    )
    return Cost(name, rng.choice([0, 0, 2]), rng.randint(-5, 30), per_value, packs)


def random_model(seed, costs=0, conditional=True, solvable=False, boolean=False):
    rng = random.Random(seed)
    if boolean:
        variables = tuple(Variable(f"v{i}") for i in range(rng.randint(2, 9)))
    else:
        variables = tuple(random_variable(rng, f"v{i}") for i in range(rng.randint(1, 6)))
    remaining, rules = list(assignments(Model(variables))), []
    for number in range(rng.randint(0, 12 if boolean else 6)):
        condition = random_condition(rng, variables, boolean)
        kept = [product for product in remaining if holds(condition, variables, product)]
        if kept or (not solvable and rng.random() < 0.3):
            remaining = kept
            rules.append(Rule(condition, name=f"r{number}"))
    named = tuple(random_cost(rng, f"c{i}", variables, conditional) for i in range(costs))
    return Model(variables, tuple(rules), named)


def models(**traits):
    """Models as `random_model` makes them. A failure shows the seed."""
    return st.integers(0, 2**32).map(lambda seed: random_model(seed, **traits))
