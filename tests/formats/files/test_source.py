"""Encodings, compression, folders and limits, which all readers share."""

import bz2
import gzip
import lzma
import random
import re
import shutil
import unicodedata

import pickwise_examples
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pickwise.diagram.pkw import MAGIC as PKW_MAGIC
from pickwise.errors import InputError, LimitError, PickwiseError
from pickwise.formats import collect_source, read_model, read_source
from pickwise.formats.files import limits
from pickwise.model.codec import pack_model, unpack_model
from tests.formats.samples import CP, MODELS, SAMPLES
from tests.formats.support import meaning, numbers, read, refusal, workbook

RESAVED = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be-unmarked": lambda text: text.encode("utf-16-be"),
    "windows-1252": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
    "old-mac": lambda text: text.replace("\n", "\r").encode(),
    "blank-lines": lambda text: ("\n" + text.replace("\n", " \n\n")).encode(),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
    "xz": lambda text: lzma.compress(text.encode(), preset=0),
    "bzip2": lambda text: bz2.compress(text.encode(), 1),
}


@pytest.mark.parametrize("sample", SAMPLES)
def test_a_resaved_file_matches_the_clean_one(sample):
    text, arguments = SAMPLES[sample]
    clean = meaning(read(**arguments(text)))
    assert clean[-1]
    for form, resave in RESAVED.items():
        assert meaning(read(**arguments(resave(text)))) == clean, form


@pytest.mark.parametrize("sample", MODELS)
def test_the_content_decides_and_every_rule_has_its_source(sample):
    model = read(MODELS[sample], name="model.csv")
    assert meaning(model) == meaning(read(MODELS[sample]))
    assert all(rule.text and rule.location.line for rule in model.rules)
    assert all(variable.location.line for variable in model.variables)


ODDITIES = [
    *"\"'()[]{}<>,;:.*-|&%/\\\n\t 0é²",
    "..",
    "-1",
    "9" * 30,
    "1e999",
    "null",
    "\\ud800",
    "",
]


def mutated(text, rng):
    pieces = re.findall(r"\w+|\s+|.", text)
    for _ in range(rng.choice([1, 1, 2, 4])):
        start = rng.randrange(len(pieces))
        new = rng.choice([[rng.choice(ODDITIES)], [rng.choice(pieces)], [pieces[start]] * 2])
        pieces[start : start + rng.choice([0, 1, 1, 1, 3])] = new
    return "".join(pieces)


@pytest.mark.parametrize("sample", SAMPLES)
@given(seed=st.integers(0, 2**32))
def test_a_mutated_file_gives_a_sound_model_or_a_message(sample, seed):
    text, arguments = SAMPLES[sample]
    rng = random.Random(seed)
    for _ in range(5):
        try:
            model = read(**arguments(mutated(text, rng)))
        except PickwiseError as error:
            assert error.location
        else:
            assert len(unpack_model(pack_model(model)).rules) == len(model.rules)


@pytest.mark.parametrize(
    "data", [workbook([["a", "b"], [1, 2]]), lzma.compress(CP.encode())], ids=["xlsx", "xz"]
)
@given(seed=st.integers(0, 2**32))
def test_a_damaged_archive_gives_its_model_or_a_message(data, seed):
    rng, damaged = random.Random(seed), bytearray(data)
    damaged[rng.randrange(6, len(data))] ^= 1 << rng.randrange(8)
    try:
        assert meaning(read(bytes(damaged))) == meaning(read(data))
    except PickwiseError as error:
        assert error.location


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b" \n", "the file is empty"),
        (b"hello world", "none of the formats that Pickwise reads"),
        (b"\x01\x02\x00\x03\x04\x05\x06\x07\x08", "this is a binary file"),
        ("variable bool é,\n".encode() + b"\xe9;", "model:2: this is not readable as utf-8"),
        (b"Dear reader, hello.\nThis is no table.", "none of the formats"),
        (gzip.compress(CP.encode())[:-20], "damaged or cut short"),
        (b"<html><p>Hello</p></html>", "<html> is not the root of"),
        (b"\n\n<instance><a></instance>", "model:3:16: this is not well-formed XML"),
        (b'<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>', "XML entities are not supported"),
        (b'<!DOCTYPE a [<!ENTITY e SYSTEM "other.txt">]><a>&e;</a>', "entities are not supported"),
    ],
)
def test_unreadable_files(data, message):
    assert message in refusal(data)


@pytest.mark.parametrize(
    ("template", "opener", "core", "closer"),
    [
        (
            '<featureModel><struct><feature name="a"/></struct>'
            "<constraints><rule>RULE</rule></constraints></featureModel>",
            *("<disj><not><var>a</var></not>", "<var>a</var>", "</disj>"),
        ),
        (
            '<instance><variables><var id="a">0 1</var></variables>'
            "<constraints><intension>RULE</intension></constraints></instance>",
            *("not(sub(1,", "a", "))"),
        ),
        ('{"variables": [{"name": "a"}], "rules": [{"expression": "RULE"}]}', "!(!", "a", ")"),
    ],
    ids=["featureide", "xcsp", "json"],
)
def test_a_rule_may_nest_6000_deep(template, opener, core, closer):
    assert numbers(read(template.replace("RULE", opener * 6000 + core + closer * 6000))) == {(1,)}


