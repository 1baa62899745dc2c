import json
import sys
from dataclasses import replace

import pickwise_examples
import pytest

import pickwise
from pickwise.cli.app import main
from pickwise.model import Cost, Model, ValueCost, Variable
from tests.diagram.building import enumerated_product, free_model, free_product

TSHIRT = next(path for path in pickwise_examples.paths() if path.stem == "tshirt")


@pytest.fixture(scope="module")
def shirt(tmp_path_factory):
    """The bundled T-shirt with a weight that pulls against its price."""
    model = pickwise.read_model(TSHIRT)
    weight = Cost("weight", base=200, per_value=(ValueCost(2, (0, -30)),))
    path = tmp_path_factory.mktemp("query") / "shirt.pkw"
    enumerated_product(replace(model, costs=(*model.costs, weight))).save(path)
    return path


@pytest.fixture
def query(capsys, monkeypatch):
    def run(model, flags="", status=0):
        """Gives the output, as data with --json, and the messages."""
        monkeypatch.setattr(sys, "argv", ["pickwise", "query", str(model), *flags.split()])
        with pytest.raises(SystemExit) as ending:
            main()
        out, err = capsys.readouterr()
        assert (ending.value.code or 0) == status, err
        return json.loads(out) if out and "--json" in flags else out, err

    return run


def test_the_json_answer_has_exactly_the_documented_shape(query, shirt):
    answer, messages = query(shirt, "--set colour=black --set size=medium --max price=18 --json")
    assert messages == ""
    assert answer == {
        "count": "2",
        "domains": {"colour": ["black"], "size": ["medium"], "print": ["moon"]},
        "costs": {
            "price": {
                "min": 15,
                "max": 19,
                "values": {
                    "colour": {"black": [15, 19]},
                    "size": {"medium": [15, 19]},
                    "print": {"moon": [15, 15], "whale": [19, 19]},
                },
            },
            "weight": {
                "min": 170,
                "max": 200,
                "values": {
                    "colour": {"black": [170, 200]},
                    "size": {"medium": [170, 200]},
                    "print": {"moon": [200, 200], "whale": [170, 170]},
                },
            },
        },
        "frontier": {"costs": ["price", "weight"], "points": [[15, 200], [19, 170]]},
    }


def test_a_model_file_is_compiled_and_search_agrees(query, shirt):
    compiled, _ = query(TSHIRT, "--exclude colour=black --json")
    assert list(compiled) == ["count", "domains", "costs"]
    for model, method in ((TSHIRT, "sat"), (shirt, "lookahead")):
        searched, _ = query(
            model, f"--exclude colour=black --engine search --method {method} --json"
        )
        assert searched == {"domains": compiled["domains"]}


EVERYTHING = (
    "--set print=whale --min price=20 --max price=22 --epsilon 0.1 --states --why size=small "
    "--repairs size=small --alternatives print --complete --cheapest price --dearest price --top 2 "
    "--frontier weight price --point 170 19 --counts --weight size=large=3 --sample 3 --seed 1"
)


def test_every_question_is_answered_as_in_python(query, shirt):
    answer, _ = query(shirt, f"{EVERYTHING} --json")
    state = {"choices": {"print": "whale"}, "bounds": {"price": {"min": 20, "max": 22}}}
    session = pickwise.load(shirt).session(state)

    def data(parts):
        return [part.to_data() for part in parts]

    assert answer.pop("counts")["size"] == {"medium": "4", "large": "4"}
    assert answer == {
        "count": "8",
        "domains": session.domains(),
        "exact": True,
        "costs": session.costs(),
        "frontier": session.frontier(["weight", "price"]),
        "states": session.states(),
        "alternatives": session.alternatives(["print"]),
        "explanation": session.why("size", "small").to_data(),
        "repairs": data(session.repairs("size", "small", 2)),
        "completion": session.complete().to_data(),
        "cheapest": data(session.best("price", 2)),
        "dearest": data(session.best("price", 2, maximize=True)),
        "point": session.at_point([170, 19], ["weight", "price"]).to_data(),
        "sample": data(session.sample(3, seed=1)),
        "probabilities": session.probabilities({"size": {"large": 3}}),
    }


def test_the_text_answer_shows_every_part(query, shirt):
    text, _ = query(shirt, EVERYTHING)
    assert text.startswith("products: 8\nprice: 19 to 22.5\nweight: 170\n")
    assert "size    medium (from 20.5), large (from 21)" in text
    assert "The whale does not fit on a small shirt." in text
    assert sum(line.endswith(":") and line[0] != " " for line in text.splitlines()) == 12


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        ("--set print=whale --set size=small", 1, "repairs:"),
        ("--max price=3", 1, "it is 15 to 22.5"),
        ("--set color=red", 2, "did you mean 'colour'"),
        ("--set print=whale --set size=small --max prize=3", 2, "did you mean 'price'"),
        ("--set colour", 2, "VAR=VALUE"),
        ("--max 20", 2, "COST=N"),
        ("--max price=cheap", 2, "finite number"),
        ("--weight size=large", 2, "VAR=VALUE=W"),
        ("--cost-column price", 2, "has no columns"),
        ("--method sat", 2, "--engine search"),
        ("--top 3", 2, "--top goes with"),
        ("--engine search --max price=20", 2, "need the compiled diagram"),
    ],
)
def test_refusals_have_a_status_and_a_message_and_no_output(query, shirt, flags, status, message):
    out, err = query(shirt, f"{flags} --json", status)
    assert not out and message in err


