import pytest
from click.testing import CliRunner

import pickwise
from pickwise import InputError, UnsupportedError, compile_model
from pickwise.cli.app import pickwise as command
from pickwise.formats import Source, read_source
from pickwise.model.comparing import have_same_rules

TRAIN = """
product {
    num /t 0-9   load      // of all wagons
    0..2 Wagon   wagon
         Bool    night
}
structure Wagon { Kind type; 1x Bool heated }
enumeration Kind {
    attribute num/t tonnes
    attribute string class
    attribute grade

    Coach   = ( 2 "B" low )
    Sleeper = ( 3, "A", high )
    Diner   = ( 4 "A" low )
}
"""
WAGONS = 1 + 6 + 36  # sequences of up to two
# Two kinds for the loads 0 and 1, one for 2 to 4, and none above.
ROWS = "".join(f"allow (Coach {load})" for load in range(5)) + "allow (Diner 0) allow (Diner 1)" * 2


def read(text):
    return read_source(Source("m.coom", {"m.coom": text.encode()}))


def count(text):
    return compile_model(read(text)).count()


@pytest.mark.parametrize(
    ("behavior", "expected"),
    [
        ("{}", 10 * WAGONS * 2),
        ("{ imply load = sum(wagon.type.tonnes) }", WAGONS * 2),
        ("{ condition night = True\n imply load = 4 }", 11 * WAGONS),
        ("{ require 2 < load <= 4 }", 2 * WAGONS * 2),
        ("{ require !load = 0 && (night = True || load ^ 2 ≥ 81) }", 10 * WAGONS),
        ("{ require load - 3 - 2 = 1 / 2 * 2 }", WAGONS * 2),
        ("{ imply load = sum(wagon.type.tonnes) / 3 }", WAGONS * 2),
        ("{ require count(wagon.heated) = 1 }", 10 * 6 * 2),
        ('{ require wagon.type.class = "A" }', 10 * (1 + 4 + 16) * 2),
        ("{ require wagon[0].type.grade != wagon[1].type.grade }", 10 * (1 + 6 + 16) * 2),
        ("{ require max(wagon.type.tonnes) = 2 }", 10 * (1 + 2 + 4) * 2),
        # Each path runs over the instances by itself.
        ("{ condition wagon.type = Diner\n require wagon.heated = True }", 10 * (1 + 5 + 21) * 2),
        ("Wagon { condition type = Diner\n require heated = true }", 10 * (1 + 5 + 25) * 2),
        ("Wagon { require root.night = True }", 10 * (WAGONS + 1)),
        ("Kind { require tonnes < 4 }", 10 * (1 + 4 + 16) * 2),
        (
            "{ define few = load < 2\n condition night = True { require few; require load > 0 } }",
            11 * WAGONS,
        ),
        (
            "{ combinations (night load) allow (True (1, >7)) allow (False -*-) forbid (-*- 9) }",
            11 * WAGONS,
        ),
        (
            "Wagon { combinations (type heated) allow ((Coach, Diner) -*-) allow (Sleeper True) }",
            10 * (1 + 5 + 25) * 2,
        ),
        ("Wagon { combinations (type heated) forbid (Sleeper -*-) }", 10 * (1 + 4 + 16) * 2),
        ("Wagon { combinations (type root.load) " + ROWS + "}", 3 * 2 * 7 + 2 * 2 * 21 + 5 * 2),
        ("{ combinations (wagon.type night)\n allow (-*- True) }", 10 * (WAGONS + 1)),
        (
            "{ default load = 3\n condition night = True\n default wagon.type = Sleeper }",
            20 * WAGONS,
        ),
    ],
)
def test_behavior(behavior, expected, tmp_path):
    model = read(f"{TRAIN} behavior {behavior}")
    assert compile_model(model).count() == expected
    for name in "m.cp", "m.json":
        assert not pickwise.write_model(model, tmp_path / name)
        copy = pickwise.read_model(tmp_path / name)
        assert (copy.variables, copy.components) == (model.variables, model.components)
        assert have_same_rules(copy, model)


def test_an_explanation_is_the_message_and_a_default_is_heeded():
    model = read(
        TRAIN
        + """behavior Wagon {
            explanation "A sleeper is \\"warm\\"."
            condition type = Sleeper
            require heated = True
            condition root.night = True
            default type = Sleeper
        }"""
    )
    session = compile_model(model).session()
    session.choose({"night": "True", "count(wagon)": 2})
    assert session.complete().choices["wagon[1].type"] == "Sleeper"
    session.choose({"wagon[1].type": "Sleeper"})
    (rule,) = session.why("wagon[1].heated", False).rules
    assert (rule.message, rule.location.line) == ('Wagon 2: A sleeper is "warm".', 20)


