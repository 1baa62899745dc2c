"""Tables as circuits. Rows share their beginnings and their endings, in a layered diagram."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pickwise.logic.circuit import FALSE, TRUE, Circuit
from pickwise.logic.sums import Selectors
from pickwise.model import ANY, Expr, Op, Table

# A forbidden row is one clause with no new variable, so only many rows gain from sharing.
MOST_PLAIN_ROWS = 200
# Fewer alternatives are multiplied out more cheaply than a table's diagram is built.
FEWEST_TERMS_OF_A_TABLE = 8


class Edge(NamedTuple):
    source: int
    target: int
    positions: Sequence[int]


def table_node(circuit: Circuit, table: Table, values: Sequence[Selectors], demanded: bool) -> int:
    """The node for a table. One that is `demanded` also gets clauses that speed propagation."""
    columns = [values[variable] for variable in table.scope]
    if not len(table.rows) or not columns:
        return TRUE if bool(len(table.rows)) == table.allowed else FALSE
    if len(table.rows) <= (2 if table.allowed else MOST_PLAIN_ROWS):
        matched = circuit.any_of(_row_node(circuit, row, columns) for row in table.rows.tolist())
    elif len(columns) <= 2:
        matched = _pairs_node(circuit, table.rows, columns, both_ways=demanded and table.allowed)
    else:
        matched = _paths_node(circuit, table.rows, columns, supports=demanded and table.allowed)
    return matched if table.allowed else -matched


def as_table(root: Expr) -> Table | None:
    """The table that a long disjunction of conjunctions of `x == a` spells out, if it is one."""
    if root.op is not Op.OR or len(root.args) < FEWEST_TERMS_OF_A_TABLE:
        return None
    rows = []
    for term in root.args:
        if term.op is not Op.AND:
            return None
        row = {a.number: min(a.positions) for a in term.args if len(a.positions) == 1}
        if len(row) != len(term.args):
            return None
        rows.append(row)
    scope = tuple(dict.fromkeys(variable for row in rows for variable in row))
    if not scope or 2 * sum(map(len, rows)) < len(rows) * len(scope):
        return None
    return Table(scope, np.array([[row.get(v, ANY) for v in scope] for row in rows], np.int32))


def _row_node(circuit: Circuit, row: Sequence[int], columns: Sequence[Selectors]) -> int:
    return circuit.all_of(nodes[at] for nodes, at in zip(columns, row, strict=True) if at != ANY)


def _cells_node(circuit: Circuit, column: Selectors, positions: Sequence[int]) -> int:
    return TRUE if ANY in positions else circuit.one_of(column, set(positions))


def _pairs_node(
    circuit: Circuit, rows: NDArray[np.int32], columns: Sequence[Selectors], both_ways: bool
) -> int:
    """Each value of the first column implies its partners in the last."""
    partners: defaultdict[int, list[int]] = defaultdict(list)
    for first, last in rows[:, [0, -1]].tolist():
        partners[first].append(last)
    cases = [partners[at] + partners[ANY] for at in range(len(columns[0]))]
    if len(columns) == 1:
        return _cells_node(circuit, columns[0], rows[:, 0].tolist())
    node = circuit.select(columns[0], [_cells_node(circuit, columns[1], case) for case in cases])
    if both_ways:
        return circuit.all_of((node, _pairs_node(circuit, rows[:, ::-1], columns[::-1], False)))
    return node


def _paths_node(
    circuit: Circuit, rows: NDArray[np.int32], columns: Sequence[Selectors], supports: bool
) -> int:
    """A gate for each node and edge says that the product's path gets there.

    With the supports, unit propagation removes every value that has no row left
    (Abío, Gange, Mayer-Eichberger and Stuckey 2016).
    """
    order = sorted(range(len(columns)), key=lambda column: len(columns[column]))
    one_path = not (rows == ANY).any()
    reached, implied = {0: TRUE}, []
    for column, edges in zip((columns[c] for c in order), _layers(rows[:, order]), strict=True):
        into, out_of, using = defaultdict(list), defaultdict(list), defaultdict(list)
        for source, target, positions in edges:
            cells = circuit.keep(_cells_node(circuit, column, positions))
            taken = circuit.keep(circuit.all_of((reached[source], cells)))
            into[target].append(taken)
            out_of[source].append(taken)
            for position in positions:
                using[position].append(taken)
        if supports and ANY not in using:
            implied += [circuit.any_of((-value, *using[at])) for at, value in enumerate(column)]
        if supports and one_path:
            implied += [circuit.any_of((-reached[node], *out)) for node, out in out_of.items()]
        reached = {node: circuit.keep(circuit.any_of(ways)) for node, ways in into.items()}
    return circuit.all_of((reached[0], *implied))


def _layers(rows: NDArray[np.int32]) -> list[list[Edge]]:
    """The edges for each column, of the trie of the rows with equal subtrees merged."""
    rows = rows[np.lexsort(rows.T[::-1])]
    # fresh[r, c]: row r differs from the row above within its first c cells.
    fresh = np.zeros((len(rows), rows.shape[1] + 1), np.bool_)
    fresh[0] = True
    fresh[1:, 1:] = np.logical_or.accumulate(rows[1:] != rows[:-1], axis=1)
    targets = np.zeros(np.count_nonzero(fresh[:, -1]), np.int32)
    layers = []
    for column in reversed(range(rows.shape[1])):
        branches = fresh[:, column + 1]
        pairs = np.column_stack((rows[branches, column], targets)).tobytes()
        starts = (np.flatnonzero(fresh[branches, column]) * 2 * rows.itemsize).tolist()
        nodes: dict[bytes, int] = {}
        spans = zip(starts, [*starts[1:], len(pairs)], strict=True)
        targets = np.array([nodes.setdefault(pairs[a:b], len(nodes)) for a, b in spans], np.int32)
        layers.append([edge for key, node in nodes.items() for edge in _edges(node, key)])
    return layers[::-1]


def _edges(source: int, pairs: bytes) -> Iterator[Edge]:
    positions = defaultdict(list)
    for position, target in np.frombuffer(pairs, np.int32).reshape(-1, 2).tolist():
        positions[target].append(position)
    return (Edge(source, target, at) for target, at in positions.items())
