"""Former names, and the sheets that a model carries, in CP, JSON and the builder."""

import pytest

import pickwise
from pickwise.formats import collect_source
from pickwise.model.codec import pack_model, unpack_model
from tests.formats.support import read, refusal

FLAT = """
validate "tests/orders.csv";
variable
  { base, sport "Sport" formerly gt formerly "G T" } trim formerly line formerly grade;
  { 1, 2, 3 formerly -3 } seats;
"""
NESTED = """
validate "tests/orders.csv";
component Bag { { red formerly rouge, blue } colour formerly tint; }
variable
  Bag bag[0..1] formerly case;
  { bell formerly horn, lamp } extras choose any formerly options;
"""
FILES = {"tests/orders.csv": "trim\nsport\n"}


def renames(model):
    return [(v.name, v.former_names, v.former_values) for v in model.variables]


def test_a_state_follows_former_names():
    product = pickwise.compile_model(read(FLAT, files=FILES))
    stored = pickwise.Product.from_bytes(product.to_bytes())
    old = {"choices": {"grade": "G T"}, "excluded": {"seats": [-3]}}
    assert stored.session(old).to_data() == {
        "choices": {"trim": "sport"},
        "excluded": {"seats": ["3"]},
        "bounds": {},
    }


def test_paths_follow_the_renames_around_them():
    model = read(NESTED.replace("0..1", "0..2"), files=FILES)
    old = {"count(case)": 2, "case[0].tint": "rouge", "bag[1].tint": "blue", "options.horn": True}
    assert pickwise.compile_model(model).session({"choices": old}).to_data()["choices"] == {
        "count(bag)": "2",
        "bag[0].colour": "red",
        "bag[1].colour": "blue",
        "extras.bell": "true",
    }


@pytest.mark.parametrize("suffix", ["cp", "json"])
@pytest.mark.parametrize("source", [FLAT, NESTED], ids=["flat", "nested"])
def test_converting_keeps_both(source, suffix, tmp_path):
    model, path = read(source, files=FILES), tmp_path / f"model.{suffix}"
    (note,) = pickwise.write_model(model, path)
    again = pickwise.read_model(path)
    assert "was copied" in note and again.sheet_contents == model.sheet_contents != {}
    assert renames(again) == renames(model) == renames(unpack_model(pack_model(model)))
    assert "tests/orders.csv" in collect_source(path).files

    (tmp_path / "tests/orders.csv").write_text("mine")
    assert "left as it is" in pickwise.write_model(model, path)[0]
    assert (tmp_path / "tests/orders.csv").read_text() == "mine"
    assert "former names; sheets" in pickwise.write_model(model, tmp_path / "model.xml")[0]


def test_the_builder_says_the_same(tmp_path):
    (sheet := tmp_path / "orders.csv").write_text("line\ngt\n")
    builder = pickwise.ModelBuilder()
    former = {"gt": "sport", "G T": "sport"}
    builder.enumeration("trim", ["base", "sport"], formerly=["line", "grade"], former_values=former)
    builder.integer("seats", [1, 2, 3], former_values={-3: 3})
    builder.validate_with(sheet)
    model = builder.build()
    assert renames(model) == renames(read(FLAT, files=FILES))
    assert pickwise.validate(model).summary == "1 row, none failed"


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("variable bool a formerly b, b;", "'a' cannot be formerly 'b', which is in use"),
        ("variable bool a formerly c, b formerly c;", "which is a former name of 'a'"),
        ("variable { x formerly y, y } a;", "'x' cannot be formerly 'y', which is in use"),
        ("variable bool a formerly;", "expected a former name"),
        ('variable bool a; validate "none.csv";', "there is no file 'none.csv'"),
        ('component A { bool a; validate "tests/orders.csv"; }', "only a whole product"),
    ],
)
def test_mistakes(source, message):
    assert message in refusal(source, "model.cp", FILES)


def test_the_words_are_not_reserved():
    model = read(
        'type validate { formerly, b }; variable validate "x"; bool y formerly formerly;'
        'define validate "Shown" = 1; rule validate "Why": x == formerly;'
    )
    assert renames(model) == [("x", (), ()), ("y", ("formerly",), ())]
    assert model.rules[0].name == "validate" and not model.test_sheets
