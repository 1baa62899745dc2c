from dataclasses import replace

import pytest

from pickwise import InputError
from pickwise.model import (
    NONE,
    AnyOf,
    Component,
    ConditionalCost,
    ConditionalDefault,
    Cost,
    FormulaCost,
    Instance,
    Model,
    ValueCost,
    Variable,
)
from pickwise.model import expressions as ex
from pickwise.model.codec import pack_model, pack_outline, unpack_model, unpack_outline

POCKET = Component("bag[1].pocket", (Instance("bag[1].pocket", "Pocket", (3,)),))
BAGS = Instance("bag[0]", "Bag 1", (1,)), Instance("bag[1]", "Bag 2", (2,), (POCKET,))
MODEL = Model(
    (
        Variable("count(bag)", ("1", "2"), "integer"),
        Variable("bag[0].litres", ("0", "10"), "integer"),
        Variable("bag[1].litres", ("0", "10", NONE), "integer", optional=True),
        Variable("bag[1].pocket.zip", ("false", "true", NONE), "enumeration", optional=True),
        Variable("strap", ("0.5", "1.0", NONE), "enumeration", decimals=1, optional=True),
    ),
    costs=(
        Cost(
            "price",
            base=1000,
            per_value=(ValueCost(3, (0, 4, 0)),),
            conditional=(ConditionalCost(ex.is_in(0, [1]), 30, instance="bag[1]"),),
            formulas=(FormulaCost(ex.value_of(1), instance="bag[0]"),),
        ),
    ),
    components=(Component("bag", BAGS, 1, 0),),
    lists=(AnyOf("extras", (3,), 0, 1),),
    defaults=(ConditionalDefault(2, ex.is_in(1, [1]), ex.number(1)),),
)


def test_none_stands_for_a_number_of_its_own():
    assert MODEL.variables[2].numbers == (0, 10, -1)
    assert Variable("x", ("5", "6", NONE), "integer", optional=True).numbers == (5, 6, 0)
    assert [MODEL.variables[at].scaled for at in (2, 4)] == [(0, 10), (5, 10)]
    assert MODEL.variables[3].position_of("TRUE") == 1


def test_the_outline_keeps_the_tree():
    outline = unpack_outline(pack_outline(MODEL))
    assert (outline.variables, outline.components) == (MODEL.variables, MODEL.components)
    assert outline.lists == MODEL.lists
    (default,) = outline.defaults
    assert [default.position_for(outline.variables, [1, at]) for at in (0, 1)] == [None, 1]


def test_an_instance_is_priced_with_all_inside_it():
    totals = unpack_model(pack_model(MODEL)).instance_totals([1, 1, 0, 1, 0])
    assert totals == {"bag[0]": [10], "bag[1]": [34], "bag[1].pocket": [4]}


def test_a_tree_that_names_no_variable_is_damage():
    damaged = replace(MODEL, components=(Component("bag", BAGS, 1, 9),))
    with pytest.raises(InputError, match="damaged"):
        unpack_outline(pack_outline(damaged))
