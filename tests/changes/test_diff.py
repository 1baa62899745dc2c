from pathlib import Path

import pytest

import pickwise
from pickwise.changes.diff import products
from tests.formats.support import read

ROOT = Path(__file__).parents[2]
VAN = """
variable { base, sport } trim; { petrol, diesel } engine; bool hook, roof;
rule
cost price unit "EUR"; base 100; engine { diesel: 18 }; "Pack": -5 when hook && roof;
"""
BAGS = """
component Bag { [1..3] size default 2; bool lock; cost price; 2 per size; }
variable Bag bag[0..2];
"""


def diff(old, new, **options):
    return pickwise.diff(read(old), read(new), processes=1, **options)


def counts(found):
    return found.both, found.only_old, found.only_new


def messages(items):
    return [item.message for item in items]


def with_rules(rules):
    return VAN.replace("rule", f"rule {rules}")


def test_dead_and_forced_values_name_the_rules_that_did_it():
    new = with_rules("towing: trim == sport => !hook; a: roof; b: roof => engine == petrol;")
    found = diff(VAN, new)
    rules = "(rule `a`, model:3; rule `b`, model:3)"
    assert messages(found.changes) == [
        f"engine = diesel is no longer possible {rules}",
        f"engine = petrol is now forced {rules}",
        "roof is now forced (rule `a`, model:3)",
    ]
    assert "trim = sport with hook is no longer possible (rule `towing`, model:3)" in str(found)
    assert [c.kind for c in diff(new, VAN).changes] == ["value_revived", "freed", "freed"]


def test_other_words_for_the_same_range():
    one = with_rules("trim == sport => hook; hook => roof;")
    other = with_rules(
        "forbid (roof, trim) { (false, sport) }; roof || !hook; hook || trim == base;"
    )
    found = diff(one, other.replace('"Pack": -5 when hook && roof', "hook { true: -5 }"))
    assert found.is_same and not (found.changes or found.examples or found.notes)


@pytest.mark.parametrize(("stem", "suffix"), [("car", "json"), ("frame", "cp"), ("tshirt", "cp")])
def test_a_converted_model_shows_no_difference(stem, suffix, tmp_path):
    model = pickwise.read_model(ROOT / f"examples/{stem}.cp")
    pickwise.write_model(model, path := tmp_path / f"converted.{suffix}")
    assert pickwise.diff(model, pickwise.read_model(path), engine="search").is_same


def test_costs_that_come_go_or_change_their_unit():
    new = VAN.replace("EUR", "CHF") + "cost margin internal; base 3;"
    found = diff(VAN, new)
    assert found.is_same is False and counts(found) == (16, 0, 0)
    assert [change.kind for change in found.changes] == ["cost_added", "unit_changed"]
    assert diff(new, new.replace("base 3", "base 4.5")).costs["margin"].change == (1.5, 1.5)


def test_components_that_grow():
    assert counts(diff(BAGS, BAGS.replace("0..2", "0..3"))) == (43, 0, 216)
    assert counts(diff(BAGS.replace("0..2", "2"), BAGS)) == (36, 0, 7)
    found = diff(BAGS, BAGS.replace("bool lock", "bool lock, tag").replace("2 per", "3 per"))
    assert counts(found) == (43, 0, 114) and found.costs["price"].change == (0, 6)
    assert diff(BAGS, BAGS.replace("bag[0..2]", "case[0..2] formerly bag")).is_same


def test_measures_in_other_steps():
    old = "variable [0.5..2.0 step 0.5] side; cost price decimals 2; amount 3 * side * side;"
    found = diff(old, old.replace("0.5..2.0 step 0.5", "0.25..1.50 step 0.25").replace("3", "4"))
    assert counts(found) == (3, 1, 3) and found.costs["price"].change == (0.25, 2.25)


def test_catalogues():
    old = "size,colour,price\nS,red,10\nM,red,12\nM,blue,12.5\nL,blue,14\n"
    new = "colour,size,price\nblue,M,13\nblue,S,10\nred,S,9\nblue,L,14\n"
    found = pickwise.diff(*(read(text, "a.csv", cost_columns=["price"]) for text in (old, new)))
    assert counts(found) == (3, 1, 1) and found.costs["price"].change == (-1, 0.5)


def test_a_file_of_the_first_release_and_compiled_versions_need_no_compile(monkeypatch):
    stored = pickwise.load(ROOT / "tests/fixtures/1.0.0/desk.pkw")
    old, new = read(VAN), read(with_rules("hook;").replace("diesel: 18", "diesel: 20"))
    compiled = [pickwise.compile_model(model) for model in (old, new)]
    monkeypatch.setattr(products, "compile_diagram", None)
    assert counts(found := pickwise.diff(stored, stored.model)) == (stored.count(), 0, 0)
    assert found.is_same
    assert counts(found := pickwise.diff(*compiled)) == (8, 8, 0)
    assert found.costs["price"].change == (0, 2)


def test_counts_that_are_out_of_reach_are_said_to_be(monkeypatch):
    def refuse(*_):
        raise pickwise.LimitError("the memory limit of 1 MiB was reached. Raise it.")

    monkeypatch.setattr(products, "compile_diagram", refuse)
    found = diff(VAN, with_rules("towing: trim == sport => !hook;").replace("18", "15"))
    assert counts(found) == (None, None, 0) and found.is_same is False
    assert found.notes == ("exact counts are out of reach: the memory limit of 1 MiB was reached",)
    assert [example.kind for example in found.examples] == ["lost", "cheaper"]
    assert found.to_data()["costs"] == {"price": {"change": [-3, 0]}}


def test_no_time_at_all_leaves_the_answer_open():
    found = diff(VAN, with_rules("hook;"), time_limit=1e-9)
    assert found.is_same is None and "did not end in time" in str(found)
