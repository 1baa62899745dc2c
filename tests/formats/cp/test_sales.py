"""Materials, internal costs, free texts, pictures and translations, in each notation."""

import csv
import io

import pytest

import pickwise
from pickwise.formats.sheets.translations import translation_sheet
from pickwise.model.codec import pack_model, unpack_model
from pickwise.model.sales.translating import phrases_of, translated
from pickwise.session.billing.bill import materials_of
from pickwise.session.billing.certainty import Certainty
from tests.formats.support import read, refusal
from tests.support.signs import SIGN

FLAT = "variable [1..3] n; bool a; {x, y} c;\n"
RACK = """\
component Shelf "Shelf" {
  [1..3] width "Width"; bool lip "Lip" when width > 1;
  text note "Note" length 5;
rule "{this} is too wide.": width < 3 || finish == oak;
material "BOARD-{finish}-{width}" "Board": 1; "PIN": 4; "LIP": width unit "m" when lip;
picture of finish when lip;
cost price; base 10; lip { true: 2 };
cost buy internal; base 4;
}
variable { oak, ash } finish; Shelf shelves[1..3] "Shelves";
material "{{SIDE}}": 2; "RAIL": sum(shelves.width);
language de { "Shelf": "Boden", "Lip": "Kante", "{this} is too wide.": "{this} ist zu breit." };
"""
SHOPIFY = """\
Handle,Title,Option1 Name,Option1 Value,Variant SKU,Variant Price
tee,Tee,Size,S,'007,10
tee,,,M,T{M},12
"""


def materials(model, **values):
    positions = [v.positions[values.get(v.name, v.values[-1])] for v in model.variables]
    found = materials_of(model, Certainty(model, positions))
    return [(line["code"], line["quantity"]) for line in found]


def converted(model, suffix, folder):
    pickwise.write_model(
        unpack_model(pack_model(model)) if not model.blueprints else model, folder / f"m{suffix}"
    )
    return pickwise.read_model(folder / f"m{suffix}")


@pytest.mark.parametrize("suffix", [".cp", ".json"])
def test_a_conversion_keeps_it_all(suffix, tmp_path):
    model = read(SIGN, "sign.cp")
    again = converted(model, suffix, tmp_path)
    assert materials(again) == materials(model) and again.sales.languages == model.sales.languages
    assert [cost.is_internal for cost in again.costs] == [False, True, False, False]
    assert [rule.is_internal for rule in again.rules] == [False, True]
    text, _ = again.sales.texts
    assert (text.length, text.required, text.when.source) == (12, True, "engraved")
    assert [bool(layer.when) for layer in again.sales.pictures] == [False, True]


@pytest.mark.parametrize("suffix", [None, ".cp", ".json", "flat.cp"])
def test_each_instance_that_is_there_has_its_materials(suffix, tmp_path):
    model = read(RACK, "rack.cp")
    if suffix:
        model = converted(
            unpack_model(pack_model(model)) if "flat" in suffix else model, suffix, tmp_path
        )
    values = {"finish": "oak", "count(shelves)": "2", "shelves[0].width": "1"}
    values |= {"shelves[1].width": "3", "shelves[1].lip": "true"}
    assert dict(materials(model, **values)) == {
        "{SIDE}": 2, "RAIL": 4, "BOARD-oak-1": 1, "PIN": 8, "BOARD-oak-3": 1, "LIP": 3
    }  # fmt: skip
    assert [text.name for text in model.sales.texts] == [f"shelves[{n}].note" for n in range(3)]
    assert [cost.is_internal for cost in model.costs] == [False, True]


def test_an_instance_is_translated_with_its_type():
    model = read(RACK, "rack.cp")
    german = translated(model, "de")
    assert german.variables[model.indices["shelves[1].lip"]].display.label == "Boden 2 \u203a Kante"
    assert "Boden 3 ist zu breit." in [rule.message for rule in german.rules]
    assert not [phrase for phrase in phrases_of(model) if "Shelf " in phrase]


@pytest.mark.parametrize("suffix", [None, ".cp", ".json"])
def test_a_shops_skus_are_materials(suffix, tmp_path):
    model = read(SHOPIFY, "products.csv")
    model = converted(model, suffix, tmp_path) if suffix else model
    assert [materials(model, Size=size) for size in "SM"] == [[("007", 1)], [("T{M}", 1)]]


