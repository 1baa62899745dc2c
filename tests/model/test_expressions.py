import pytest

from pickwise.errors import InputError
from pickwise.model import Expr, Model, Op, Rule, Variable
from pickwise.model import expressions as ex
from pickwise.model.rules import conjuncts
from tests.support.brute_force import solutions


@pytest.mark.parametrize(
    ("dividend", "divisor", "quotient", "remainder"),
    [(7, 2, 3, 1), (-7, 2, -3, -1), (7, -2, -3, 1), (-7, -2, 3, -1)],
)
def test_division_truncates_as_in_c(dividend, divisor, quotient, remainder):
    assert ex.calculate(Op.DIV, [dividend, divisor]) == quotient
    assert ex.calculate(Op.MOD, [dividend, divisor]) == remainder


def test_a_rule_is_false_wherever_it_divides_by_zero():
    division = Expr(Op.DIV, (ex.number(4), ex.value_of(0)))
    rule = Rule(ex.any_of([ex.number(1), division]))
    assert solutions(Model((Variable("x", ("2", "0", "-1"), "integer"),), (rule,))) == [(0,), (2,)]


def test_values_are_found_as_text_numbers_or_booleans():
    assert [Variable("x").position_of(v) for v in (True, 0, "1", "FALSE")] == [1, 0, 1, 0]
    assert Variable("n", ("5", "-1"), "integer").position_of(-1.0) == 1
    with pytest.raises(InputError, match="did you mean 'black'"):
        Variable("colour", ("black", "red"), "enumeration").position_of("blak")


def test_a_conjunction_is_flattened_in_order_however_deep_and_shared():
    a, b, c = ex.literal(0), ex.literal(1), ex.any_of([ex.all_of([ex.literal(2)])])
    nested = ex.all_of([a, ex.all_of([]), b])
    for _ in range(5000):
        nested = ex.all_of([nested, c, nested])
    assert list(conjuncts(nested)) == [a, b, c]
