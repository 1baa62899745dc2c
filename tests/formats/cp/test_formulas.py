"""Random sources with steps, formulas, rounding, grids and totals mean what the manual says."""

from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from pickwise import compile_model
from pickwise.errors import LimitError
from pickwise.formats.cp.writer import write_cp
from pickwise.formats.cp.xml_writer import write_clab_xml
from pickwise.formats.json.writer import write_json
from pickwise.model.calculating.lowering import lowered
from pickwise.model.codec import pack_model, unpack_model
from pickwise.model.expressions import fold
from pickwise.model.rules import evaluate
from tests.formats.cp.random_formulas import RandomSource
from tests.formats.support import products, read
from tests.support import brute_force

sources = st.integers(0, 2**32).map(RandomSource)
fewer = settings(max_examples=settings().max_examples // 4)


def model_of(source):
    try:
        return read(source.text, files=source.files)
    except LimitError:  # the bounds on a total passed 15 digits
        assume(False)


def shown(model, quantity, product):
    try:
        scaled = brute_force.value(quantity.amount, model.variables, product)
    except ZeroDivisionError:
        return None
    assert scaled == evaluate(quantity.amount, model.variables, product)
    return Fraction(scaled, 10**quantity.decimals)


def meaning(model):
    found = {}
    for product in brute_force.solutions(model):
        values = tuple(v.values[at] for v, at in zip(model.variables, product, strict=True))
        totals = zip(model.costs, model.totals(product), strict=True)
        found[values] = (
            tuple(Fraction(total, 10**cost.decimals) for cost, total in totals),
            tuple(shown(model, quantity, product) for quantity in model.quantities),
        )
    return found


@given(sources)
def test_a_source_means_what_fractions_say(source):
    assert meaning(model_of(source)) == source.products(), source.text


@fewer
@given(sources)
def test_a_compiled_source_has_those_products_and_prices(source):
    assume(expected := source.products())
    product = compile_model(model_of(source))
    assert product.count() == len(expected), source.text
    for at, answer in enumerate(product.session().costs().values()):
        for width, ends in answer["values"]["w"].items():
            totals = [totals[at] for values, (totals, _) in expected.items() if values[0] == width]
            assert [Fraction(str(end)) for end in ends] == [min(totals), max(totals)], source.text


@pytest.mark.parametrize("write", [write_cp, write_json])
@fewer
@given(source=sources)
def test_a_stored_model_is_written_in_its_own_words(write, source):
    model = unpack_model(pack_model(model_of(source)))
    written = write(model)
    again = read(written)
    assert meaning(again) == source.products(), source.text
    assert write(again) == written
    assert write_cp(again) == write_cp(model)
    assert all(formula.text in write_cp(again) for formula, _ in source.shown.values())


@fewer
@given(sources)
def test_a_model_without_its_wording_is_spelled_from_its_meaning(source):
    written = write_cp(replace(model_of(source), wording=None))
    try:
        again = read(written)
    except LimitError:  # it has other bounds
        assume(False)
    assert meaning(again) == source.products(), source.text


@fewer
@given(sources)
def test_clab_xml_keeps_the_products(source):
    model = model_of(source)
    sizes = (fold(lowered(r.condition), lambda _, inner: 1 + sum(inner)) for r in model.rules)
    assume(0 < sum(sizes) < 300)  # XML has no definitions, and so repeats each shared part
    assert products(read(write_clab_xml(model))) == set(source.products()), source.text
