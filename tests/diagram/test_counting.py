import math

import numpy as np
import pytest

from pickwise.diagram import counting
from pickwise.diagram.graph import Graph
from pickwise.diagram.work import Work, WorkLimits
from pickwise.runtime.stop import NEVER


def free_variables(sizes):
    unit = sum(sizes)
    parents = unit + 1 + np.repeat(np.arange(len(sizes)), sizes)
    edges = np.column_stack((parents, np.arange(unit), parents - 1))
    return Graph.trimmed(edges, np.ones(unit + 1, bool), unit + 1 + len(sizes))


@pytest.mark.parametrize("count", range(20, 62, 3))
def test_counts_are_exact_as_doubles_with_remainders_and_in_limbs(count):
    sizes = [3 + 2 * (at % 3) for at in range(count)]
    graph, work, total = free_variables(sizes), Work(WorkLimits(), NEVER), math.prod(sizes)
    assert counting.count(graph, work) == total
    each = [total // size for size in sizes for _ in range(size)]
    assert counting.value_counts(graph, sum(sizes), work) == each
