import numpy as np
from hypothesis import given

from pickwise.compiler.problem.parts import whole
from pickwise.compiler.routes.rows import compile_rows, is_catalogue
from pickwise.model import ConditionalCost, Cost, Model, Rule, Table
from tests.compiler.products import (
    assert_part_is_exact,
    count_of,
)
from tests.compiler.support import (
    diagram_of,
    seeds,
    shuffled,
)
from tests.support.random_models import (
    enumeration,
)


@given(seeds)
def test_a_catalogue_from_its_rows(seed):
    rng = np.random.default_rng(seed)
    sizes = rng.integers(1, 4, rng.integers(1, 5))

    def table(rows):
        scope = rng.permutation(len(sizes))
        cells = rng.integers(0, sizes[scope], (rows, len(sizes)), dtype=np.int32)
        return Table(tuple(scope.tolist()), cells)

    costs = tuple(
        Cost(name, conditional=tuple(ConditionalCost(table(4), amount) for amount in (-3, 5, 8)))
        for name in "ab"[: seed % 3]
    )
    variables = tuple(enumeration(f"v{at}", size) for at, size in enumerate(sizes))
    model = Model(variables, (Rule(table(rng.integers(0, 20))),), costs)
    assert is_catalogue(whole(model))
    assert_part_is_exact(model, lambda: compile_rows(whole(model), shuffled(len(sizes), seed)))


def test_a_catalogue_whose_rows_use_few_of_the_values():
    rows = Table((0, 1), np.array([[0, 7], [4999, 7]], np.int32))
    model = Model((enumeration("a", 5000), enumeration("b", 10)), (Rule(rows),))
    assert count_of(diagram_of(model)) == 2
