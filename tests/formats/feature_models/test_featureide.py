import pytest

from tests.formats import samples
from tests.formats.support import priced, read, refusal, selections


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
        (
            featureide(
                '<attribute name="Kg" type="long" value="1"/>'
                '<feature name="A">\n<attribute name="Kg" type="string" value="2 kg"/></feature>'
            ),
            "2:1: 'Kg' is a number elsewhere",
        ),
    ],
    ids=["untyped", "stray rule", "text"],
)
def test_no_amount_or_rule_is_passed_over(text, message):
    assert message in refusal(text)


def test_all_below_a_hidden_feature_is_hidden_and_its_name_heads_no_section():
    inner = '<or name="Plant"><feature name="North"/><feature name="South" hidden="false"/></or>'
    model = read(featureide(f'<and name="Internal" hidden="true">{inner}</and><feature name="A"/>'))
    assert [v.name for v in model.variables if not v.hidden] == ["Tea", "A"]
    assert {v.section for v in model.variables} == {"Tea"}
