import pytest

from pickwise.cli.convert import command
from pickwise.formats.known import FORMATS
from tests.formats.support import products, read, refusal

ZINC = [
    "var 1..3: boards;\nvar 0..1: door;\nconstraint door = 1 -> boards < 3;\nsolve satisfy;\n",
    '% Shelves, doors\n/* a; b */\ninclude "globals.mzn";\nint: n;\n',
    "int: n = 3; int: m = 4;\nint: k; int: l;\n",
    "set of int: ROWS = 1..n;\n",
    "enum Colour = {red, blue};\nenum Size = {s, m};\n",
    "array [1..2] of int: X_INTRODUCED_0_ = [1,-1];\narray [1..2] of int: b = [2,3];\n",
    "var {1,3}: a:: output_var;\nvar {2,4}: b:: output_var;\n",
    "var bool: a; var bool: b; solve satisfy;",
    "predicate fzn_all_different_int(array [int] of var int: x,int: n);\n",
    '{"variables": {"x": {"type": "int"}}, "solve": {"method": "satisfy"}}',
]


@pytest.mark.parametrize("text", ZINC, ids=lambda text: text[:20])
@pytest.mark.parametrize("name", ["model", "model.csv", "model.cp"])
def test_minizinc_and_flatzinc_are_refused_by_name(text, name):
    assert "this is MiniZinc or FlatZinc" in refusal(text, name)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("n = 3;\nsize = [1, 2];\nprice = [3, 4];\n", "model"),
        ("constraint f(a, b);\nconstraint f(b, c);\nsolve :: s(a) minimize a;\n", "model"),
        ("constraint int_le(a,b);\nconstraint int_le(b,c);\n", "model.fzn.gz"),
    ],
)
def test_a_weaker_sign_of_minizinc_goes_before_that_of_a_sheet(text, name):
    assert "this is MiniZinc or FlatZinc" in refusal(text, name)


@pytest.mark.parametrize(
    "text",
    [
        "var;int\na;b\n",
        "sep=;\nconstraint;solve\na;b\n",
        "% off,enum x\na,b\n",
        "int: colour;ext: colour\na;b\n",
        "/*\nsolve satisfy;\n*/ variable {a} x; {b} y;",
    ],
)
def test_words_of_minizinc_may_stand_in_other_formats(text):
    assert products(read(text)) == {("a", "b")}


def test_convert_offers_every_writer():
    (option,) = (each for each in command.params if each.name == "to")
    assert set(option.type.choices) == {
        "translations",
        *(f.writer.name for f in FORMATS if f.writer),
    }
