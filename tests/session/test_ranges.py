"""Numbers in runs: narrowing, `ranges`, `curve` and quantities, against enumeration."""

import functools
import random
from dataclasses import replace

import pytest

import pickwise
from pickwise.model import Model, Op, Quantity, Rule, Variable
from pickwise.model import expressions as ex
from tests.diagram.building import enumerated_product
from tests.support import brute_force
from tests.support.random_measures import apply, measure, random_measures


@functools.cache
def enumerated(seed):
    model = random_measures(seed, costs=2)
    rows = {row: brute_force.totals(model, row) for row in brute_force.solutions(model)}
    return model, pickwise.compile_model(model, processes=1), rows


def spread(variable, runs):
    at = variable.positions
    return [position for first, last in runs for position in range(at[first], at[last] + 1)]


@pytest.mark.parametrize("seed", range(8))
def test_ranges_and_curves_agree_with_enumeration(seed):
    model, product, rows = enumerated(seed)
    rng, session = random.Random(seed), product.session()
    width, anchor = model.variables[0], rng.choice(list(rows))
    low, high = (width.numbers[anchor[0]] + way * rng.randint(3, 30) for way in (-1, 1))
    session.narrow("m0", min=low - 0.5, max=str(high))
    valid = {row: totals for row, totals in rows.items() if low <= width.numbers[row[0]] <= high}
    assert session.count() == len(valid)
    session.bound("c1", max=model.costs[1].to_number(rows[anchor][1]))
    fitting = {row: totals for row, totals in valid.items() if totals[1] <= rows[anchor][1]}
    for name, runs in session.ranges().items():
        index = model.indices[name]
        assert spread(model.variables[index], runs) == sorted({row[index] for row in fitting})

    session.set("m0", width.values[anchor[0]])
    for most in (1, 4, 64):
        curve = session.curve("m0", stretches=most)
        possible = sorted({row[0] for row in valid})
        assert spread(width, curve["valid"]) == possible and curve["exact"]
        assert set(spread(width, curve["over_budget"])) == {*possible} - {r[0] for r in fitting}
        covered = []
        for stretch in curve["stretches"]:
            own = spread(width, [(stretch["first"], stretch["last"])])
            covered += [position for position in own if position in possible]
            for index, cost in enumerate(model.costs):
                totals = [cost.to_number(t[index]) for row, t in valid.items() if row[0] in own]
                within = [cost.to_number(t[index]) for row, t in fitting.items() if row[0] in own]
                assert stretch["costs"][cost.name] == [min(totals), max(totals)]
                assert stretch["lowest"].get(cost.name) == min(within, default=None)
        assert covered == possible and len(curve["stretches"]) <= most


@pytest.fixture(scope="module", params=["diagram", "search"])
def shelf(request):
    """A long shelf needs a brace. The holes are listed out of order, with a gap."""
    lengths = tuple(f"{cm / 100:.2f}" for cm in range(40, 251, 5))
    variables = (
        Variable("length", lengths, "enumeration", decimals=2),
        Variable("holes", ("6", "-2", "0", "8"), "integer"),
        Variable("brace"),
    )
    rule = Rule(apply(Op.OR, apply(Op.LE, ex.value_of(0), 16), ex.is_in(2, [1])))
    gap = Quantity("gap", apply(Op.DIV, 1000, ex.value_of(1)), decimals=2)
    model = Model(variables, (rule,), quantities=(gap,))
    if request.param == "search":
        return pickwise.search_product(model, isolated=False)
    return enumerated_product(model)


def test_a_range_is_one_step_that_replaces_the_last_and_resumes(shelf):
    session = shelf.session()
    session.narrow("length", min=1)
    session.narrow("length", max="0,825")
    assert session.to_data()["narrowed"] == {"length": {"max": "0.82"}}
    assert shelf.session(session.to_data()).ranges()["length"] == [["0.40", "0.80"]]
    assert session.states()["length"]["state"] == "narrowed"
    assert session.states()["length"]["values"]["0.85"] == "excluded"
    assert session.undo() and session.ranges()["length"] == [["1.00", "2.50"]]
    for lift in (session.narrow, session.unset):
        lift("length")
        assert session.to_data() == {"choices": {}, "excluded": {}, "bounds": {}}
        session.undo()


def test_runs_follow_the_numbers_and_not_the_list(shelf):
    session = shelf.session()
    assert session.ranges()["holes"] == [["-2", "0"], ["6", "8"]]
    session.narrow("holes", min=-1, max=7)
    assert session.domains()["holes"] == ["6", "0"]
    assert session.curve("holes", min=3)["valid"] == [["6", "6"]]
    assert session.curve("holes", min=30)["valid"] == []


def test_one_end_of_a_range_is_a_reason_and_can_be_given_up(shelf):
    session = shelf.session()
    session.narrow("length", min=2, max=2.2)
    assert session.why("brace", False).to_data()["narrowed"] == {"length": {"min": "2.00"}}
    with pytest.raises(pickwise.ConflictError) as refusal:
        session.set("brace", False)
    session.apply(refusal.value.repairs[0].to_data())
    assert session.to_data()["narrowed"] == {"length": {"max": "2.20"}}
    with pytest.raises(pickwise.ConflictError, match=r"length at least 1\.50") as refusal:
        session.narrow("length", min=1.5)
    session.apply(refusal.value.repairs[0])
    assert session.ranges()["length"] == [["1.50", "2.50"]]


@pytest.mark.parametrize("ends", [{"min": 3}, {"min": 2, "max": 1}, {"min": 0.41, "max": 0.44}])
def test_an_empty_range_is_a_conflict_without_repairs(shelf, ends):
    with pytest.raises(pickwise.ConflictError) as refusal:
        shelf.session().narrow("length", **ends)
    assert refusal.value.repairs == []


@pytest.mark.parametrize("end", ["1,200", "wide", float("nan"), True, "9" * 5000, [1]])
def test_an_end_must_be_a_plain_number(shelf, end):
    with pytest.raises(pickwise.InputError, match="plain numbers"):
        shelf.session().narrow("length", max=end)


def test_only_a_number_has_ranges(shelf):
    with pytest.raises(pickwise.InputError, match="not a number"):
        shelf.session().narrow("brace", min=0)


def test_a_quantity_shows_once_it_is_decided_and_defined(shelf):
    session = shelf.session()
    assert session.quantities() == {}
    session.narrow("holes", min=7)
    assert session.quantities() == {"gap": "1.25"}
    session.narrow("holes", min=0, max=0)
    assert session.quantities() == {}


def test_the_steps_of_a_price_become_the_stretches():
    model = Model((measure("width", 400, 600),))
    steps = ex.lookup(ex.value_of(0), [(599, 10), (800, 14), (999, 19)])
    cost = pickwise.model.Cost("price", formulas=(pickwise.model.FormulaCost(steps),))
    session = pickwise.compile_model(replace(model, costs=(cost,)), processes=1).session()
    drawn = [
        (s["first"], s["last"], s["lowest"]["price"]) for s in session.curve("width")["stretches"]
    ]
    assert drawn == [("400", "599", 10), ("600", "800", 14), ("801", "999", 19)]


def test_none_is_a_run_of_its_own_and_outside_every_range():
    seats = Variable("seats", ("1", "2", "3", "(none)"), "integer", optional=True)
    session = enumerated_product(Model((seats,))).session()
    assert session.ranges() == {"seats": [["1", "3"], ["(none)", "(none)"]]}
    assert session.curve("seats")["valid"] == [["1", "3"]]
    session.narrow("seats", max=2)
    assert session.domains() == {"seats": ["1", "2"]}
