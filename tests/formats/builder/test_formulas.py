import math

import pytest

from pickwise import ModelBuilder
from pickwise.errors import InputError
from pickwise.formats.cp.writer import write_cp
from pickwise.formats.json.writer import write_json
from tests.formats.support import meaning, read

SHEET = ";0,5;0,6\n2;10;11\n3;12;-\n"
SOURCE = """
variable
  [0.40..0.60 step 0.05] width unit "m" default 0.5;
  [1..4] height;
  { oak (rate: 38), ash (rate: 54.5) } wood;
define
  area "Area" unit "m²" decimals 1 = width * height;
rule
  abs(area - 1) < 0.9;
cost net decimals 2;
  "Wood": amount wood.rate * max(ceil(area), 1.5) / 3;
  amount grid("frame.csv", width, height) when wood == oak;
  amount grid("grid 1", height, 1) + min(floor(area), 1);
cost gross decimals 1;
  amount round(1.19 * total(net), 2) when total(net) > 30;
grid "grid 1" { (2, 4), 1: (0.5, 7) };
"""


def test_the_builder_says_what_cp_says(tmp_path):
    (tmp_path / "frame.csv").write_text(SHEET)
    b = ModelBuilder()
    width = b.measure("width", "0.40", "0.60", "0.05", unit="m", default=0.5)
    height = b.measure("height", 1, 4)
    wood = b.enumeration("wood", ["oak", "ash"], attributes={"rate": {"oak": 38, "ash": 54.5}})
    area = b.define("area", width * height, label="Area", unit="m²", decimals=1)
    b.rule(abs(area - 1) < 0.9)
    net = b.cost("net", decimals=2)
    net.amount(wood.attribute("rate") * b.max(math.ceil(area), 1.5) / 3, label="Wood")
    net.amount(b.grid(tmp_path / "frame.csv", width, height), when=wood == "oak")
    net.amount(b.grid({(2, 1): 0.5, (4, 1): 7}, height, 1) + b.min(math.floor(area), 1))
    b.cost("gross", decimals=1).amount(round(1.19 * net.total, 2), when="total(net) > 30")
    built, stated = b.build(), read(SOURCE, files={"frame.csv": SHEET})
    assert len(meaning(stated)[2]) > 20
    assert meaning(built) == meaning(stated) == meaning(read(write_json(built)))
    assert write_cp(built) == write_cp(stated)


def test_written_formulas_keep_what_python_meant():
    b = ModelBuilder()
    x, y = b.enumeration("x", ["y", "z"]), b.enumeration("y", ["z", "y"])
    kind, n = b.boolean("type"), b.measure("n", -1, 1, 0.5)
    b.rule(x == y)
    b.rule(kind | (n == -0.5).is_in([1]) | n.is_in([]) | (kind.if_else(1, 2) - -n > 2))
    model = b.build()
    assert meaning(read(write_cp(model))) == meaning(model)


def test_a_mistake_names_the_line_of_the_program():
    b = ModelBuilder()
    with pytest.raises(InputError, match=r"test_formulas\.py:\d+: the value 'b' lacks"):
        b.enumeration("x", ["a", "b"], attributes={"rate": {"a": 1}})
    b.cost("c").amount(b.measure("w", 1, 3) / 3.0)
    with pytest.raises(InputError, match=r"test_formulas\.py:\d+: this amount would need round"):
        b.build()
