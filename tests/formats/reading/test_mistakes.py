import pytest

from pickwise.errors import InputError
from pickwise.formats import Source, read_source
from pickwise.formats.mistakes import further_mistakes

GOOD = """type Size {small, large};
variable
  Size size;
  bool lid, handle;
rule
  lid => size == large;
  "No handle; no lid.": handle => lid;
  handle ||
    lid;
cost price unit "EUR";
  base 8;
  3 when lid;
"""
COMPONENT = """component Bag {
  bool zip;
  {a, b} kind;
rule
  zip => kind == c;
}
variable Bag bag[0..2];
rule count(bags) > 0;
"""


def places_of(files):
    main, *costs = files
    source = Source(main, {name: text.encode() for name, text in files.items()}, tuple(costs))
    with pytest.raises(InputError) as first:
        read_source(source)
    mistakes = [first.value, *further_mistakes(source, first.value)]
    return sorted((each.location.file, each.location.line) for each in mistakes)


@pytest.mark.parametrize(
    ("edits", "lines"),
    [
        ({"== large": "== lrage", "=> lid": "=> => lid", "when lid": "when lit"}, [6, 7, 12]),
        ({"lid => size": "lit => size", "handle => lid": "handle => lit"}, [6, 7]),
        ({"{small, large}": "{small large}", "base 8": "base x"}, [1, 11]),
        ({"Size size": "Sise size", "handle ||": "handel ||"}, [3, 8]),
        ({"Size size;": "Size size", "== large;": "== large", "=> lid": "=> lit"}, [4, 7]),
        ({"lid, handle;": "lid, handle", "when lid": "when lit"}, [5, 12]),
        ({'unit "EUR"': 'units "EUR"', "when lid": "when lit"}, [10, 12]),
        ({"rule": "/* rule"}, [5]),
        ({"== large": "== lrage", "when lid;\n": "when lid"}, [6, 12]),
        ({"type Size {small, large}": 'include "sizes.cp"'}, [1]),
        ({"when lid;": "when lid"}, [13]),
    ],
)  # fmt: skip
def test_each_mistake_in_cp_is_found_and_none_that_only_follows(edits, lines):
    text = GOOD
    for old, new in edits.items():
        text = text.replace(old, new)
    assert places_of({"mug.cp": text}) == [("mug.cp", line) for line in lines]


def test_mistakes_in_components_sheets_and_uvl_constraints():
    assert places_of({"bike.cp": COMPONENT}) == [("bike.cp", 5), ("bike.cp", 8)]
    sheet = "variable,value,price\nlit,true,1\nlid,true,2\nsize,huge,3\n"
    assert places_of({"mug.cp": GOOD.replace("== large", "== big"), "prices.csv": sheet}) == [
        ("mug.cp", 6),
        ("prices.csv", 2),
        ("prices.csv", 4),
    ]
    uvl = "features\n\tA\n\t\toptional\n\t\t\tB\nconstraints\n\tB => C\n\tA\n\tD | B\n"
    assert places_of({"a.uvl": uvl}) == [("a.uvl", 6), ("a.uvl", 8)]
