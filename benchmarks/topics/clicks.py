"""A click through the Python API, beside incremental CaDiCaL."""

import time
from collections.abc import Iterator

import pickwise
from benchmarks import replay
from benchmarks.baselines.plain_sat import PlainLoop
from benchmarks.harness import Options, Table, Timing
from benchmarks.topics.rival import HARD
from pickwise.session.state import State

OTHERS = (replay.MEGANE, replay.RENAULT_BIG, ("features/automotive01.dimacs",))
CLICKS = 10


def run(options: Options) -> Iterator[Table]:
    table = Table(
        "A click: set, then domains",
        ["model", "edges", "ms", "worst ms", "CaDiCaL ms", "its worst ms", "times faster"],
        note=f"Medians over the first {CLICKS} clicks of seeded sequences, with empty caches. "
        "Later clicks are quicker for both. The answers are compared after every click; the "
        "solver is not charged for encoding the model or for naming the values.",
        plot=["ms", "CaDiCaL ms"],
    )
    mercedes = sorted(options.models.glob("mercedes/*.cnf")) if options.models else []
    mercedes = [path for path in mercedes if path.stem not in HARD]
    for name, product in replay.products(options, [*OTHERS, *([str(p)] for p in mercedes)]):
        ours, theirs = _race(product, sequences=1 if options.quick else 3)
        times = (1e3 * seconds for side in (ours, theirs) for seconds in (side.median, side.worst))
        table.rows.append([name, product.diagram.edge_count, *times, theirs.median / ours.median])
    yield table


def _race(product: pickwise.Product, sequences: int) -> tuple[Timing, Timing]:
    """Each side runs a whole sequence at a time, so that neither empties the other's CPU cache."""
    loop, ours, theirs = PlainLoop(product.model), [], []
    loop.valid_values(State().allowed(product.outline))  # it learns from the opening state too
    for seed in range(sequences):
        clicks = replay.click_sequence(product, seed, CLICKS)
        session, states = replay.uncached(product), []
        kept = {"domains": session.domains()}  # until the next is there, as a program keeps it
        for click in clicks:
            start = time.perf_counter()
            session.set(*click)
            kept["domains"] = session.domains()
            ours.append(time.perf_counter() - start)
            states.append(session.snapshot())
        for snapshot in states:
            allowed = snapshot.state.allowed(product.outline)
            start = time.perf_counter()
            valid = loop.valid_values(allowed)
            theirs.append(time.perf_counter() - start)
            if product.space.naming.domains(valid) != snapshot.domains():
                raise AssertionError(f"the answers differ after {snapshot.to_data()}")
    return Timing.of(ours), Timing.of(theirs)
