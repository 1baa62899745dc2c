"""Seeded random models that can be enumerated.

`models` are tiny and odd, to find corner cases. The `RANGES` have the structure of real ones and
thousands of products, so that there is something to simplify, split, sift and share.
"""

import functools
import itertools
import random
from dataclasses import replace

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
from tests.support.brute_force import assignments, meeting, solutions

OPERAND_COUNTS = {Op.NOT: 1, Op.NEG: 1, Op.IF: 3}
PRODUCTS_IN_A_RANGE = range(2000, 8000)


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
    op = rng.choice([op for op in Op if Op.IS < op <= Op.IF])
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
        kept = meeting(condition, variables, remaining)
        if kept or (not solvable and rng.random() < 0.3):
            remaining = kept
            rules.append(Rule(condition, name=f"r{number}"))
    named = tuple(random_cost(rng, f"c{i}", variables, conditional) for i in range(costs))
    return Model(variables, tuple(rules), named)


def models(**traits):
    """Models as `random_model` makes them. A failure shows the seed."""
    return st.integers(0, 2**32).map(lambda seed: random_model(seed, **traits))


def enumeration(name, size):
    return Variable(name, tuple(map(str, range(size))), "enumeration")


def clause(*literals):
    """Of Booleans that are numbered from 1, and negative where negated."""
    return ex.any_of(ex.literal(abs(literal) - 1, literal > 0) for literal in literals)


def feature_tree(rng):
    """Plain clauses, as in a DIMACS export: three subtrees under a root, and rules across them."""
    numbers = itertools.count(1)
    root = next(numbers)
    clauses, leaves = [[root]], []
    for _ in range(3):
        parent, mandatory, *options = itertools.islice(numbers, 5)
        alternatives = list(itertools.islice(numbers, rng.randint(3, 4)))
        clauses += [[-parent, root], [-parent, mandatory], [-parent, *alternatives]]
        clauses += [[-child, parent] for child in (mandatory, *options, *alternatives)]
        clauses += [[-one, -other] for one, other in itertools.combinations(alternatives, 2)]
        # The last two say together that the first option needs the second.
        one, other, third = rng.sample(options, 3)
        clauses += [[-one, other, third], [-one, other, -third]]
        leaves.append(options + alternatives)
    for subtree, following in itertools.pairwise(leaves):
        clauses.append([-rng.choice(subtree), rng.choice([-1, 1]) * rng.choice(following)])
    variables = tuple(Variable(f"f{number}") for number in range(1, next(numbers)))
    return variables, [clause(*literals) for literals in clauses], random_packs(rng, variables, 1)


def modular_range(rng):
    """Modules of tables and arithmetic that only a version ties together, and a free colour."""
    variables, conditions = [enumeration("version", 3), enumeration("colour", 2)], []
    for module in range(3):
        first = len(variables)
        variables += [
            Variable(f"m{module}{name}", tuple(map(str, rng.sample(range(9), 3))), "integer")
            for name in "abc"
        ]
        rows = rng.sample(list(itertools.product(range(3), repeat=3)), 15)
        conditions.append(Table((0, first, first + 1), np.array(rows, np.int32)))
        weight = Expr(rng.choice([Op.ADD, Op.MUL]), (ex.value_of(first), ex.value_of(first + 2)))
        conditions.append(Expr(Op.LE, (weight, ex.number(rng.randint(8, 20)))))
    return tuple(variables), conditions, random_packs(rng, variables, 2)


def catalogue(rng):
    """A list of whole products, some with amounts of their own."""
    variables = tuple(enumeration(f"column{at}", rng.randint(3, 6)) for at in range(6))
    rows = [row for row in assignments(Model(variables)) if rng.random() < 0.4]

    def table(listed):
        return Table(tuple(range(len(variables))), np.array(listed, np.int32))

    return variables, [table(rows)], [table(rng.sample(rows, 200)) for _ in range(4)]


def random_packs(rng, variables, first):
    return [
        ex.all_of(ex.is_in(v, [1]) for v in rng.sample(range(first, len(variables)), 2))
        for _ in range(4)
    ]


RANGES = (feature_tree, modular_range, catalogue)


@functools.cache
def random_range(kind, seed):
    """A model of one of the `RANGES`, with two costs. Drawn until it has thousands of products."""
    rng = random.Random(seed)
    while True:
        variables, conditions, packs = kind(rng)
        terms = [ConditionalCost(pack, rng.choice([-7, -2, 3, 11])) for pack in packs]
        costs = tuple(
            replace(random_cost(rng, f"c{at}", variables, False), conditional=tuple(terms[at::2]))
            for at in range(2)
        )
        model = Model(variables, tuple(map(Rule, conditions)), costs)
        if len(solutions(model)) in PRODUCTS_IN_A_RANGE:
            return model
