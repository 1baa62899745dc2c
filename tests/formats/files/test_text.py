"""Text as people and their programs save it."""

import bz2
import gzip
import lzma
import random
import re
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pickwise.errors import PickwiseError
from pickwise.model.codec import pack_model, unpack_model
from tests.formats.samples import CP, MODELS, SAMPLES
from tests.formats.support import meaning, read, refusal, workbook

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


def test_xml_may_declare_its_encoding():
    text = '<?xml version="1.0" encoding="ISO-8859-2"?><featureModel><struct><feature name="Łódź"/>'
    assert read(f"{text}</struct></featureModel>".encode("iso-8859-2")).variables[0].name == "Łódź"
