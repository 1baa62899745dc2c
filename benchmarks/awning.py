"""A generated made-to-measure product of the usual kind: three measures and a hundred options."""

import random
from collections.abc import Iterator

OPTIONS, FABRICS, RULES, SIZE_RULES = 100, 8, 110, 12
NEAR = 8  # most rules tie options of one assembly, which are declared together


def awning(step: int, seed: int = 0) -> str:
    """CP text. Two options are priced by area and one by width, and all are taxed."""
    return "\n".join(_lines(step, random.Random(seed)))


def _lines(step: int, rng: random.Random) -> Iterator[str]:
    fabrics = (
        f"f{n} (rate: {rng.randint(300, 900) / 10}, grams: {rng.randint(20, 45) * 10})"
        for n in range(FABRICS)
    )
    yield f'variable [1500..4500 step {step}] width unit "mm";'
    yield f'[1000..3500 step {step}] reach unit "mm"; [0..400 step 10] valance unit "mm";'
    yield f"{{ {', '.join(fabrics)} }} fabric; {{ crank, motor, solar }} drive;"
    for n in range(OPTIONS):
        yield f"bool o{n};" if n % 5 else f"{{ plain, a, b, c }} o{n};"

    def taken(n: int) -> str:
        return f"o{n % OPTIONS}" if n % 5 else f"o{n % OPTIONS} == {rng.choice('abc')}"

    def near(n: int) -> str:
        return taken(n + rng.randint(1, NEAR if rng.random() < 0.85 else OPTIONS - 1))

    yield "define area = ceil(width * reach / 10000.0) / 100.0;"
    yield "rule area <= 13; reach <= width - 300; area * fabric.grams > 3200 => drive != crank;"
    yield "fabric == f1 => width <= 3600; valance > 250 => drive != solar;"
    for n in rng.choices(range(OPTIONS), k=RULES):
        needed = rng.choice([near(n)] * 8 + [f"fabric != f{n % FABRICS}", "drive != crank"])
        forms = (needed, f"!({near(n)})", f"{needed} || {near(n)}")
        yield f"{taken(n)} => {rng.choice(forms)};"
    for n in rng.sample(range(OPTIONS), SIZE_RULES):
        limits = (
            f"width <= {rng.randint(25, 42) * 100}",
            f"width >= {rng.randint(18, 24) * 100}",
            f"reach <= {rng.randint(20, 32) * 100}",
            f"area <= {rng.randint(6, 11)}",
        )
        yield f"{taken(n)} => {rng.choice(limits)};"
    yield 'cost net unit "EUR" decimals 2; base 390; 249 when drive != crank; 0.04 per valance;'
    yield "amount fabric.rate * max(area, 2);"
    yield f"amount 6.5 * area when {taken(11)}; amount 12.9 * area when {taken(47)};"
    yield f"amount 0.031 * width when {taken(73)};"
    yield from (f"{rng.randint(500, 9000) / 100} when {taken(n)};" for n in range(OPTIONS))
    yield 'cost gross unit "EUR" decimals 2; amount 1.19 * total(net);'
