"""A session's answers by enumeration, and random states to ask about."""

import random
from dataclasses import dataclass, replace

from hypothesis import strategies as st

import pickwise
from pickwise.model import Model
from pickwise.session.state import State
from tests.diagram.building import enumerated_product, free_model, free_product
from tests.support.brute_force import solutions, totals
from tests.support.random_models import random_model


@dataclass
class Reference:
    model: Model
    rows: dict  # each product's totals

    @classmethod
    def of(cls, model):
        return cls(model, {product: totals(model, product) for product in solutions(model)})

    def agreeing(self, state):
        return self._where(
            lambda product, _: (
                all(product[v] == p for v, p in state.choices)
                and all(product[v] != p for v, p in state.excluded)
            )
        )

    def within(self, state):
        return self.agreeing(state)._where(
            lambda _, sums: all(
                (low is None or low <= sums[cost]) and (high is None or sums[cost] <= high)
                for cost, low, high in state.bounds
            )
        )

    def _where(self, test):
        return replace(self, rows={p: sums for p, sums in self.rows.items() if test(p, sums)})

    def by_value(self, summarise):
        """`summarise` gets the rows with each value that occurs."""
        answer = {}
        for index, variable in enumerate(self.model.variables):
            groups = {}
            for product, sums in self.rows.items():
                groups.setdefault(product[index], {})[product] = sums
            answer[variable.name] = {
                variable.values[position]: summarise(groups[position])
                for position in sorted(groups)
            }
        return answer

    def domains(self):
        return {name: list(values) for name, values in self.by_value(len).items()}

    def costs(self):
        answer = {}
        for index, cost in enumerate(self.model.costs):

            def extremes(rows, index=index, cost=cost):
                column = [sums[index] for sums in rows.values()]
                return [cost.to_number(min(column)), cost.to_number(max(column))]

            low, high = extremes(self.rows)
            answer[cost.name] = {"min": low, "max": high, "values": self.by_value(extremes)}
        return answer

    def lowest(self):
        return {
            name: {
                "min": cost["min"],
                "values": {
                    variable: {value: low for value, (low, _) in spans.items()}
                    for variable, spans in cost["values"].items()
                },
            }
            for name, cost in self.costs().items()
        }

    def frontier(self, first=0, second=1):
        points = []
        for x, y in sorted({(sums[first], sums[second]) for sums in self.rows.values()}):
            if not points or y < points[-1][1]:
                points.append((x, y))
        costs = self.model.costs
        return [[costs[first].to_number(x), costs[second].to_number(y)] for x, y in points]

    def product_of(self, configuration):
        """Fails unless the configuration is one of the rows, with its true totals."""
        product = tuple(v.positions[configuration.choices[v.name]] for v in self.model.variables)
        sums = zip(self.model.costs, self.rows[product], strict=True)
        assert configuration.costs == {cost.name: cost.to_number(total) for cost, total in sums}
        return product


def random_picks(rng, reference):
    """Choices and exclusions that leave some product."""
    kept, state = rng.choice(list(reference.rows)), State()
    for index, variable in enumerate(reference.model.variables):
        position = rng.randrange(len(variable.values))
        if rng.random() < 0.1:
            state = state.with_choice(index, kept[index])
        elif rng.random() < 0.2 and position != kept[index]:
            state = state.with_exclusion(index, position)
    return state


def random_bounds(rng, reference, state):
    """Maxima, minima and ranges, close to real totals. They may leave no product."""
    rows = list(reference.agreeing(state).rows.values())
    anchor = rng.choice(rows)
    for cost in range(len(anchor)):
        near = anchor[cost] + rng.choice([0, 0, 0, 0, -1, 1, 3])
        other = rng.choice(rows)[cost]
        narrow = (near - rng.randint(0, 2), near + rng.randint(0, 2))
        sides = [(None, near), (None, near), (near, None), narrow, sorted((near, other))]
        if rng.random() < 0.9:
            state = state.with_bound(cost, *rng.choice(sides))
    return state


def dense_case(rng, costs):
    """Many products with opposed costs, where cheap tests do not settle the answer."""
    scale = rng.choice([12, 60, 5000])
    first = [[rng.randint(-3, scale) for _ in range(rng.randint(2, 3))] for _ in range(6)]
    others = [
        [[rng.randint(0, scale // 3) - amount for amount in amounts] for amounts in first]
        for _ in range(costs - 1)
    ]
    model = free_model(first, *others)
    return model, free_product(model, balanced=rng.random() < 0.5)


@dataclass(repr=False)
class Case:
    seed: int
    rng: random.Random
    product: pickwise.Product
    reference: Reference
    state: State

    def __repr__(self):
        return f"<seed {self.seed}: {self.state}>"

    @property
    def model(self):
        return self.reference.model

    def session(self):
        return self.product.session(self.state.to_data(self.model))


def random_case(seed, costs=2, bounded=False, feasible=True):
    rng = random.Random(seed)
    if costs and rng.random() < 0.5:
        model, product = dense_case(rng, costs)
    else:
        model = random_model(seed, costs=costs, solvable=True)
        product = enumerated_product(model, seed)
    reference = Reference.of(model)
    state = picks = random_picks(rng, reference)
    while bounded:
        state = random_bounds(rng, reference, picks)
        bounded = feasible and not reference.within(state).rows
    return Case(seed, rng, product, reference, state)


def cases(**traits):
    return st.integers(0, 2**32).map(lambda seed: random_case(seed, **traits))
