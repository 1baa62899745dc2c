"""Compiles a part through one BDD: encode, conjoin, extract, put costs on edges, factor."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pickwise.compiler.monitor import Monitor
from pickwise.compiler.problem.cnf import no_solution
from pickwise.compiler.problem.parts import CompiledPart, Part, bits_for
from pickwise.compiler.routes.bdd.backends import is_out_of_room, open_backend
from pickwise.compiler.routes.bdd.conditions import ConditionEncoder
from pickwise.compiler.routes.bdd.conjoin import in_pairs, one_by_one
from pickwise.compiler.routes.bdd.extract import extract
from pickwise.compiler.routes.bdd.log_encoding import LogEncoding
from pickwise.compiler.routes.bdd.sifting import Sifter, ThriftySifter
from pickwise.compiler.routes.mdd.expand import expand
from pickwise.compiler.routes.mdd.factor import factor
from pickwise.compiler.routes.mdd.mdd import FALSE_NODE, Mdd
from pickwise.compiler.routes.mdd.push import push
from pickwise.compiler.storage.allowance import Allowance, OverAllowanceError, nodes_within
from pickwise.compiler.storage.pool import Words

# An MDD edge takes a fraction of a BDD node's memory, and long domains have many for each node.
_MDD_EDGES_PER_NODE = 10
_DIAGRAM_EDGES_PER_NODE = 2  # as a BDD node has


@dataclass(frozen=True)
class Recipe:
    """How to build one BDD."""

    order: Sequence[int]
    backend: str
    sifts: bool
    groups: Sequence[Sequence[int]] = ()  # runs of the order that sift as one
    sequence: Sequence[int] | None = None  # the paper's order of rules; None: in pairs


def compile_by_bdd(
    part: Part, recipe: Recipe, allowance: Allowance, monitor: Monitor
) -> CompiledPart:
    """Compile a part by a recipe, or raise `OverAllowanceError`."""
    node_room = allowance.nodes
    try:
        mdd, roots = _build_mdd(part, recipe, allowance, monitor)
    except Exception as error:
        if not is_out_of_room(error):
            raise
        mdd = None  # raising in here would keep the BDD alive, by way of the traceback
    if mdd is None:
        raise OverAllowanceError
    root, *conditions = roots.tolist()
    if root == FALSE_NODE:
        raise no_solution()

    costs = part.model.costs
    always = np.zeros(0, np.int64)
    if conditions:
        amounts = [(at, term.amount) for at, cost in enumerate(costs) for term in cost.conditional]
        terms = [(node, *amount) for node, amount in zip(conditions, amounts, strict=True)]
        with monitor.phase("expand costs"):
            mdd, root, always = expand(mdd, root, terms, len(costs), node_room)
            mdd, root, lifted = push(mdd, root)
            always += lifted
    with monitor.phase("factor"):
        offsets = part.model.offsets.astype(np.int64)
        diagram = factor(mdd, root, always, offsets, _DIAGRAM_EDGES_PER_NODE * node_room)
        return CompiledPart(diagram, part.meanings)


def _build_mdd(
    part: Part, recipe: Recipe, allowance: Allowance, monitor: Monitor
) -> tuple[Mdd, Words]:
    """Build the BDD and extract its MDD, with roots for the rules and for each conditional cost."""
    model = part.model
    backend = open_backend(recipe.backend, sum(map(bits_for, part.sizes)), allowance.nodes)
    encoding = LogEncoding(backend, part.sizes, recipe.order)
    blocks = [encoding.bits[variable] for variable in recipe.order]
    runs = [range(encoding.bits[g[0]].start, encoding.bits[g[-1]].stop) for g in recipe.groups]
    backend.keep_together((span.start, len(span)) for span in dict.fromkeys(runs + blocks))
    check_allowance = allowance.start_clock()

    def check() -> None:
        monitor.check_time()
        check_allowance()
        backend.collect()

    encoder = ConditionEncoder(model, encoding, check)

    with monitor.phase("conjoin"):
        # Built first, the costs' conditions have a say in every sift.
        conditions = list(map(encoder.encode, part.conditions[len(model.rules) :]))
        sifter: Sifter
        if recipe.sequence is None:
            conjoin, sifter = in_pairs, ThriftySifter(backend, monitor, recipe.sifts)
            levels = [sorted(map(encoding.level_of, scope)) for scope in part.rule_scopes]
            sequence: Sequence[int] = sorted(range(len(levels)), key=levels.__getitem__)
        else:
            conjoin, sifter = one_by_one, Sifter(backend, monitor, recipe.sifts)
            sequence = recipe.sequence
        rules = conjoin(
            lambda index: encoder.encode(model.rules[index].condition),
            sequence,
            backend.true,
            sifter,
        )
        sifter.finish(rules, len(sequence))
    with monitor.phase("extract"):
        most_edges = _DIAGRAM_EDGES_PER_NODE * nodes_within(monitor.options.memory_limit)
        edge_room = min(_MDD_EDGES_PER_NODE * allowance.nodes, most_edges)
        return extract(encoding, [rules, *conditions], edge_room)
