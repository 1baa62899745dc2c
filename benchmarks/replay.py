"""The products that queries are timed on, and seeded click sequences through them."""

import random
from collections.abc import Iterator, Sequence
from pathlib import Path

import pickwise_examples

import pickwise
from benchmarks.harness import Options, compiled

Click = tuple[str, str]

MEGANE = ("renault/megane.xml", "renault/megane-costs.csv")
RENAULT_MEDIUM = ("renault/medium.xml", "renault/mediumPrices.xml", "renault/medium-weight.csv")
RENAULT_BIG = ("renault/big.xml", "renault/bigPrices.xml")


def files(options: Options, real: Sequence[Sequence[str]]) -> list[list[Path]]:
    """The bundled car, then the real models with their cost files, if they are at hand."""
    found = [[path] for path in pickwise_examples.paths() if path.stem == "car"]
    if options.models:
        found += [[options.models / name for name in names] for names in real]
    return found[:2] if options.quick else found


def products(
    options: Options, real: Sequence[Sequence[str]]
) -> Iterator[tuple[str, pickwise.Product]]:
    for model, *costs in files(options, real):
        yield model.stem, pickwise.load(compiled(model, *costs))


def click_sequence(product: pickwise.Product, seed: int, most: int) -> list[Click]:
    """Random valid values of random open variables, until none is open."""
    rng, session, clicks = random.Random(seed), uncached(product), []
    while len(clicks) < most:
        undecided = [(name, values) for name, values in session.domains().items() if values[1:]]
        if not undecided:
            break
        name, values = rng.choice(undecided)
        clicks.append((name, rng.choice(values)))
        session.set(*clicks[-1])
    return clicks


def uncached(product: pickwise.Product) -> pickwise.Session:
    """A session that shares no cache with an earlier one, so that every answer is computed."""
    return product.with_limits().session()
