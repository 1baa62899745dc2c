"""The search engine beside a plain SAT loop, and the time that explanations and repairs take."""

import random
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TypeVar

import numpy as np
import pickwise_examples

import pickwise
from benchmarks.baselines.plain_sat import PlainLoop
from benchmarks.harness import Options, Table, Timing, compiled
from pickwise.search.engine import SearchEngine, warm_up
from pickwise.session.session import Session

T = TypeVar("T")

SEARCHED = (
    "mercedes/C210_FVF.cnf",
    "mercedes/C211_FS.cnf",
    "renault/megane.xml",
    "features/automotive01.dimacs",
)
TOO_LARGE_FOR_THE_LOOP = ("features/linux-2.6.33.3.uvl", "features/automotive02_v4.uvl")
EXPLAINED = (("renault/megane.xml", "renault/megane-costs.csv"), ("mercedes/C211_FS.cnf",))


def run(options: Options) -> Iterator[Table]:
    yield searching(options)
    yield explaining(options)


def searching(options: Options) -> Table:
    table = Table(
        "Valid domains by search",
        ["model", "first ms", "click ms", "worst ms", "plain loop ms", "its worst ms", "ratio"],
        note="The first answer includes starting the solver's process and encoding the model. "
        "Clicks are medians of the same seeded choices, and both sides' answers are compared.",
    )
    warm_up()
    paths = [(_example(), True)]
    if options.models:
        paths += [
            (options.models / name, True) for name in SEARCHED[: 1 if options.quick else None]
        ]
    if options.models and not options.quick:
        paths += [(options.models / name, False) for name in TOO_LARGE_FOR_THE_LOOP]
    for path, compared in paths:
        table.rows.append(_search_row(path, compared, 5 if options.quick else 20))
    return table


def _search_row(path: Path, compared: bool, clicks: int) -> list[object]:
    model, rng = pickwise.read_model(path), random.Random(1)
    engine, loop = SearchEngine(model), PlainLoop(model) if compared else None
    allowed = np.ones(model.offsets[-1], np.bool_)
    ours: list[float] = []
    plain: list[float] = []
    for _ in range(clicks + 1):
        valid = _timed(ours, partial(engine.valid_values, allowed))
        if loop and (_timed(plain, partial(loop.valid_values, allowed)) != valid).any():
            raise AssertionError(f"the answers on {path.name} differ")
        undecided = np.flatnonzero(np.add.reduceat(valid, model.offsets[:-1], dtype=int) > 1)
        if not len(undecided):
            break
        start, end = model.offsets[(variable := rng.choice(undecided)) : variable + 2]
        allowed[start:end] = False
        allowed[start + rng.choice(np.flatnonzero(valid[start:end]))] = True
    engine.close()
    row = [path.stem, round(ours[0] * 1000), *_cells(ours[1:])]
    if not loop:
        return [*row, "", "", ""]
    ratio = Timing.of(plain[1:]).median / Timing.of(ours[1:]).median
    return [*row, *_cells(plain[1:]), round(ratio, 1)]


def explaining(options: Options) -> Table:
    table = Table(
        "Explanations and repairs, from a .pkw",
        [
            "model",
            "value",
            "demands ms",
            "their worst ms",
            "with rules ms",
            "worst ms",
            "minimal",
            "repairs ms",
            "its worst ms",
        ],
        note="Seeded refused values after 3, 10 and 40 choices, once the solver is warm. "
        "The budget lies a tenth of the way from the lowest total to the highest.",
    )
    files: list[tuple[Path, ...]] = [(_example(),)]
    if options.models and not options.quick:
        files += [tuple(options.models / name for name in names) for names in EXPLAINED]
    for paths in files:
        product = pickwise.load(compiled(*paths))
        product.space.reasons.warm_up()
        for bounded in (False, True) if product.outline.costs else (False,):
            asked = 2 if options.quick else 3 if bounded else 10
            table.rows.append([paths[0].stem, *_explain_row(product.session(), bounded, asked)])
    return table


def _explain_row(session: Session, bounded: bool, asked: int) -> list[object]:
    rng, minimal = random.Random(1), []
    demands: list[float] = []
    whys: list[float] = []
    repairs: list[float] = []
    opening = _picks(session)
    for choices in (3, 10) if bounded else (3, 10, 40):
        session.reset()
        for _ in range(choices):
            if undecided := [item for item in session.domains().items() if len(item[1]) > 1]:
                name, values = rng.choice(undecided)
                session.set(name, rng.choice(values))
        before = _picks(session) if bounded else opening
        if bounded:
            cost, totals = next(iter(session.costs().items()))
            session.bound(cost, max=totals["min"] + (totals["max"] - totals["min"]) / 10)
        chosen = session.to_data()["choices"]
        refused = sorted(pick for pick in before - _picks(session) if pick[0] not in chosen)
        for pick in rng.sample(refused, min(asked, len(refused))):
            _timed(demands, partial(session.why, *pick, rules=False))
            minimal.append(_timed(whys, partial(session.why, *pick)).minimal)
            _timed(repairs, partial(session.repairs, *pick))
    kind = "over budget" if bounded else "impossible"
    return [
        kind,
        *_cells(demands),
        *_cells(whys),
        f"{sum(minimal)} of {len(minimal)}",
        *_cells(repairs),
    ]


def _example() -> Path:
    return Path(next(path for path in pickwise_examples.paths() if path.stem == "car"))


def _picks(session: Session) -> set[tuple[str, str]]:
    return {(name, value) for name, values in session.domains().items() for value in values}


def _timed(samples: list[float], action: Callable[[], T]) -> T:
    start = time.perf_counter()
    result = action()
    samples.append(time.perf_counter() - start)
    return result


def _cells(samples: list[float]) -> list[float]:
    timing = Timing.of(samples)
    return [round(timing.median * 1000, 1), round(timing.worst * 1000, 1)]
