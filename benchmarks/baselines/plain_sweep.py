"""The yardstick for kernels: one plain pass over the edges, on the same machine in the same run."""

import numpy as np

from benchmarks.harness import measure
from pickwise.diagram.extremes import INFINITY
from pickwise.diagram.graph import Amounts, Graph, Steps
from pickwise.runtime.kernel import kernel


def plain_pass_seconds(graph: Graph) -> float:
    lowest = np.ones(graph.node_count, np.int64)
    return measure(lambda: _lowest_totals(graph.edges, len(graph.leaves), lowest), 200).median


@kernel
def _lowest_totals(edges: Steps, leaf_count: int, lowest: Amounts) -> None:
    lowest[leaf_count:] = INFINITY
    for e in range(len(edges)):
        parent = edges[e, 0]
        lowest[parent] = min(lowest[parent], lowest[edges[e, 1]] + lowest[edges[e, 2]])
