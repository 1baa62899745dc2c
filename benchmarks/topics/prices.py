"""Every value's price range, beside a plain pass over the edges and beside CP-SAT."""

import random
import time
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import pickwise
from benchmarks import replay
from benchmarks.baselines.plain_cp_sat import CheapestBySolver
from benchmarks.baselines.plain_sweep import plain_pass_seconds
from benchmarks.harness import Options, Table, Timing, measure, seconds_for
from pickwise.diagram.engine import leaf_amounts
from pickwise.diagram.extremes import inside_extremes, outside_extremes
from pickwise.diagram.graph import Graph
from pickwise.runtime.stop import NEVER
from pickwise.session.state import State

PRICED = (
    replay.MEGANE,
    replay.RENAULT_MEDIUM,
    replay.RENAULT_BIG,
    ("features/pc-richmond.featureide.xml",),
)


def run(options: Options) -> Iterator[Table]:
    labels = Table(
        "One-cost labels, with nothing chosen",
        [
            *("model", "edges", "ms", "ns an edge", "plain pass ms", "ratio"),
            *("all costs ms", "as dicts ms"),
        ],
        note="The labels are every node's lowest and highest total, upward and downward. The "
        "plain pass finds only the lowest, upward. The last two columns are the domains and every "
        "value's range for all costs, with empty caches: as arrays, and from `domains()` and "
        "`costs()`.",
    )
    for name, product in replay.products(options, PRICED):
        labels.rows.append([name, *_label_row(product)])
    yield labels
    yield _beside_cp_sat(options)


def _label_row(product: pickwise.Product) -> list[object]:
    graph, amounts = Graph.of(product.diagram), leaf_amounts(product.diagram, product.outline)[0]
    seconds = measure(lambda: outside_extremes(graph, inside_extremes(graph, amounts)), 200).median
    plain, edges = plain_pass_seconds(graph), len(graph.edges)
    arrays = _first_answer(product, lambda session: session.space.cost_ranges(State(), NEVER))
    dicts = _first_answer(product, lambda session: (session.domains(), session.costs()))
    own = [edges, 1e3 * seconds, 1e9 * seconds / edges, 1e3 * plain, seconds / plain]
    return [*own, 1e3 * arrays, 1e3 * dicts]


def _first_answer(product: pickwise.Product, ask: Callable[[pickwise.Session], object]) -> float:
    sessions = (replay.uncached(product) for _ in range(25))
    return Timing.of([seconds_for(partial(ask, session)) for session in sessions]).median


def _beside_cp_sat(options: Options) -> Table:
    cut_off = 3.0 if options.quick else 30.0
    table = Table(
        "The cheapest price of every value",
        ["model", "values", "ms", "CP-SAT solved", "in s", "times faster, at least"],
        note=f"CP-SAT gets one solve for each value, in random order, and is cut off after "
        f"{cut_off:g} s in all. The ratio counts only the time it was given. Ours is `costs()`, "
        "which also finds the dearest prices, for every cost. Each proven price is compared.",
    )
    for name, product in replay.products(options, [replay.MEGANE]):
        ours = _first_answer(product, pickwise.Session.costs)
        ranges = product.space.cost_ranges(State(), NEVER)
        values = np.flatnonzero(ranges.valid).tolist()
        random.Random(0).shuffle(values)
        solver, solved, start = CheapestBySolver(product.model), 0, time.perf_counter()
        for value in values:
            price = solver.cheapest_with(value, max(0.0, start + cut_off - time.perf_counter()))
            if price is None:
                break
            if price != ranges.values[0, value, 0]:
                raise AssertionError(f"the cheapest prices of value {value} in {name} differ")
            solved += 1
        theirs = time.perf_counter() - start
        table.rows.append([name, len(values), 1e3 * ours, solved, theirs, theirs / ours])
    return table