def test_a_compiled_product_is_collected_but_not_read(tmp_path):
    (path := tmp_path / "car.pkw").write_bytes(PKW_MAGIC + bytes(40))
    source = collect_source(path)
    with pytest.raises(InputError, match="already compiled"):
        read_source(source)


def test_xml_may_declare_its_encoding():
    text = '<?xml version="1.0" encoding="ISO-8859-2"?><featureModel><struct><feature name="Łódź"/>'
    assert read(f"{text}</struct></featureModel>".encode("iso-8859-2")).variables[0].name == "Łódź"


@pytest.mark.parametrize(
    "text",
    [
        "type t [0..2000000000];",
        "variable [1..400000] " + ", ".join(f"v{n}" for n in range(13)) + ";",
        "variable bool a; rule " + "(" * 100_001 + "a;",
        "variable bool a; rule a < " + "9" * 5000 + ";",
        "variable bool a; cost price; base 1000000000000000;",
        "variable bool a; rule all_different(" + "a + 1, " * 4000 + "a);",
        "p cnf 2000000000 0",
        "features\n A cardinality [1..2000000000]",
        "features\n Integer A\nconstraints\n A > 0 & A < 2000000000",
        "features\n A " + "{a " * 60 + "}" * 60,
        '<instance><variables><array id="x" size="[99999][99999]">1</array></variables></instance>',
        '<instance><domains><domain name="D">0..2000000000</domain></domains></instance>',
        "<a>" * 100_001,
        '{"variables": [{"name": "a", "range": [0, 2000000000]}]}',
        '{"variables": ' + "[" * 100_000,
    ],
    ids=lambda text: text[:30],
)
def test_limits(text):
    assert refusal(text, error=LimitError).startswith("model")


def test_the_size_limit_counts_unpacked_bytes(monkeypatch):
    monkeypatch.setattr(limits, "BYTES", limits.Limit(5000, "bytes"))
    assert "5,000 bytes" in refusal(gzip.compress(b" " * 5001), error=LimitError)
    assert "5,000 bytes" in refusal(workbook([["a" * 5001]]), error=LimitError)


@pytest.mark.parametrize("reference", ["../outside.cp", "..\\outside.cp", "{absolute}", "link.cp"])
def test_includes_stay_inside_the_folder(tmp_path, reference):
    outside, folder = tmp_path / "outside.cp", tmp_path / "model"
    outside.write_text("variable bool a;")
    folder.mkdir()
    (folder / "link.cp").symlink_to(outside)
    (folder / "main.cp").write_text(f'include "{reference.format(absolute=outside)}";')
    with pytest.raises(InputError, match=r"main\.cp:1:9: .* the model's folder"):
        read_model(folder / "main.cp")


def test_a_source_holds_all_that_its_model_needs(tmp_path):
    files = {
        "shop/main.cp": 'include "parts/a.cp"; cost from "prices.csv";',
        "shop/parts/a.cp": 'variable bool a image "a.svg", b; rule allow from "a.csv";',
        "shop/parts/a.csv": "a,b\ntrue,*",
        "shop/parts/a.svg": "<svg/>",
        "shop/prices.csv": "variable,value,price\na,true,1",
        "shop/unrelated.txt": "",
        "prices.csv": "variable,value,price\nb,true,2",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    source = collect_source(tmp_path / "shop/main.cp", [tmp_path / "prices.csv"])
    shutil.rmtree(tmp_path / "shop")
    model = read_source(source)
    assert meaning(model)[-1] == {("true", "false"): (1,), ("true", "true"): (3,)}
    assert source.files[model.variables[0].display.image] == b"<svg/>"
    assert len(source.files) == len(files) - 1


def test_a_missing_file_gets_a_near_name(tmp_path):
    (tmp_path / "shirt.cp").touch()
    with pytest.raises(InputError, match=r"cannot read this file.*did you mean 'shirt\.cp'"):
        read_model(tmp_path / "shrit.cp")


@pytest.mark.parametrize("path", pickwise_examples.paths(), ids=lambda path: path.name)
def test_the_examples_come_with_their_pictures_and_messages(path):
    source = collect_source(path)
    model = read_source(source)
    displays = [model.display, *(d for v in model.variables for d in v.value_displays)]
    assert {display.image for display in displays} - {""} == source.files.keys() - {source.main}
    assert all(rule.message for rule in model.rules)


def test_a_missing_image_is_a_warning_in_an_upload_too(caplog):
    read('variable bool a image "a.svg";')
    assert caplog.messages == ["model:1:23: there is no image 'a.svg', so none is shown"]
