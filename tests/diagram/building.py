"""Diagrams made without the compiler, in all the shapes that `Diagram` allows."""

import itertools
import random

import numpy as np

from pickwise.compiler.report import Report
from pickwise.diagram.diagram import Diagram
from pickwise.model import Cost, Model, ValueCost, Variable
from pickwise.product import Product
from tests.support.brute_force import holds, solutions


class Builder:
    """Nodes are named ("value", flat), ("constant", row) or by their tuple of edges."""

    def __init__(self, model):
        self.model = model
        self.constants = {(0,) * len(model.costs): 0}
        self.nodes = {}

    def value(self, variable, position):
        return "value", int(self.model.offsets[variable]) + position

    def constant(self, row=None):
        return "constant", self.constants.setdefault(row, len(self.constants)) if row else 0

    def node(self, edges):
        return "inner", self.nodes.setdefault(tuple(edges), len(self.nodes))

    def diagram(self, top):
        values = int(self.model.offsets[-1])
        first = {"value": 0, "constant": values, "inner": values + len(self.constants)}
        nodes = [*self.nodes, ((top, self.constant()),)]
        ends = [[first[kind] + n for kind, n in edge] for edges in nodes for edge in edges]
        left, right = np.array(ends, np.int32).T.copy()
        constants = np.array(list(self.constants), np.int64).reshape(len(self.constants), -1)
        starts = np.cumsum([0, *map(len, nodes)], dtype=np.int32)
        return Diagram(values, constants, starts, left, right)


def enumerated_diagram(model, seed=0):
    """Splits the variables at random, so that both ends of an edge may be large."""
    rng, builder = random.Random(seed), Builder(model)
    extra = len(model.variables)  # the conditional costs ride along as one more column

    def conditional(product):
        return tuple(
            sum(t.amount for t in cost.conditional if holds(t.condition, model.variables, product))
            for cost in model.costs
        )

    def build(columns, rows):
        if len(columns) == 1:
            cells = sorted(cell for (cell,) in rows)
            leaves = [
                builder.constant(c) if columns[0] == extra else builder.value(columns[0], c)
                for c in cells
            ]
            if len(leaves) == 1:
                return leaves[0]
            return builder.node((leaf, builder.constant()) for leaf in leaves)
        cut = rng.randint(1, len(columns) - 1)
        tails, heads = {}, {}
        for row in sorted(rows):
            tails.setdefault(row[:cut], []).append(row[cut:])
        for head, tail in tails.items():
            heads.setdefault(tuple(tail), []).append(head)
        edges = [(build(columns[:cut], h), build(columns[cut:], t)) for t, h in heads.items()]
        return builder.node([tuple(rng.sample(edge, 2)) for edge in edges])

    columns = rng.sample(range(extra + 1), extra + 1)
    rows = [(*product, conditional(product)) for product in solutions(model)]
    return builder.diagram(build(columns, [tuple(row[c] for c in columns) for row in rows]))


def enumerated_product(model, seed=0):
    return Product.from_diagram(model, enumerated_diagram(model, seed), Report("auto"))


def free_model(*costs):
    """No rules. Each cost is a list of amounts for each variable."""
    variables = tuple(
        Variable(f"v{i}", tuple(map(str, range(len(amounts)))), "integer")
        for i, amounts in enumerate(costs[0])
    )
    named = tuple(
        Cost(f"c{i}", per_value=tuple(itertools.starmap(ValueCost, enumerate(map(tuple, cost)))))
        for i, cost in enumerate(costs)
    )
    return Model(variables, (), named)


def free_product(model, balanced=False):
    """The diagram of a model without rules, as a chain or as a balanced tree."""
    builder = Builder(model)
    parts = [
        builder.node((builder.value(i, p), builder.constant()) for p in range(len(v.values)))
        for i, v in enumerate(model.variables)
    ]
    while len(parts) > 1:
        joined = builder.node([(parts.pop(), parts.pop())])
        parts.insert(0 if balanced else len(parts), joined)
    return Product.from_diagram(model, builder.diagram(parts[0]), Report("auto"))
