import pytest

from tests.formats.support import priced, products, read, refusal, selections


def uvl(tree, *constraints):
    """`tree` has a line in each part between slashes, and a level in each leading dot."""
    lines = (part.strip() for part in tree.split(" / "))
    indented = ("  " * (1 + len(x) - len(x.lstrip("."))) + x.lstrip(".") for x in lines)
    return "\n".join(["features", *indented, "constraints", *(f"  {c}" for c in constraints)])


@pytest.mark.parametrize(
    ("group", "expected"),
    [
        ("mandatory", {"A B C"}),
        ("optional", {"", "A", "B", "C", "A B", "A C", "B C", "A B C"}),
        ("or", {"A", "B", "C", "A B", "A C", "B C", "A B C"}),
        ("alternative", {"A", "B", "C"}),
        ("[2]", {"A B", "A C", "B C"}),
        ("[0..1]", {"", "A", "B", "C"}),
        ("[2..*]", {"A B", "A C", "B C", "A B C"}),
    ],
)
def test_groups(group, expected):
    model = read(uvl(f"R / .optional / ..P / ...{group} / ....A / ....B / ....C"))
    assert selections(model) == {"R", *(f"R P {names}".strip() for names in expected)}


PRICED = "R {P 1} / .optional / ..A {P 2.5, Ok, N 'x'} / ..B {P -4, Box {W 3}}"


@pytest.mark.parametrize(
    ("constraint", "expected"),
    [
        ("A | B & !A => !!B <=> A", {"R A B"}),
        ("!A => (B\n\n & R)", {"R A", "R B", "R A B"}),
        ("(R requires A) & (A excludes B)", {"R A"}),
        ("A.P + B.P < 0", {"R B", "R A B"}),
        ("A.P / B.P == -0.625", {"R A B"}),
        ("floor(A.P - 3) == -1 & ceil(B.Box.W / 2) == 2", {"R A B"}),
        ("sum(P) == 3.5", {"R A"}),
        ("avg(P) == -1.5", {"R B"}),
        ("sum(P, A) == 0 & sum(B, P) == 0", {"R"}),
        ("A.Ok & A.N == 'x' & len(A.N) == 1 & true", {"R A", "R A B"}),
    ],
)
def test_constraints(constraint, expected):
    assert selections(read(uvl(PRICED, constraint))) == expected


def test_numeric_attributes_are_costs():
    model = read(uvl(PRICED))
    assert [cost.name for cost in model.costs] == ["P", "Box.W"]
    assert priced(model)["true", "true", "true"] == (-0.5, 3)


def test_comments_blanks_and_quoted_names():
    text = """// first\n\nnamespace a.b\ninclude\n\tBoolean.*\nfeatures // here\n/* a\nblock */
\t"C{}" {abstract true, constraints ["2x USB3,1" => "or"], doc "// no comment"}\t\n\n\t\toptional
  // not indented alike\n\t\t\t"2x USB3,1" /* too */\n\t\t\t"or"\n"""
    model = read(text)
    assert selections(model) == {"C{}", "C{} or", "C{} 2x USB3,1 or"}
    assert model.variables[0].display.description == "// no comment"


def test_deep_constraints_and_trees():
    assert selections(read(uvl("R / .optional / ..A", "(!R | " * 6000 + "A" + ")" * 6000))) == {
        "R A"
    }
    levels = (f"{'.' * (2 * n + 1)}optional / {'.' * (2 * n + 2)}F{n}" for n in range(900))
    assert read(uvl(f"R / {' / '.join(levels)}")).variables[-1].parent == "F898"


def test_typed_features_take_the_values_that_constraints_leave():
    tree = "R / .optional / ..Integer N / .mandatory / ..String S / ..Real X"
    rules = (
        "N => 1 < N & N <= 3",
        "S == 'a' | 'bc' == S",
        "X == 0.5 | X == 2",
        "len(S) == X",
        "N != 2",
    )
    model = read(uvl(tree, *rules))
    assert [v.name for v in model.variables[1:]] == [*(f"{x}.selected" for x in "NSX"), *"NSX"]
    assert {(row[1], *row[4:]) for row in products(model)} == {
        ("false", "2", "bc", "2"),
        ("true", "3", "bc", "2"),
    }


