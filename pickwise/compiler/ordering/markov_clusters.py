"""The Markov cluster algorithm, MCL (van Dongen 2000), on sparse columns."""

import numpy as np
from numpy.typing import NDArray

from pickwise.compiler.problem.graph import ConstraintGraph
from pickwise.compiler.problem.parts import connected_sets
from pickwise.compiler.storage.pool import Words
from pickwise.runtime.kernel import kernel

INFLATION = 5.0  # as in Narodytska and Walsh 2007; a high one gives many small clusters
# Two prunings keep the columns sparse, as van Dongen's own program does.
_NEGLIGIBLE = 1e-4  # of a column's largest entry; the next inflation would wipe it out anyway
_MAX_ENTRIES = 500  # in a column, so that memory is linear in the variables
_MAX_ROUNDS = 60  # flows settle much sooner; this ends the rare ones that oscillate

Flows = NDArray[np.float64]


def markov_clusters(graph: ConstraintGraph, inflation: float = INFLATION) -> list[list[int]]:
    """Clusters of vertices within which a random walk tends to stay."""
    nodes = list(graph)
    index = {node: at for at, node in enumerate(nodes)}
    row_list: list[int] = []
    flow_list: list[float] = []
    start_list = [0]
    for node, neighbours in graph.items():
        weights = list(neighbours.values())
        weights.append(max(weights, default=1))  # a loop as heavy as the heaviest edge
        total = sum(weights)
        row_list += [*(index[neighbour] for neighbour in neighbours), index[node]]
        flow_list += [weight / total for weight in weights]
        start_list.append(len(row_list))
    starts, rows = np.array(start_list, np.int64), np.array(row_list, np.int64)
    flows = np.array(flow_list, np.float64)

    for _ in range(_MAX_ROUNDS):
        before = flows
        starts, rows, flows = _expand_and_inflate(starts, rows, flows, inflation)
        if len(before) == len(flows) and np.allclose(before, flows, atol=1e-9):
            break
    # Each node joins the attractor that gets most of its flow, and attractors join each other.
    links = []
    for column in range(len(nodes)):
        span = slice(starts[column], starts[column + 1])
        attractors = rows[span].tolist()
        is_attractor = column in attractors
        links.append(
            [column, *attractors] if is_attractor else [column, attractors[flows[span].argmax()]]
        )
    return [[nodes[at] for at in cluster] for cluster in connected_sets(len(nodes), links)]


@kernel
def _expand_and_inflate(
    starts: Words, rows: Words, flows: Flows, inflation: float
) -> tuple[Words, Words, Flows]:
    """One round: square the matrix, raise each entry to a power, prune and normalise."""
    size = len(starts) - 1
    new_starts = np.zeros(size + 1, np.int64)
    new_rows = np.empty(size * min(size, _MAX_ENTRIES), np.int64)
    new_flows = np.empty(len(new_rows))
    column_flows, touched = np.zeros(size), np.empty(size, np.int64)
    for column in range(size):
        count, largest = 0, 0.0
        for first in range(starts[column], starts[column + 1]):
            for second in range(starts[rows[first]], starts[rows[first] + 1]):
                row = rows[second]
                if column_flows[row] == 0:
                    touched[count] = row
                    count += 1
                column_flows[row] += flows[first] * flows[second]
                largest = max(largest, column_flows[row])
        end, total = new_starts[column], 0.0
        for pass_floor in (1.0, _NEGLIGIBLE):  # the largest entries go first, so they always fit
            for row in touched[:count]:
                flow = (column_flows[row] / largest) ** inflation
                if flow >= pass_floor and end - new_starts[column] < _MAX_ENTRIES:
                    new_rows[end], new_flows[end], column_flows[row] = row, flow, 0
                    end, total = end + 1, total + flow
        for at in range(new_starts[column], end):
            new_flows[at] /= total
        for row in touched[:count]:
            column_flows[row] = 0
        new_starts[column + 1] = end
    return new_starts, new_rows[: new_starts[-1]].copy(), new_flows[: new_starts[-1]].copy()
