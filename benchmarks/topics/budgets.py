"""Two bounds at once: every layer of the answer, also for costs that pull against each other."""

import random
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import pickwise
from benchmarks import replay
from benchmarks.baselines.plain_sweep import plain_pass_seconds
from benchmarks.harness import Options, Table, Timing, seconds_for
from pickwise.diagram.graph import Graph
from pickwise.model import Cost, ValueCost
from pickwise.runtime.stop import NEVER
from pickwise.session.layers import LAYERS
from pickwise.session.layers.domains import SentDomains
from pickwise.session.layers.layer import Layer, Subject
from pickwise.session.state import State

SLACKS = (0.0, 0.02, 0.1, 0.3)  # how far the bounds lie beyond a point of the frontier
CLICKS = 5


def run(options: Options) -> Iterator[Table]:
    table = Table(
        "All layers under two bounds",
        [
            *("model", "costs", "frontier points", "frontier ms", "budget ms", "its worst ms"),
            *("all layers ms", "their worst ms", "plain passes"),
            *("lowest adds ms", "at worst ms"),
        ],
        note=f"Medians over the opening state and the first {CLICKS} clicks of seeded sequences, "
        "with empty caches. The bounds lie on the middle of the frontier and up to 30% of each "
        "cost's range beyond it. All layers are domains, costs, count, frontier and budget, as "
        "the dicts that a new client is sent; plain passes are their time in passes over the "
        "edges. The last two columns are what `lowest` adds for a client that asks for it. "
        "Opposed costs are drawn from 0 to the stated width for each value, and add up "
        "to that width plus up to 10% of noise.",
        plot=["all layers ms"],
    )
    sequences = 1 if options.quick else 3
    for name, product in replay.products(options, [replay.MEGANE, replay.RENAULT_MEDIUM]):
        table.rows.append([name, "its own", *_row(product, sequences)])
        if name != "medium":
            for width in (100,) if options.quick else (100, 10_000):
                opposed = _with_opposed_costs(product, width)
                table.rows.append([name, f"opposed, {width:,}", *_row(opposed, 1)])
    yield table


def _with_opposed_costs(product: pickwise.Product, width: int) -> pickwise.Product:
    rng, first, second = random.Random(0), [], []
    for index, variable in enumerate(product.outline.variables):
        amounts = [rng.randint(0, width) for _ in variable.values]
        first.append(ValueCost(index, tuple(amounts)))
        noisy = (width - amount + rng.randint(0, width // 10) for amount in amounts)
        second.append(ValueCost(index, tuple(noisy)))
    costs = (Cost("price", per_value=tuple(first)), Cost("weight", per_value=tuple(second)))
    diagram = replace(product.diagram, constants=product.diagram.constants * 0)
    model = replace(product.outline, costs=costs)
    return pickwise.Product.from_diagram(model, diagram, product.report)


def _row(product: pickwise.Product, sequences: int) -> list[object]:
    seconds, longest = defaultdict(list), 0
    for session in _bounded_sessions(product, sequences):
        longest = max(longest, len(session.frontier()["points"]))
        layers = _layers(replay.uncached(product), session.state)
        for name, layer in layers.items():
            seconds[name].append(seconds_for(layer))
        seconds["all"].append(sum(seconds[name][-1] for name in layers if name != "lowest"))
    frontier, budget, whole = (Timing.of(seconds[name]) for name in ("frontier", "budget", "all"))
    times = (frontier.median, budget.median, budget.worst, whole.median, whole.worst)
    passes = whole.median / plain_pass_seconds(Graph.of(product.diagram))
    lowest = Timing.of(seconds["lowest"])
    return [longest, *(1e3 * t for t in times), passes, 1e3 * lowest.median, 1e3 * lowest.worst]


def _bounded_sessions(product: pickwise.Product, sequences: int) -> Iterator[pickwise.Session]:
    for seed in range(sequences):
        clicks = replay.click_sequence(product, seed, CLICKS)
        for made in range(len(clicks) + 1):
            session = product.session({"choices": dict(clicks[:made])})
            frontier, ranges = session.frontier(), session.costs()
            middle = frontier["points"][len(frontier["points"]) // 2]
            for slack in SLACKS:
                for cost, total in zip(frontier["costs"], middle, strict=True):
                    room = ranges[cost]["max"] - ranges[cost]["min"]
                    session.bound(cost, max=total + slack * room)
                yield session


def _layers(session: pickwise.Session, state: State) -> dict[str, Callable[[], object]]:
    space = session.space

    def send(layer: Layer[Any]) -> None:
        for stage in layer.stages(Subject(space, state), NEVER):
            if stage.note:
                raise AssertionError(stage.note)
            layer.delta(stage.result)

    return {
        "domains": lambda: SentDomains(space.naming).delta(space.valid(state, NEVER)),
        **{layer.name: partial(send, layer(space, space.naming)) for layer in LAYERS},
    }
