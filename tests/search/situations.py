"""Random states of random products, and what brute force says about them."""

import random

import pickwise
from pickwise.search.reasons.reasons import Reasons
from pickwise.session.demands import Demand, demands_of, state_of
from tests.diagram.building import enumerated_product
from tests.support.brute_force import assignments, holds, solutions, totals


def product_of(model, engine):
    """Its solvers run in this process, which saves starting one for each example."""
    if engine == "search":
        product = pickwise.search_product(model, isolated=False)
    else:
        product = enumerated_product(model)
    product.space.reasons = Reasons(model, isolated=False)
    return product


def random_state(model, seed, bounded):
    """Demands that some product meets."""
    rng = random.Random(seed)
    product = rng.choice(solutions(model))
    demands = []
    for index, (variable, position) in enumerate(zip(model.variables, product, strict=True)):
        if rng.random() < 0.55:
            demands.append(Demand("choice", index, position))
        others = [at for at in range(len(variable.values)) if at != position]
        demands += [Demand("exclusion", index, at) for at in others if rng.random() < 0.15]
    for index, total in enumerate(totals(model, product) if bounded else ()):
        if rng.random() < 0.6:
            demands.append(Demand("max", index, total + rng.randint(0, 6)))
        if rng.random() < 0.4:
            demands.append(Demand("min", index, total - rng.randint(0, 6)))
    return state_of(demands)


def every_value(model):
    return [(i, at) for i, v in enumerate(model.variables) for at in range(len(v.values))]


class Oracle:
    def __init__(self, model):
        self.rules = frozenset(model.rules)
        self.rows = [
            (
                p,
                totals(model, p),
                {r for r in model.rules if holds(r.condition, model.variables, p)},
            )
            for p in assignments(model)
        ]

    def fitting(self, demands, rules=None):
        """The totals of each assignment that meets the demands and the rules."""
        rules = self.rules if rules is None else set(rules)
        return [
            sums
            for product, sums, kept in self.rows
            if rules <= kept and all(meets(product, sums, demand) for demand in demands)
        ]

    def losses(self, hard, state):
        """For each product that meets the `hard` demands, what it breaks of a state."""
        return {
            frozenset(d for d in demands_of(state) if not meets(product, sums, d))
            for product, sums, kept in self.rows
            if self.rules <= kept and all(meets(product, sums, demand) for demand in hard)
        }


def meets(product, sums, demand):
    kind, subject, value = demand
    if demand.is_bound:
        return sums[subject] >= value if kind == "min" else sums[subject] <= value
    return (product[subject] == value) == (kind == "choice")