def test_the_builder_says_the_same():
    builder = pickwise.ModelBuilder()
    n, c = builder.integer("n", range(1, 4)), builder.enumeration("c", ["x", "y"])
    builder.material("T-{c}", n * 2, unit="mm", when=n > 1)
    builder.material("BOX")
    builder.text("note", length=3, when=c == "x")
    builder.picture(c)
    builder.translate("DE_ch", {"n": "Anzahl"})
    builder.cost("buy", internal=True)
    model = builder.build()
    assert materials(model) == [("T-y", 6), ("BOX", 1)] and model.costs[0].is_internal
    assert translated(model, "de-CH").variables[0].display.label == "Anzahl"
    assert (model.sales.texts[0].length, model.sales.pictures[0].variable) == (3, "c")


@pytest.mark.parametrize(
    ("text", "rules", "lines"),
    [
        ('rule material "Too few.": n > 1;', 1, 0),
        ('rule material\n "Too few.": n > 1;', 1, 0),
        ('rule material\n "Take it.": a;', 1, 0),
        ('rule material "Not two.": n - 2;', 1, 0),
        ('rule a;\nmaterial\n "ROD": n - 2; "PIN": 1;', 1, 2),
        ('rule a; material "ROD": 1;', 1, 1),
        ('rule a; material "ROD": n when a;', 1, 1),
        ('rule a; material "ROD" "Rod": n > 1;', 1, 1),
        ('type material {p, q}; text {r}; variable material "m"; text t; material "R": 1;', 0, 1),
        ("variable bool picture, language, unit; rule picture; language in {0}; unit;", 3, 0),
    ],
)
def test_no_new_word_is_reserved(text, rules, lines):
    model = read(FLAT + text, "m.cp")
    assert (len(model.rules), len(model.sales.materials)) == (rules, lines)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('material "T-{d}": 1;', "no variable 'd'"),
        ('material "T-{c": 1;', "no partner"),
        ('material "T": n / 3.0;', "would need rounding"),
        ('material "": 1;', "needs a code"),
        ("text n;", "declared twice"),
        ("text t length 0;", "1 or more"),
        ('language german { "a": "b" };', "no language"),
        ('language de { "a": "b", "a": "c" };', "two translations"),
        ('cost b internal; 2 per n; material "T": total(b);', "internal cost"),
        ('cost b internal; 2 per n; define m "Margin" = 9 - total(b);', "internal cost"),
        ("text t when total(b) > 2; cost b internal; 2 per n;", "internal cost"),
    ],
)
def test_a_mistake_is_named_with_its_line(text, cause):
    message = str(refusal(FLAT + text, "m.cp"))
    assert cause in message and "m.cp:2" in message


def test_a_material_without_a_quantity_removes_no_product():
    model = read(FLAT + 'material "T": 6 / (n - 3);', "m.cp")
    assert not model.rules and materials(model, n="1") == [("T", -3)]
    with pytest.raises(pickwise.InputError, match="'T' has no quantity"):
        materials(model)


@pytest.mark.parametrize(
    ("encoding", "mark"), [("utf-8-sig", ","), ("cp1252", ";"), ("utf-16", "\t")]
)
def test_a_sheet_is_written_filled_in_and_read(encoding, mark):
    source = FLAT + 'bool b "=Größe"; rule "Never both.": !(a && b); cost price; base 1;'
    header, *rows = csv.reader(io.StringIO(translation_sheet(read(source, "m.cp"), ["FR"])[1:]))
    assert header == ["where", "text", "fr"]
    assert "|".join(row[1] for row in rows) == "n|a|c|x|y|'=Größe|Never both.|price|Base"
    filled = io.StringIO()
    lines = [["Where", "Text", "FR"], [], *([where, text, f"é {text}"] for where, text, _ in rows)]
    csv.writer(filled, delimiter=mark).writerows(lines)
    files = {"fr.csv": filled.getvalue().encode(encoding)}
    given = read(source, "m.cp", costs=[files["fr.csv"]])
    named = read(source + 'language from "fr.csv";', "m.cp", files)
    for french in (translated(given, "fr"), translated(named, "fr")):
        assert [shown.label for shown in french.variables[2].value_displays] == ["é x", "é y"]
        assert french.variables[3].display.label == "é '=Größe"
        assert (french.rules[0].message, french.costs[0].label) == ("é Never both.", "é price")
    assert "Never both.,é Never both.,\r\n" in translation_sheet(given, ["es"])


def test_a_translation_that_matches_nothing_gets_a_warning(caplog):
    read(SIGN, "sign.cp"), read(RACK, "rack.cp")
    assert not caplog.text
    read(SIGN.replace('width "Width"', 'width "Breadth"'), "sign.cp")
    assert "the translation of 'Width' matches no text" in caplog.text
