import json
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pickwise
from pickwise.errors import InputError
from pickwise.runtime.stop import NEVER
from pickwise.search.reasons import reasons
from pickwise.session.demands import Demand, demands_of
from pickwise.session.questions.explanations import explain
from tests.search.situations import Oracle, every_value, product_of, random_state
from tests.support.random_models import models

SHIRT = """\
type
  Color {black, red, white};
  Print {moon, wave};
  Size {small, large};
variable
  Color color;
  Print print;
  Size size;
rule
  (print == moon) >> (color == black);
  (size == small) >> (print == moon);
"""


@pytest.fixture
def shirt(tmp_path):
    (tmp_path / "shirt.cp").write_text(SHIRT)
    (tmp_path / "costs.csv").write_text("variable,value,price\ncolor,black,5\nsize,large,2\n")
    return pickwise.read_model(tmp_path / "shirt.cp", costs=[tmp_path / "costs.csv"])


def expected_status(oracle, state, taken, avoided):
    if taken in demands_of(state):
        return "chosen"
    if not oracle.fitting([*demands_of(state.without_bounds()), taken]):
        return "impossible"
    if not oracle.fitting([*demands_of(state), taken]):
        return "over_budget"
    return "possible" if oracle.fitting([*demands_of(state), avoided]) else "forced"


def without_each(items):
    return [[other for other in items if other is not item] for item in items]


@pytest.mark.parametrize("engine", ["diagram", "search"])
@given(
    model=models(costs=2, solvable=True) | models(costs=1, solvable=True, boolean=True),
    seed=st.integers(0, 2**32),
)
def test_each_explanation_is_a_real_conflict_and_minimal(engine, model, seed):
    space, oracle = product_of(model, engine).space, Oracle(model)
    state = random_state(model, seed, bounded=engine == "diagram")
    for pick in random.Random(seed).choices(every_value(model), k=8):
        taken, avoided = Demand("choice", *pick), Demand("exclusion", *pick)
        answer = explain(space, state, *pick, NEVER)
        assert answer.status == expected_status(oracle, state, taken, avoided)
        if answer.status in ("chosen", "possible"):
            continue
        goal, causes = avoided if answer.status == "forced" else taken, demands_of(answer.causes)
        assert answer.minimal and set(causes) <= set(demands_of(state))
        assert not oracle.fitting([goal, *causes], answer.rules)
        assert all(oracle.fitting([goal, *fewer]) for fewer in without_each(causes))
        assert all(oracle.fitting([goal, *causes], fewer) for fewer in without_each(answer.rules))


def test_a_saved_product_names_its_rules_with_file_and_line(shirt, tmp_path):
    pickwise.compile_model(shirt).save(tmp_path / "shirt.pkw")
    session = pickwise.load(tmp_path / "shirt.pkw").session()
    session.set("size", "small")
    answer = session.why("color", "red")
    data = json.loads(json.dumps(answer.to_data()))
    assert (data["status"], data["choices"]) == ("impossible", {"size": "small"})
    assert [(rule["file"], rule["line"]) for rule in data["rules"]] == [
        ("shirt.cp", 10),
        ("shirt.cp", 11),
    ]
    assert "you asked for size = small" in str(answer)
    assert "(print == moon) >> (color == black) (shirt.cp:10)" in str(answer)


def test_a_forced_variable_needs_no_value_named(shirt):
    session = product_of(shirt, "diagram").session()
    with pytest.raises(InputError, match="still has 3 values"):
        session.why("color")
    session.bound("price", max=4)
    answer = session.why("size")
    assert (answer.value, answer.status) == ("large", "forced")
    assert (answer.bounds, len(answer.rules)) == ({"price": {"max": 4}}, 2)


def test_the_variables_own_choice_is_a_reason_only_if_there_is_no_other(shirt):
    session = product_of(shirt, "search").session({"choices": {"color": "black"}})
    assert session.why("color", "red").choices == {"color": "black"}
    session.set("print", "moon")
    assert session.why("color", "red").choices == {"print": "moon"}


def test_an_explanation_says_when_time_ran_out(shirt, monkeypatch):
    monkeypatch.setattr(reasons, "PATIENCE", 0)
    answer = product_of(shirt, "search").session({"choices": {"size": "small"}}).why("color", "red")
    assert answer.choices == {"size": "small"}
    assert not answer.to_data()["minimal"]
    assert "time ran out" in str(answer)


def test_the_demands_alone_come_without_a_solver(shirt):
    product = pickwise.compile_model(shirt)
    session = product.session({"choices": {"size": "small"}})
    quick = session.why("color", "red", rules=False)
    assert "reasons" not in vars(product.space)
    assert (quick.status, quick.choices, quick.rules) == ("impossible", {"size": "small"}, ())
    assert "time ran out" not in str(quick)
    assert session.why("color", "red").causes == quick.causes
