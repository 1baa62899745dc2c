"""Has Numba compile the compiler's kernels, so that the first real model does not wait."""

from pickwise.compiler.options import STRATEGIES, CompileOptions
from pickwise.compiler.pipeline import compile_diagram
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
