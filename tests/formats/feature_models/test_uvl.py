import pytest

from tests.formats import samples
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


def test_featureide():
    model = read(samples.FEATUREIDE)
    extras = ["", " Extras Milk", " Extras Sugar"]
    assert selections(model) == {
        *(f"Café Size {size}{extra}" for size in ("Small", "Large") for extra in extras),
        "Café Size Large Extras Milk Sugar",
    }
    assert [(cost.name, cost.unit) for cost in model.costs] == [("Price", "€")]
    assert {(row[3], *totals) for row, totals in priced(model).items()} == {
        ("false", 2.5),
        ("true", 3.5),
    }
    rule = model.rules[-1]
    assert (rule.text, rule.message, rule.location.line) == (
        "Small => !(Milk & Sugar)",
        "No room.",
        19,
    )


def test_the_tree_gives_sections_and_choices():
    model = read(samples.FEATUREIDE)
    assert [(v.name, v.parent, v.section, v.group, v.hidden) for v in model.variables[1:]] == [
        ("Size", "Café", "Size", "", False),
        ("Small", "Size", "Size", "Size", False),
        ("Large", "Size", "Size", "Size", False),
        ("Extras", "Café", "Extras", "", False),
        ("Milk", "Extras", "Extras", "", False),
        ("Sugar", "Extras", "Extras", "", True),
    ]
    assert model.variables[1].display.description == "How much goes in."


def test_featureide_refuses_what_it_does_not_know():
    assert "<nand> with 2 operands" in refusal(samples.FEATUREIDE.replace("conj>", "nand>"))
    assert "did you mean 'Milk'?" in refusal(samples.FEATUREIDE.replace(">Milk", ">Mlk"))


def featureide(root, more=""):
    return f'<featureModel><struct><alt name="Tea">{root}</alt></struct>{more}</featureModel>'


def test_a_recursive_attribute_gives_its_type_to_the_features_below():
    model = read(
        featureide(
            """<attribute name="Price" recursive="true" type="double" unit="EUR"/>
            <attribute name="Batch" recursive="true" type="string" unit=""/>
            <feature name="Green"><attribute name="Price" value="2.5"/></feature>
            <feature name="Black"><attribute name="Batch" value="7"/></feature>"""
        )
    )
    assert [(cost.name, cost.unit) for cost in model.costs] == [("Price", "EUR")]
    assert priced(model) == {("true", "true", "false"): (2.5,), ("true", "false", "true"): (0,)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (featureide('<attribute name="Price" value="2"/>'), "'Price' needs a 'type'"),
        (featureide("", "<rule><var>Tea</var></rule>"), "rules belong inside <constraints>"),
        ("features\n A {Price 1}\n  or\n   B {Price '2'}", "4:4: 'Price' is a number elsewhere"),
    ],
    ids=["untyped", "stray rule", "quoted"],
)
def test_no_amount_or_rule_is_passed_over(text, message):
    assert message in refusal(text)
