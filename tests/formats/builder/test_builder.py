import itertools

import pytest

from pickwise.errors import InputError, LimitError
from pickwise.formats import ModelBuilder
from tests.formats import samples
from tests.formats.support import meaning, numbers, products, read


def test_a_built_model_equals_the_written_one():
    builder = ModelBuilder("Café")
    size = builder.enumeration("size", {"small": "Small", "größer": ""}, default="small")
    shots = builder.integer("shots", range(1, 4), section="Cup")
    milk = builder.boolean("milk", label="Milk", hidden=True)
    builder.rule((size == "small").implies(shots + milk <= 2), name="room", message="No room.")
    builder.forbid([size, "shots"], [("größer", [1]), (None, 3)])
    price = builder.cost("price", base=2, unit="€")
    price.per_value(size, {"größer": 0.5})
    price.per_value(shots, {1: 1, 2: "2"})
    price.when("milk && shots == 2", -0.25, label="Offer")
    model = builder.build()
    assert meaning(model) == meaning(read(samples.CP))
    assert model.variables[0].value_displays[0].label == "Small"
    assert model.rules[0].text == "size == small => shots + milk <= 2"
    assert (model.rules[0].message, model.rules[0].location.file) == ("No room.", "test_builder.py")


@pytest.mark.parametrize(
    ("formula", "holds"),
    [
        (
            lambda b, x, y: (2 - x != y) & ~(x > 1) | (y == 2),
            lambda x, y: (2 - x != y and x < 2) or y == 2,
        ),
        (lambda b, x, y: 3 / x % 2 == -y + 1, lambda x, y: x and 3 // x % 2 == 1 - y),
        (lambda b, x, y: sum([x, y]) * 0.1 >= 0.3, lambda x, y: x + y >= 3),
        (lambda b, x, y: x.is_in([0, 2]).if_else(y, 1) == 1, lambda x, y: x == 1 or y == 1),
        (lambda b, x, y: b.all_different(x, y, 1), lambda x, y: len({x, y, 1}) == 3),
        (lambda b, x, y: b.all_equal(x, y, 1), lambda x, y: x == y == 1),
        (lambda b, x, y: b.exactly(1, x > 0, y > 0), lambda x, y: (x > 0) != (y > 0)),
        (lambda b, x, y: b.at_least(1, x, y) & b.at_most(1, x, y), lambda x, y: bool(x) != bool(y)),
    ],
)
def test_operators(formula, holds):
    builder = ModelBuilder()
    builder.rule(formula(builder, builder.integer("x", [0, 1, 2]), builder.integer("y", range(3))))
    expected = {row for row in itertools.product(range(3), repeat=2) if holds(*row)}
    assert numbers(builder.build()) == expected


def test_two_variables_are_compared_even_if_a_value_has_the_name_of_one():
    builder = ModelBuilder()
    builder.rule(builder.enumeration("a", ["a", "b"]) == builder.enumeration("b", ["b", "a"]))
    assert products(builder.build()) == {("a", "a"), ("b", "b")}


def test_a_rule_sees_the_finished_total():
    builder = ModelBuilder()
    a, b, price = builder.boolean("a"), builder.boolean("b"), builder.cost("price", base=1)
    builder.rule(price.total <= 2.5)
    builder.allow([a], [[True]])
    price.when(a, 1.5)
    price.when(a & b, 0.01)
    assert numbers(builder.build()) == {(1, 0)}


def test_mistakes():
    builder = ModelBuilder()
    colour, price = builder.enumeration("colour", ["black", "red"]), builder.cost("price")
    with pytest.raises(InputError, match="use &, \\| and ~"):
        builder.rule(colour == "red" or colour == "black")
    with pytest.raises(InputError, match="did you mean 'label'"):
        builder.boolean("gift", lable="Gift")
    with pytest.raises(LimitError):
        builder.integer("n", range(2_000_000_000))
    builder.rule(colour == "blak")
    with pytest.raises(InputError, match=r"test_builder\.py:\d+: .*did you mean 'black'"):
        builder.build()
    with pytest.raises(InputError, match="has built its model"):
        price.when(colour == "red", 1)