def test_a_cardinality_repeats_its_feature_with_the_constraints_inside_it():
    tree = "R / .optional / ..A cardinality [0..2] / ...optional / ....B / ....C / ..D"
    assert selections(read(uvl(tree, "B <=> !C", "D <=> B", "D"))) == {
        "R A A[1] B[1] D",
        "R A A[1] B[1] A[2] B[2] D",
        "R A A[1] B[1] A[2] C[2] D",
        "R A A[1] C[1] A[2] B[2] D",
    }


def test_imports():
    files = {
        "parts/Size.uvl": "imports\n  Lid\n"
        + uvl("Size / .or / ..Big / ..Lid.Lid", "Big => Lid.Lid"),
        "parts/Lid.uvl": uvl("Lid {P 2}"),
    }
    text = "imports\n  parts.Size as s\n" + uvl(
        "R / .optional / ..s.Size", "s.Lid.Lid.P > 1 | !s.Size"
    )
    assert selections(read(text, files=files)) == {
        "R",
        "R s.Size s.Lid.Lid",
        "R s.Size s.Big s.Lid.Lid",
    }
    files["parts/Lid.uvl"] = "imports\n  Size\n" + uvl("Lid")
    assert "parts/Lid.uvl:2:3: 'parts/Size.uvl' imports itself" in refusal(text, files=files)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (uvl("R / .or / ..Integer N", "N > 0"), "4:7: the Integer feature 'N' is unbounded"),
        (uvl("String S", "len(S) == 3"), "2:3: the String feature 'S' is a free string"),
        (uvl("Real X", "X > 0 & X < 1"), "the Real feature 'X' has endlessly many values"),
        (uvl("R cardinality [1..*]"), "2:3: 'R' may occur any number of times"),
        (uvl("R / .or / ..Milk", "Mlk"), "6:3: there is no feature 'Mlk'; did you mean 'Milk'?"),
        (uvl("R {Price 1}", "R.Prise > 0"), "no attribute 'Prise'; did you mean 'Price'?"),
        (uvl("R {Price 1}", "sum(Prise) > 0"), "no numeric attribute 'Prise'; did you mean"),
        (uvl("R {Price 1}", "R.Price + 1"), "expected a condition"),
        (uvl("R / .or / ..A / ..A"), "5:7: 'A' is already declared on line 4"),
        (uvl("R / .or / ..12B"), "expected a name, found '12B'"),
        (uvl('"a.b"'), "has a dot"),
        (uvl("R / .A"), "expected a group"),
        (uvl("R / .or"), "this group has no features"),
        (uvl("R / S"), "a model has one root feature"),
        (uvl("R / ..or / ....A / .optional"), "indentation matches no level above it"),
    ],
)
def test_what_uvl_refuses(text, message):
    assert message in refusal(text)


@pytest.mark.parametrize("value", ["'2'", "'2 kg'", '"heavy"', "''", "true", "", "[1, 2]"])
def test_an_attribute_that_is_a_number_elsewhere_must_be_one(value):
    text = uvl(f"R / .or / ..A {{Weight {value}}} / ..B {{Weight 1}}")
    assert "4:7: 'Weight' is a number elsewhere" in refusal(text)


def bike(constraint, carrier="c.Carrier"):
    rack = uvl("Carrier / .optional / ..Bag {Weight 2} / ..Crate {Weight 4}", constraint)
    text = "imports\n  rack as c\n" + uvl(f"Bike {{Weight 3, Price 9}} / .mandatory / ..{carrier}")
    return {"content": text, "files": {"rack.uvl": rack}}


@pytest.mark.parametrize(
    ("constraint", "loads"),
    [("sum(Weight) <= 5", {0, 2, 4}), ("avg(Weight) == 3", {6}), ("sum(Bag, Weight) < 1", {0, 4})],
)
def test_an_imported_file_adds_up_its_own_features(constraint, loads):
    assert {weight - 3 for weight, _ in priced(read(**bike(constraint))).values()} == loads


def test_each_copy_of_an_import_adds_up_alone():
    model = read(**bike("sum(Weight) <= 5", "c.Carrier cardinality [2..2]"))
    weights = sorted(weight - 3 for weight, _ in priced(model).values())
    assert weights == sorted(a + b for a in (0, 2, 4) for b in (0, 2, 4))


def test_an_imported_file_cannot_add_up_what_only_its_importer_has():
    assert "rack.uvl:7:7: no feature of this file has" in refusal(**bike("sum(Price) < 5"))


def test_all_below_a_hidden_feature_is_hidden():
    model = read(uvl("R / .or / ..A {hidden} / ...or / ....Integer N / ..B", "N == 1"))
    assert [v.name for v in model.variables if not v.hidden] == ["R", "B"]
