"""Has Numba compile the compiler's kernels, so that the first real model does not wait."""

import numpy as np

from pickwise.compiler.options import STRATEGIES, CompileOptions
from pickwise.compiler.pipeline import compile_diagram
from pickwise.compiler.routes.numeric.joining import NumberTest, joined
from pickwise.diagram.graph import Graph
from pickwise.diagram.validate import find_fault
from pickwise.model import ConditionalCost, Cost, Model, Rule, Variable
from pickwise.model.expressions import all_of, any_of, literal


def warm_up() -> None:
    first, second = literal(0), literal(1)
    pack = Cost("price", conditional=(ConditionalCost(all_of([first, second]), 1),))
    model = Model((Variable("a"), Variable("b")), (Rule(any_of([first, second])),), (pack,))
    for strategy in STRATEGIES:
        diagram, _ = compile_diagram(model, CompileOptions(strategy))
    find_fault(diagram, model)  # as loading a `.pkw` does
    edges = np.array([[7, 0, 2], [7, 1, 3]])  # two tests that agree, a unit and two states
    tests = [NumberTest(range(at, at + 2), np.arange(2)) for at in (0, 2)]
    joined(Graph.trimmed(edges, np.ones(7, np.bool_), 8), tests, range(5, 7), 4, 100)
