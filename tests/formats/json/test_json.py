import json
from importlib.resources import files

import jsonschema
import pickwise_examples
import pytest

from pickwise.formats import read_model
from pickwise.formats.json.schema import schema
from pickwise.formats.json.writer import write_json
from tests.formats import samples
from tests.formats.support import priced, read, refusal

PUBLISHED = json.loads(files("pickwise.formats").joinpath("model.schema.json").read_text())


def test_reading():
    model = read(samples.JSON)
    assert priced(model) == {
        ("small", "1", "false"): (2,),
        ("small", "1", "true"): (2,),
        ("small", "2", "false"): (2,),
        ("größer", "2", "false"): (2.5,),
        ("größer", "2", "true"): (2.25,),
    }
    assert [rule.location.line for rule in model.rules] == [7, 8]


def test_the_published_schema_is_the_one_in_force():
    def keys(parts):
        return {name: set(part["properties"]) for name, part in parts["$defs"].items()}

    assert keys(PUBLISHED) == keys(schema())
    jsonschema.validate(json.loads(samples.JSON), PUBLISHED)
    for path in pickwise_examples.paths():
        jsonschema.validate(json.loads(write_json(read_model(path))), PUBLISHED)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"variables": [{"nmae": "a"}]}, PUBLISHED)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"range"', '"rnage"', "4:3: at 'variables[1].rnage': there is no such key; did you mean"),
        ('"name": "milk"', "", "5:3: at 'variables[2]': the key 'name' is missing"),
        ('"base": 2', '"base": "2"', "at 'costs[0].base': Input should be a valid number"),
        ('"base": 2', '"base": NaN', "finite number"),
        ('"base": 2', '"base": 2, "base": 3', "the key 'base' is given twice"),
        ("[1, 3]}", "[1, 3]", "this is not valid JSON"),
        ("+ milk", "+ mlk", "7:3: in 'size == small => shots + mlk <= 2': there is no variable"),
        ('"forbid"', '"expression": "1", "forbid"', "8:3: give exactly one of"),
        ('{"label"', '{"version": 2, "label"', "at 'version'"),
    ],
)
def test_mistakes(old, new, message):
    assert message in refusal(samples.JSON.replace(old, new, 1))


def test_measures_in_json_mean_what_they_do_in_cp():
    stated = {
        "variables": [
            {"name": "w", "range": [0.4, 0.6], "step": "0.10", "unit": "m", "default": 0.5},
            {"name": "k", "values": [{"value": "a", "attributes": {"r": "3.0"}}]},
        ],
        "definitions": [{"name": "d", "formula": "w * (k.r / 2)", "label": "D"}],
        "costs": [
            {
                "name": "c",
                "decimals": 1,
                "amounts": [{"formula": 'd + grid("g", w, 1)', "when": "w > 0.4", "label": "L"}],
            }
        ],
        "grids": [{"name": "g", "columns": [0.5, 1], "rows": [1], "cells": [[2, None]]}],
    }
    source = """variable [0.4..0.6 step 0.10] w unit "m" default 0.5; { a (r: 3.0) } k;
        define d "D" = w * (k.r / 2); grid "g" { (0.5, 1), 1: (2, -) };
        cost c decimals 1; "L": amount d + grid("g", w, 1) when w > 0.4;"""
    written = write_json(read(json.dumps(stated)))
    assert written == write_json(read(source))
    for data in (stated, json.loads(written)):
        jsonschema.validate(data, PUBLISHED)


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"variables": [{"name": "x", "step": 2}]}, "a 'step' needs a 'range'"),
        ({"definitions": [{"name": "d", "formula": "1 +"}]}, "model:1:35: in '1 +': expected"),
        ({"costs": [{"name": "c", "amounts": [{"formula": "1", "wen": "1"}]}]}, "mean 'when'"),
        ({"grids": [{"name": "g", "columns": [1], "rows": [1], "cells": []}]}, "needs 1 lists"),
    ],
)
def test_mistakes_in_measures(more, message):
    assert message in refusal(json.dumps({"variables": [], **more}))
