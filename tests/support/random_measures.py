"""Random made-to-measure models that are small enough to enumerate."""

import random
from dataclasses import replace

import numpy as np

from pickwise.model import (
    ConditionalCost,
    Cost,
    Expr,
    FormulaCost,
    Model,
    Op,
    Rule,
    Table,
    ValueCost,
    Variable,
)
from pickwise.model import expressions as ex
from tests.support import brute_force


def apply(op, *operands):
    return Expr(op, tuple(ex.number(x) if isinstance(x, int) else x for x in operands))


def measure(name, low, count, step=1):
    return Variable(name, tuple(str(low + step * at) for at in range(count)), "integer")


def total(cost):
    return Expr(Op.TOTAL, number=cost)


class Formulas:
    """Draws formulas that all hold for, or are defined at, one product: the `anchor`."""

    def __init__(self, rng, variables, measures):
        self.rng, self.variables, self.measures = rng, variables, measures
        self.anchor = [rng.randrange(len(variable.values)) for variable in variables]
        self.shared = []

    def atom(self):
        variable = self.rng.randrange(self.measures, len(self.variables))
        positions = range(len(self.variables[variable].values))
        return ex.is_in(
            variable, self.rng.sample(positions, self.rng.randint(1, len(positions) - 1))
        )

    def number(self, depth, may_fail=False):
        rng = self.rng
        if not depth or rng.random() < 0.15:
            return self._leaf()
        a, b = self.number(depth - 1, may_fail), self.number(depth - 1, may_fail)
        divisions = [Op.DIV, Op.MOD, Op.FLOOR, Op.ROUND]
        divisor = b if may_fail and rng.random() < 0.3 else rng.choice([2, 3, 7, 10, 100])
        steps = [(rng.randint(-20, 60), rng.randint(-9, 30)) for _ in range(5)]
        self.shared.append(
            rng.choice(
                [
                    lambda: apply(Op.ADD, a, b, rng.randint(-9, 9)),
                    lambda: apply(Op.ADD, apply(Op.MUL, a, rng.randint(-3, 5)), apply(Op.NEG, b)),
                    lambda: apply(Op.MUL, a, b),
                    lambda: apply(rng.choice(divisions), apply(Op.ADD, a, b), divisor),
                    lambda: apply(rng.choice(divisions), apply(Op.MUL, a, b), divisor),
                    lambda: apply(rng.choice([Op.MIN, Op.MAX]), a, b),
                    lambda: apply(Op.IF, self.condition(depth - 1), a, rng.choice([b, 0, 5])),
                    lambda: ex.lookup(a, dict(steps).items()),
                ]
            )()
        )
        return self.shared.pop() if may_fail else self.shared[-1]

    def _leaf(self):
        rng, draw = self.rng, self.rng.random()
        if draw < 0.15 and self.shared:
            return rng.choice(self.shared[:3])
        if draw < 0.7:
            return ex.value_of(rng.randrange(self.measures))
        variable = rng.randrange(self.measures, len(self.variables))
        rates = [(at, rng.randint(0, 9)) for at in range(len(self.variables[variable].values))]
        return ex.lookup(ex.value_of(variable), rates) if draw < 0.9 else self.atom()

    def condition(self, depth, may_fail=False):
        rng = self.rng
        if rng.random() < 0.25:
            return self.atom()
        if depth and rng.random() < 0.4:
            operands = [self.condition(depth - 1, may_fail) for _ in range(rng.randint(2, 3))]
            return apply(rng.choice([Op.OR, Op.OR, Op.AND]), *operands, ex.negation(self.atom()))
        left, right = self.number(depth, may_fail), self.number(rng.randint(0, 1))
        try:
            gap = brute_force.value(
                apply(Op.ADD, left, apply(Op.NEG, right)), self.variables, self.anchor
            )
        except ZeroDivisionError:
            return self.atom()
        return apply(
            rng.choice([Op.LE, Op.LE, Op.LT, Op.EQ]),
            left,
            apply(Op.ADD, right, gap + rng.randint(0, 2)),
        )

    def rule(self):
        while True:
            condition = (
                self.condition(2, may_fail=True) if self.rng.random() < 0.85 else self._table()
            )
            if brute_force.holds(condition, self.variables, self.anchor):
                return Rule(condition)

    def _table(self):
        scope = self.rng.sample(range(len(self.variables)), 2)
        rows = [
            [self.rng.randrange(-1, len(self.variables[v].values)) for v in scope] for _ in range(3)
        ]
        return Table(tuple(scope), np.array(rows, np.int32), allowed=False)

    def own_amounts(self, name):
        rng, variable = self.rng, self.rng.randrange(len(self.variables))
        amounts = tuple(rng.randint(0, 40) for _ in self.variables[variable].values)
        pack = ConditionalCost(self.condition(1, may_fail=True), rng.randint(-20, 50))
        formulas = tuple(FormulaCost(self.number(2)) for _ in range(rng.randint(1, 2)))
        base = rng.choice([0, 5000])
        return Cost(
            name,
            rng.choice([0, 2]),
            base,
            (ValueCost(variable, amounts),),
            (pack,),
            formulas=formulas,
        )

    def percentages(self, name, earlier):
        """A cost that is taken from earlier ones, as taxes and discounts are."""
        rng = self.rng
        inner, other = total(earlier - 1), total(rng.randrange(earlier))

        def share(of, percent):
            return apply(Op.ROUND, apply(Op.MUL, percent, of), 100)

        threshold = brute_force.value(self.number(1), self.variables, self.anchor)
        amounts = rng.choice(
            [
                [share(inner, 119)],
                [share(inner, apply(Op.IF, self.atom(), 93, 119))],
                [inner, apply(Op.IF, self.atom(), share(inner, -7), 0)],
                [inner, share(other, 19)],
                [share(inner, 119), share(other, 107)],
                [inner, share(inner, -7), share(inner, -3)],
                [apply(Op.MAX, inner, threshold)],
                [share(inner, -50)],
                [share(apply(Op.MUL, inner, ex.value_of(0)), 90)],
                [inner, apply(Op.IF, apply(Op.LT, threshold, inner), share(inner, -5), 0)],
            ]
        )
        cost = self.own_amounts(name) if rng.random() < 0.3 else Cost(name)
        return replace(cost, formulas=(*cost.formulas[:1], *map(FormulaCost, amounts)))


def random_measures(seed, costs=3):
    """Two or three measures and a few options. Later costs may use the totals of earlier ones."""
    rng = random.Random(seed)
    counts = rng.choice([(17, 6), (20, 4, 3), (9, 7), (40, 2), (5, 5, 4)])
    variables = [
        measure(f"m{at}", rng.choice([1, 1, 0, -6, 20]), count, rng.choice([1, 1, 5]))
        for at, count in enumerate(counts)
    ]
    variables += [Variable("kind", ("a", "b", "c"), "enumeration"), Variable("x"), Variable("y")]
    formulas = Formulas(rng, variables, len(counts))
    rules = tuple(formulas.rule() for _ in range(rng.randint(1, 4)))
    made = [
        formulas.percentages(f"c{at}", at)
        if at and rng.random() < 0.75
        else formulas.own_amounts(f"c{at}")
        for at in range(costs)
    ]
    return Model(tuple(variables), rules, tuple(made))
