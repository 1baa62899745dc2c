import contextlib
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pickwise.errors import InputError, Location, PickwiseError
from pickwise.model import Display, Model, Rule, Variable
from pickwise.model import expressions as ex
from pickwise.model.codec import pack_model, pack_outline, unpack_model, unpack_outline
from tests.support.brute_force import solutions, totals
from tests.support.random_models import models


def priced_solutions(model):
    return {product: totals(model, product) for product in solutions(model)}


@given(models(costs=2))
def test_a_packed_model_keeps_its_solutions_and_costs(model):
    assert priced_solutions(unpack_model(pack_model(model))) == priced_solutions(model)


def test_presentation_and_places_survive():
    shown = Display("Roof", "On top", "roof.svg")
    roof = Variable("roof", ("a", "b"), "enumeration", shown, (shown, Display()), "Body", 1, True)
    rule = Rule(ex.literal(0), "name", "message", "text", Location("car.cp", 3, 4))
    model = Model((roof, Variable("rails", parent="roof", group="g")), (rule,), display=shown)
    copy = unpack_model(pack_model(model))
    assert copy.variables == unpack_outline(pack_outline(model)).variables == model.variables
    assert copy.display == shown
    assert (copy.rules[0].message, copy.rules[0].location) == ("message", rule.location)


def test_depth_costs_no_stack():
    condition = ex.literal(0)
    for _ in range(20_001):
        condition = ex.negation(condition)
    model = Model((Variable("x"),), (Rule(condition),))
    assert solutions(unpack_model(pack_model(model))) == [(0,)]


def test_a_truncated_model_is_refused():
    with pytest.raises(InputError, match="damaged"):
        unpack_model(pack_model(Model((Variable("x"),)))[:-3])


@given(models(costs=1), st.integers(0, 10**6), st.integers(0, 255))
def test_a_damaged_model_is_refused_or_still_sound(model, place, byte):
    packed = bytearray(zlib.decompress(pack_model(model)))
    packed[place % len(packed)] = byte
    with contextlib.suppress(PickwiseError):
        damaged = unpack_model(zlib.compress(packed))
        assert priced_solutions(unpack_model(pack_model(damaged))) == priced_solutions(damaged)
