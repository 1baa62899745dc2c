"""Bills, against a calculation by hand and against brute force."""

import random
from decimal import Decimal

import pytest

import pickwise
from pickwise import InputError
from pickwise.session.billing.pictures import picture_of
from tests.formats.support import read
from tests.support import brute_force
from tests.support.random_measures import random_measures
from tests.support.random_models import random_model
from tests.support.signs import CHOICES, MATERIALS, NET_LINES, SIGN, TEXTS, TOTALS


@pytest.fixture(scope="module")
def sign():
    return pickwise.Product.from_bytes(pickwise.compile_model(read(SIGN, "sign.cp")).to_bytes())


def added(lines):
    return sum(Decimal(str(line["amount"])) for line in lines)


def test_the_bill_is_the_one_worked_out_by_hand(sign):
    bill = sign.session({"choices": CHOICES, "texts": TEXTS}).bill().to_data()
    assert (bill["values"], bill["totals"], bill["texts"]) == (CHOICES, TOTALS, TEXTS)
    assert (bill["lines"]["net"], bill["materials"]) == (NET_LINES, MATERIALS)
    assert [line["amount"] for line in bill["lines"]["price"]] == [147.2, 27.97]


def test_a_bill_names_what_is_open(sign):
    with pytest.raises(InputError, match=r"still open: plate, engraved, lit$"):
        sign.session({"choices": {"width": 200}}).bill()
    with pytest.raises(InputError, match=r"still open: engraving$"):
        sign.session({"choices": CHOICES, "texts": {"engraving": " "}}).bill()


def test_what_is_nothing_or_not_asked_for_is_left_out(sign):
    choices = {"width": 100, "plate": "steel", "engraved": False}
    bill = sign.session({"choices": choices, "texts": TEXTS}).bill().to_data()
    assert [line["code"] for line in bill["materials"]] == ["PLATE-steel", "SCREW"]
    assert list(bill) == ["values", "totals", "lines", "materials"]


def test_a_text_travels_with_the_state(sign):
    session = sign.session({"choices": {"width": 120}})
    session.write("engraving", "Mu\u0308ller")
    session.set("plate", "steel")
    session.apply(session.repairs("lit", True)[0])
    session.bound("price", max=500)
    assert sign.session(session.to_data()).to_data()["texts"] == {"engraving": "Müller"}
    session.write("engraving", "")
    assert "texts" not in session.to_data()
    assert session.undo() and session.to_data()["texts"] == {"engraving": "Müller"}


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("engraving", "x" * 13, "up to 12 characters, not 13"),
        ("engraving", "a\nb", "one line"),
        ("engraving", "a\u202eb", "one line"),
        ("engraving", "\ud800", "one line"),
        ("engraving", 7, "takes text"),
        ("engravin", "a", "'engraving'"),
    ],
)
def test_a_text_that_does_not_fit_is_refused(sign, name, text, cause):
    with pytest.raises(InputError, match=cause):
        sign.session().write(name, text)


def test_a_language_changes_the_labels_alone(sign):
    session = sign.session({"choices": CHOICES, "texts": TEXTS}, language="de-AT", costs=["net"])
    bill = session.bill()
    labels = [line["label"] for line in bill.lines["net"]]
    assert labels[:3] == ["Grundpreis", "Beleuchtet", "Zuschnitt"]
    assert (bill.materials[0]["code"], bill.materials[0]["label"]) == ("PLATE-brass", "Platte")
    assert (bill.values, bill.totals) == (CHOICES, {"net": 147.2})
    assert session.why("width", 120).rules[0].message.startswith("Eine Lampe")


def test_the_picture_follows_the_choices(sign):
    def layers(**choices):
        session = sign.session({"choices": choices})
        return len(picture_of(sign.outline, sign.space.valid(session.state, session.stop)))

    assert (layers(), layers(lit=False), layers(lit=True)) == (1, 1, 2)


def test_a_click_tells_what_came_with_it(sign):
    session = sign.session({"choices": {"plate": "steel", "engraved": False}})
    before = session.to_data()
    session.set("lit", True)
    assert session.price_change(before, "net") == {
        "cost": "net",
        "change": 46.5,
        "lines": [
            {"label": "Lit", "amount": 40, "own": True, "gone": False},
            {"label": "Plate", "amount": 6.5, "own": False, "gone": False},
        ],
        "values": {"width": "150"},
    }


@pytest.mark.parametrize("seed", range(18))
def test_lines_and_markets_agree_with_brute_force(seed):
    model = random_measures(seed) if seed % 2 else random_model(seed, costs=3, solvable=True)
    product, rng = pickwise.compile_model(model, processes=1), random.Random(seed)
    shown = rng.sample(range(len(model.costs)), rng.randrange(len(model.costs) + 1))
    session = product.session(costs=[model.costs[at].name for at in shown])
    left = list(brute_force.solutions(model))
    target, certain = rng.choice(left), []

    def totals(each):
        own = brute_force.totals(model, each)
        return {model.costs[at].name: model.costs[at].to_number(own[at]) for at in shown}

    for index in rng.sample(range(len(target)), len(target)):
        before, lowest = session.to_data(), {c: t["min"] for c, t in session.costs().items()}
        certain.append(session.lines())
        session.set(model.variables[index].name, model.variables[index].values[target[index]])
        left = [each for each in left if each[index] == target[index]]
        priced = list(map(totals, left))
        assert session.complete().costs in priced and session.sample(1, 0)[0].costs in priced
        for cost, ends in session.costs().items():
            own = [each[cost] for each in priced]
            assert (ends["min"], ends["max"]) == (min(own), max(own))
            moved = added(session.price_change(before, cost)["lines"])
            assert moved == Decimal(str(min(own))) - Decimal(str(lowest[cost]))
    bill = session.bill()
    assert list(bill.totals.items()) == list(totals(target).items())
    for cost, total in bill.totals.items():
        assert added(bill.lines[cost]) == Decimal(str(total))
        for earlier in certain:
            amounts = [line["amount"] for line in bill.lines[cost]]
            assert all(line["amount"] in amounts for line in earlier[cost])