def test_objectives_are_costs_that_are_best_when_lowest():
    model = read(TRAIN + "behavior { minimize wagon.type.tonnes\n maximize/2 load }")
    costs = compile_model(model).session().costs()
    ranges = [(name, cost["min"], cost["max"]) for name, cost in costs.items()]
    assert ranges == [("-load", -9, 0), ("wagon.type.tonnes", 0, 8)]


def test_precision_and_unit():
    (gap,) = read("product { num.##/mm -0.01-0.02 gap }").variables
    assert (gap.values, gap.unit) == (("-0.01", "0.00", "0.01", "0.02"), "mm")


@pytest.mark.parametrize(
    ("behavior", "ends"),
    [
        ("imply x = sum(wagon.type.tonnes) + 1\n imply y = 2 * x", (1, 9)),
        ("require x <= y - 2\n require y <= load\n require x >= -1", (-1, 7)),
        (
            "condition night = True imply x = 5 condition night = False imply x = 7 imply y = x",
            (5, 7),
        ),
    ],
)
def test_a_number_gets_the_range_that_the_rules_imply(behavior, ends):
    model = read(f"{TRAIN} product {{ num x\n num y }} behavior {{ {behavior} }}")
    assert model.variables[model.index_of("x")].extremes == ends


def test_a_range_is_found_in_an_instance_that_may_be_absent():
    text = TRAIN.replace("Kind type;", "Kind type; num.# mass;")
    text += "behavior Wagon { imply mass = type.tonnes / 4 }"
    assert read(text).variables[3].values == ("0.5", "0.6", "0.7", "0.8", "0.9", "1.0", "(none)")
    assert count(text) == 10 * WAGONS * 2


def test_an_open_cardinality_is_read_up_to_max_instances(tmp_path):
    (path := tmp_path / "m.coom").write_text("product {\n 1..* Bool lamp }")
    result = CliRunner().invoke(command, ["query", str(path), "--max-instances", "3"])
    assert "products: 14" in result.output
    with pytest.raises(InputError, match=r"m\.coom:2:2.*'lamp'.*--max-instances"):
        pickwise.read_model(path)


@pytest.mark.parametrize(
    ("behavior", "said"),
    [
        ("require wagons.type = Coach", "there is no 'wagons.type'; did you mean 'wagon'"),
        ("require wagon.type != Couch", "is never 'Couch'; did you mean 'Coach'"),
        ("require count(cars) = 0", "counts as 0"),
        ("prefer load = 1\n hide load", "'hide' changes no product"),
    ],
)
def test_what_the_coom_suite_passes_over_gets_a_warning(behavior, said, caplog):
    assert count(f"{TRAIN} behavior {{ {behavior} }}") == 10 * WAGONS * 2
    assert said in caplog.text


@pytest.mark.parametrize(
    ("text", "error", "said"),
    [
        (
            "product {\n num x }\n behavior { require x > sin(1) }",
            InputError,
            ":2.*'x' has no range",
        ),
        (
            TRAIN + "product { num x } behavior { condition night = True imply x = 1 }",
            InputError,
            "no range",
        ),
        (TRAIN + "behavior { require load > sqrt(2) }", UnsupportedError, "'sqrt'"),
        ("product { reference Wagon w }", UnsupportedError, "'reference'"),
        (
            "product { A a } structure A { 0..1 B b } structure B { A c }",
            InputError,
            "'a.b.c', A contains B contains A",
        ),
        ("product { Colour c } enumeration Color { Red }", InputError, "did you mean 'Color'"),
        (
            "product { E e } enumeration E { attribute num n\n A = (1 2) }",
            InputError,
            "one value for each",
        ),
        (TRAIN + "behavior { combinations (load night)\n allow (1) }", InputError, "needs 2 cells"),
        (TRAIN + "behavior { requires load > 1 }", InputError, "did you mean 'require'"),
        (TRAIN + "behavior { require (load > 1 }", InputError, r"expected '\)'"),
        ("structure A { Bool b }", InputError, "no 'product"),
        ("product { Bool b", InputError, "expected '}'"),
    ],
)
def test_a_refusal_names_its_cause(text, error, said):
    with pytest.raises(error, match=said):
        read(text)
