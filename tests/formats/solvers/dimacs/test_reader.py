import pytest

from tests.formats import samples
from tests.formats.support import numbers, read, refusal


def test_names_and_unused_variables():
    model = read(samples.DIMACS)
    assert [v.name for v in model.variables] == ["café au lait", "2", "sugar", "4"]
    kept = [(0, 0, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1)]
    assert numbers(model) == {(*row, free) for row in kept for free in (0, 1)}
    assert (model.rules[1].text, model.rules[1].location.line) == ("!café au lait || sugar", 5)


def test_equal_names_stay_apart():
    assert [v.name for v in read("c 1 a\nc 2 a\np cnf 2 0").variables] == ["a", "a #2"]


def test_an_empty_clause_and_the_satlib_ending():
    assert numbers(read("p cnf 1 1\n0\n")) == set()
    assert numbers(read("p cnf 1 1\n 1 0\n%\n0\n")) == {(1,)}


def test_the_last_zero_may_be_spare_or_missing():
    assert numbers(read("p cnf 1 1\n1 0\n0\n")) == {(1,)}
    assert numbers(read("p cnf 1 1\n1\n")) == {(1,)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p cnf 2 1\n1 3 0", "2:3: expected a number from -2 to 2, found '3'"),
        ("p cnf 2 2\n1 2 0", "2 clauses are promised but 1 follow"),
        ("p cnf 2 1\n1 2", "the last clause does not end with 0"),
        ("p cnf 2 1\n1 2 0\n%\n-1 0", "4: a clause follows the '%'"),
        ("p wcnf 2 1\n5 1 2 0", "expected the line 'p cnf"),
    ],
)
def test_mistakes(text, message):
    assert message in refusal(text)


def test_a_no_break_space_parts_words_but_stays_in_a_name():
    model = read("c\u00a01 8\u00a0GB\np cnf\u00a01 1\n1\u00a00\n", "model.cnf")
    assert (model.variables[0].name, numbers(model)) == ("8\u00a0GB", {(1,)})


@pytest.mark.parametrize(
    ("comments", "names"),
    [
        ("3 variables, 2 clauses", "1|2|3"),
        ("3 variables/2 clauses", "1|2|3"),
        ("2 clauses/3 Boolean vars", "1|2|3"),
        ("2 pigeons in 3 holes", "1|2|3"),
        ("1 solution is expected/3 March 2019", "1|2|3"),
        ("1 a/2 b/3 c/2 literals", "a|b|c"),
        ("1 -2 0", "1|2|3"),
        ("1 a/2 b/3 c/2 clauses were removed", "a|b|c"),
        ("2 of these are free/1 a/2 b", "a|b|3"),
        ("1 a/2 b/3 variables, 2 clauses", "a|b|3"),
        ("1 Loops/2 Types/3 Variables", "Loops|Types|Variables"),
        ("1 CONFIG_KILL bool/2 Bag of tools", "CONFIG_KILL bool|Bag of tools|3"),
        ("3 c/2 Bag of tools/1 a", "a|Bag of tools|c"),
        ("2 heated seats", "1|heated seats|3"),
    ],
)
def test_a_prose_comment_is_no_name(comments, names):
    text = "".join(f"c {line}\n" for line in comments.split("/")) + "p cnf 3 2\n1 2 0\n-1 3 0\n"
    assert [v.name for v in read(text).variables] == names.split("|")


def test_what_is_passed_over_is_told(caplog):
    read("c 2 pigeons in 3 holes\np cnf 3 0\nc p weight 1 0.5 0\n")
    weights, remark = caplog.messages
    assert "model:3:1: weights" in weights
    assert "model:1:5: 'pigeons in 3 holes' is taken for a remark" in remark


@pytest.mark.parametrize("marker", ["c p show", "c ind", "vp"])
def test_a_projection_must_keep_every_variable(marker):
    text = f"p cnf 3 1\n{marker} 1 2 0\n1 2 3 0\n"
    assert "2:1: this projects the formula onto 2 of its 3 variables" in refusal(text)
    assert "projected" in refusal(text.replace("p cnf 3 1", "p pcnf 3 1 2"))
    assert len(numbers(read(f"{text}{marker} 3 0\n"))) == 7
