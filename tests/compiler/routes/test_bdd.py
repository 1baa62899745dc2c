import pytest
from hypothesis import given

from pickwise.compiler.routes.bdd import build
from pickwise.compiler.routes.bdd.backends import is_out_of_room, open_backend
from pickwise.compiler.storage.allowance import Allowance, OverAllowanceError
from tests.compiler.products import (
    assert_part_is_exact,
)
from tests.compiler.support import (
    by_bdd,
    diagram_of,
    every_backend,
    every_strategy,
    queens,
    seeds,
    shuffled,
)
from tests.support.random_models import (
    models,
)


@every_backend
@given(models(costs=2), seeds)
def test_a_bdd_in_any_order(backend, model, seed):
    order = shuffled(len(model.variables), seed)
    assert_part_is_exact(model, lambda: by_bdd(model, order, backend))


@every_backend
def test_an_attempt_gives_up_when_its_nodes_or_seconds_are_spent(backend):
    for allowance in (Allowance(50), Allowance(10**6, seconds=0)):
        with pytest.raises(OverAllowanceError):
            by_bdd(queens(7), range(7), backend, allowance)


@every_backend
def test_a_full_package_is_out_of_room(backend):
    """Two numbers are equal, and all bits of one lie above those of the other."""
    bits = 24
    package = open_backend(backend, 2 * bits, node_room=1)
    function = package.true
    with pytest.raises((ValueError, RuntimeError, MemoryError)) as caught:
        for index in range(bits):
            below = package.bit(bits + index)
            function &= package.ite(package.bit(index), below, ~below)
    assert is_out_of_room(caught.value)


@every_strategy
@every_backend
@pytest.mark.parametrize("error", [ValueError, RuntimeError, RecursionError])
def test_another_error_is_not_blamed_on_memory(monkeypatch, strategy, backend, error):
    def broken(*arguments):
        raise error("a fault of ours")

    monkeypatch.setattr(build.ConditionEncoder, "encode", broken)
    with pytest.raises(error, match="a fault of ours"):
        diagram_of(queens(4), strategy=strategy, backend=backend, processes=1)
