"""Tells a text's format from its content. The file's name only settles what that leaves open."""

import re
from pathlib import PurePosixPath
from typing import Literal

from pickwise.errors import InputError, Location
from pickwise.formats.cp.scanner import GAP, NAME
from pickwise.formats.files.text import Text

Format = Literal["xml", "json", "dimacs", "cp", "uvl", "sheet"]

_COMPRESSED = (".gz", ".xz", ".lzma", ".bz2")
_SUFFIXES: dict[str, Format] = {
    ".xml": "xml",
    ".json": "json",
    ".cnf": "dimacs",
    ".dimacs": "dimacs",
    ".cp": "cp",
    ".uvl": "uvl",
    ".csv": "sheet",
    ".tsv": "sheet",
}
_CP_STARTS = (
    rf"type\b{GAP}{NAME}{GAP}[\[{{]",
    rf"(?:type\b{GAP})?variable\b{GAP}(?:(?:bool|section)\b{GAP}{NAME}|rule\b|[\[{{])",
    rf'(?:include|section|product(?: description| image)?|cost from) {GAP}"',
)
_SURE_SIGNS: dict[Format, str] = {
    "xml": r"\s*<[?!]|\s*<[\w:]+(?:>\s*<|/>|\s+[\w:]+\s*=)",
    "json": r'\s*\{\s*["}]',
    "dimacs": r"(?i:\s*+(?:c[^\n]*+\s*+)*+p[ \t]+\w*cnf\b)",
    "uvl": rf"{GAP}(?:namespace[ \t][^\n]*+{GAP})?(?:features|imports|include)[ \t]*(?:\n|/[/*])",
    "cp": rf"{GAP}(?i:{'|'.join(_CP_STARTS)})",
}
# Enough to choose the reader whose message will help, if the file has a mistake early on.
_LIKELY_SIGNS: dict[Format, str] = {
    "xml": r"\s*<",
    "json": r"\s*[\[{]",
    "uvl": rf"{GAP}namespace\s",
    "cp": rf"{GAP}(?i:(?:type|variable|rule)(?:[ \n]|\Z)|cost \w+[ ;]|product\s+\w+ \")",
    "sheet": r"(?:.*+\n){0,60}?(?>.*?([,;\t|]) *[^\s,;|]).*+\s*+(?:.*?\1|\Z)",  # as in the next row
}


def suffix_of(name: str) -> str:
    suffixes = PurePosixPath(name.lower()).suffixes
    return next((suffix for suffix in reversed(suffixes) if suffix not in _COMPRESSED), "")


def _first_match(signs: dict[Format, str], content: str) -> Format | None:
    return next((name for name, sign in signs.items() if re.match(sign, content)), None)


def detect_format(text: Text) -> Format:
    if not text.content.strip():
        raise InputError("the file is empty", Location(text.name))
    found = _first_match(_SURE_SIGNS, text.content) or _SUFFIXES.get(suffix_of(text.name))
    if not (found := found or _first_match(_LIKELY_SIGNS, text.content[: 2**14])):
        raise InputError(
            "this is none of the formats that Pickwise reads: CP, CLab# XML, UVL, FeatureIDE, "
            "XCSP, DIMACS, JSON, or a catalogue in CSV, TSV or xlsx",
            Location(text.name, 1),
        )
    return found
