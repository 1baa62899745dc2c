"""Models that are too large to enumerate, and arithmetic in the older formats."""

import math
import random

import pytest

import pickwise
from benchmarks.awning import awning
from pickwise.runtime.deadline import Deadline
from tests.support import brute_force


def read(tmp_path, text, name="model.cp"):
    (tmp_path / name).write_text(text)
    return pickwise.read_model(tmp_path / name)


def is_tabulated(product):
    return "tabulate" in product.report.phases


def test_three_measures_and_a_hundred_options_agree_with_search_and_with_the_rules(tmp_path):
    model, rng = read(tmp_path, awning(step=50)), random.Random(0)
    product = pickwise.compile_model(model, processes=1)
    compiled, searched = product.session(), pickwise.search_product(model, isolated=False).session()
    for name in ("o11", "o73", "fabric", "reach", "o47", "width"):
        domains = compiled.domains()
        assert domains == searched.domains()
        for found in (compiled.complete("gross"), *compiled.sample(3, seed=0)):
            positions = [v.positions[found.choices[v.name]] for v in model.variables]
            assert all(
                brute_force.holds(r.condition, model.variables, positions) for r in model.rules
            )
            totals = brute_force.totals(model, positions)
            assert list(found.costs.values()) == [total / 100 for total in totals]
        value = domains[name][-1] if name[0] == "o" else rng.choice(domains[name])
        for session in (compiled, searched):
            session.set(name, value)
    lowest = searched.space.engine.lowest_total(searched.state.allowed(model), 1, Deadline(100))
    assert lowest / 100 == compiled.costs()["gross"]["min"]


def test_a_formula_that_nothing_splits_is_refused_with_what_helps(tmp_path):
    variables = "variable [100..3000] a, b, c, d;\n"
    model = read(
        tmp_path, variables + "cost price decimals 2;\n amount a * b * c * d / 100000000.0;"
    )
    with pytest.raises(pickwise.LimitError) as refusal:
        pickwise.compile_model(model, time_limit=60)
    for words in ("a * b * c * d", "model.cp:3", "coarser `step`", "`define`"):
        assert words in refusal.value.message
    session = pickwise.search_product(model, isolated=False).session({"choices": {"a": 3000}})
    assert session.ranges()["d"] == [["100", "3000"]]

    parts = "define top = ceil(a * b / 100000.0); side = ceil(c * d / 100000.0);\n"
    mended = read(tmp_path, variables + parts + "cost price; amount top * side;")
    assert pickwise.compile_model(mended).count() == 2901**4


XCSP = """<instance format="XCSP3" type="CSP"><variables>
<var id="w">400..3000</var><var id="h">400..3200</var></variables>
<constraints><intension>le(mul(w,h),2000000)</intension></constraints></instance>"""


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("old.cp", "type W [400..3000]; H [400..3200]; variable W w; H h; rule w * h <= 2000000;"),
        ("old.xml", XCSP),
    ],
)
def test_wide_arithmetic_in_the_released_formats_is_tabulated(tmp_path, name, text):
    product = pickwise.compile_model(read(tmp_path, text, name))
    assert is_tabulated(product)
    assert product.count() == sum(min(2000000 // w, 3200) - 399 for w in range(400, 3001))


def test_a_sum_over_many_instances_is_tabulated(tmp_path):
    text = """component Card { { a (watts: 3), b (watts: 7) } kind; }
    variable Card cards[30]; rule sum(cards.kind.watts) <= 150;"""
    product = pickwise.compile_model(read(tmp_path, text))
    assert is_tabulated(product)
    assert product.count() == sum(math.comb(30, strong) for strong in range(16))
