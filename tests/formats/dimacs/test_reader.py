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
