"""Compiles the variables that nothing mentions, which takes no search and no kernel."""

import numpy as np

from pickwise.compiler.problem.parts import CompiledPart, Part
from pickwise.diagram.diagram import Diagram


def compile_free(part: Part) -> CompiledPart:
    """A node for any value of each variable, and a balanced tree that joins them."""
    unit, count = sum(part.sizes), len(part.sizes)
    # Join `i` takes nodes `2 * i` and `2 * i + 1`, counted from the first inner node.
    pairs = unit + 1 + np.arange(2 * (count - 1))
    diagram = Diagram(
        value_count=unit,
        constants=np.zeros((1, len(part.model.costs)), np.int64),
        starts=np.cumsum([0, *part.sizes, *[1] * (count - 1)], dtype=np.int32),
        left=np.concatenate([np.arange(unit), pairs[::2]], dtype=np.int32),
        right=np.concatenate([np.full(unit, unit), pairs[1::2]], dtype=np.int32),
    )
    return CompiledPart(diagram, part.meanings)