def test_a_compiled_product_takes_new_amounts(query, shirt, tmp_path):
    (sheet := tmp_path / "new.csv").write_text("variable,value,weight\nprint,whale,-12.5\n")
    answer, _ = query(shirt, f"--costs {sheet} --json")
    assert (answer["costs"]["weight"]["min"], answer["costs"]["price"]["min"]) == (187.5, 15)


def test_a_damaged_or_missing_file_is_refused(query, shirt, tmp_path):
    (tmp_path / "cut.pkw").write_bytes(shirt.read_bytes()[:-9])
    assert "damaged" in query(tmp_path / "cut.pkw", status=2)[1]
    assert "cannot read" in query(tmp_path / "absent.pkw", status=2)[1]


def test_a_frontier_past_its_limit_is_named_and_the_rest_is_printed(query, tmp_path):
    amounts = [[0, 2**i] for i in range(20)]
    free_product(free_model(amounts, [[0, -row[1]] for row in amounts])).save(tmp_path / "p.pkw")
    answer, err = query(tmp_path / "p.pkw", "--step-limit 1000 --json", status=3)
    assert answer["count"] == str(2**20) and "frontier" not in answer
    assert "work limit" in answer["incomplete"]["frontier"] and "work limit" in err
    assert (
        "incomplete" not in query(tmp_path / "p.pkw", "--step-limit 1000 --no-frontier --json")[0]
    )


def test_names_may_hold_equals_signs_and_cannot_steer_the_terminal(query, tmp_path):
    variables = (Variable("a=b", ("c=d", "e"), "enumeration"), Variable("\x1b]0;title\x07"))
    enumerated_product(Model(variables)).save(tmp_path / "odd")
    text, _ = query(tmp_path / "odd", "--set a=b=c=d")
    assert "c=d\n" in text and "title" in text and "\x1b" not in text


def test_lowest_applies_the_bounds_that_costs_ignore(query, shirt):
    answer, _ = query(shirt, "--set colour=black --max weight=180 --lowest --json")
    assert answer["costs"]["price"]["min"] == 15
    assert answer["lowest"]["price"] == {
        "min": 19,
        "values": {
            "colour": {"black": 19},
            "size": {"medium": 19, "large": 21},
            "print": {"whale": 19},
        },
    }


def test_the_text_quotes_no_price_that_the_bounds_rule_out(query, shirt):
    text, _ = query(shirt, "--set colour=black --max weight=180 --alternatives colour")
    assert "within the bounds: price from 19, weight from 170" in text
    assert "medium (from 19), large (from 21)" in text
    assert "colour = black  price 19, weight 170" in text


def test_lowest_past_a_limit_says_so(query, tmp_path):
    amounts = [[0, 3**power % 10007] for power in range(30)]
    free_product(free_model(amounts)).save(path := tmp_path / "sums.pkw")
    flags = "--min c0=60000 --lowest --step-limit 5000"
    answer, messages = query(path, f"{flags} --json", status=3)
    assert answer["lowest"]["c0"]["exact"] is False and "work limit" in messages
    assert list(answer["incomplete"]) == ["lowest"]
    assert "Not exact" in query(path, flags, status=3)[0]


def test_a_number_takes_a_range_and_is_shown_in_runs(query, tmp_path):
    length = Variable("length", tuple(map(str, range(1, 101))), "integer", unit="cm")
    named = Variable("age", ("0..3", "4..9"), "enumeration")
    price = Cost("price", per_value=(ValueCost(0, (5,) * 50 + (8,) * 50),))
    enumerated_product(Model((length, named), costs=(price,))).save(path := tmp_path / "rod.pkw")
    answer, _ = query(path, "--set length=41.. --exclude length=60 --set age=4..9 --ranges --json")
    assert answer["ranges"] == {"length": [["41", "59"], ["61", "100"]]}
    assert (answer["count"], answer["domains"]["age"]) == ("59", ["4..9"])
    text, _ = query(path, "--set length=..70 --max price=6 --curve length=30..")
    assert "length  1 to 50 cm" in text
    assert "30 to 50  price 5\n  51 to 70  price 8 (over budget)" in text
    assert "plain numbers" in query(path, "--set length=1..x", status=2)[1]
    assert "at least 200" in query(path, "--set length=200..", status=1)[1]
