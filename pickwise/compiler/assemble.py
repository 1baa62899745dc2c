"""Joins the compiled parts into one diagram over the user's own values."""

from collections.abc import Sequence

import numpy as np

from pickwise.compiler.problem.parts import CompiledPart, Meaning
from pickwise.compiler.storage.builder import (
    Builder,
    InnerNodes,
    all_of,
    constant,
    finish,
    graft,
    new_builder,
)
from pickwise.diagram.diagram import Diagram
from pickwise.model import Model


def assemble(model: Model, parts: Sequence[CompiledPart], settled: Meaning = ()) -> Diagram:
    """Join compiled parts into one diagram. `settled` holds the leaves that all products share."""
    builder = new_builder(int(model.offsets[-1]), len(model.costs), _room(model, parts, settled))
    roots = [_graft_part(builder, compiled) for compiled in parts]
    return finish(builder, _combine(builder, [_node_for(builder, settled), *roots]))


def _room(model: Model, parts: Sequence[CompiledPart], settled: Meaning) -> int:
    """The most words that assembling can need: one for each edge or join, and the amounts."""
    meanings = [settled, *(meaning for part in parts for meaning in part.meanings)]
    edges = sum(part.diagram.edge_count + 1 for part in parts) + sum(map(len, meanings)) + 1
    constants = sum(len(part.diagram.constants) for part in parts)
    constants += sum(any(isinstance(leaf, tuple) for leaf in meaning) for meaning in meanings)
    return edges + constants * (len(model.costs) + 1)


def _graft_part(builder: Builder, compiled: CompiledPart) -> int:
    diagram = compiled.diagram
    leaves = [_node_for(builder, meaning) for meaning in compiled.meanings]
    leaves += [builder.unit, *(constant(builder, amounts) for amounts in diagram.constants[1:])]
    nodes = np.empty(diagram.node_count, np.int64)
    nodes[: len(leaves)] = leaves
    return graft(builder, nodes, InnerNodes(diagram.starts, diagram.left, diagram.right))


def _node_for(builder: Builder, meaning: Meaning) -> int:
    """The node that joins all values and amounts of a meaning."""
    values = sorted(leaf for leaf in meaning if isinstance(leaf, int))
    if len(values) == len(meaning) == 1:
        return values[0]
    factors = [value << 32 | value for value in values]
    if amounts := [leaf for leaf in meaning if isinstance(leaf, tuple)]:
        factors.append(builder.unit << 32 | constant(builder, np.sum(amounts, 0, np.int64)))
    return all_of(builder, np.array(factors, np.int64), len(factors))


def _combine(builder: Builder, nodes: list[int]) -> int:
    factors = [key << 32 | node for key, node in enumerate(nodes)]
    return all_of(builder, np.array(factors, np.int64), len(factors))
