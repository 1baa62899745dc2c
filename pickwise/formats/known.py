"""The table of formats: how each is told from the others, read and written.

To add a format, write its reader and give it an entry in `FORMATS`.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import PurePosixPath

from pickwise.errors import InputError, Location
from pickwise.formats.coom import reader as coom
from pickwise.formats.cp import reader as cp
from pickwise.formats.cp.writer import write_cp
from pickwise.formats.cp.xml_reader import is_clab_xml, read_clab_xml
from pickwise.formats.cp.xml_writer import write_clab_xml
from pickwise.formats.draft.draft import Draft
from pickwise.formats.feature_models.featureide import is_featureide, read_featureide
from pickwise.formats.feature_models.sxfm import read_sxfm
from pickwise.formats.feature_models.uvl import reader as uvl
from pickwise.formats.files.signs import Signs
from pickwise.formats.files.source import Files
from pickwise.formats.files.text import Text
from pickwise.formats.files.xml_tree import Element, parse_xml
from pickwise.formats.json import SIGNS as JSON_SIGNS
from pickwise.formats.json import read_json
from pickwise.formats.json.writer import write_json
from pickwise.formats.solvers import minizinc
from pickwise.formats.solvers.dimacs import reader as dimacs
from pickwise.formats.solvers.dimacs.writer import write_dimacs
from pickwise.formats.solvers.xcsp.version2.reader import is_xcsp2, read_xcsp2
from pickwise.formats.solvers.xcsp.version3.reader import read_xcsp3
from pickwise.model import Model


@dataclass(frozen=True)
class Writer:
    """`name` is what `convert --to` takes. A bare format holds variables and rules alone."""

    name: str
    write: Callable[[Model], str]
    is_bare: bool = False


@dataclass(frozen=True)
class Format:
    """A format without `read` is the catalogue, which is read from bytes, as any sheet is.

    `file_words` are those without which a file cannot refer to another.
    """

    title: str
    signs: Signs
    read: Callable[[Text, Files, Draft], None] | None
    writer: Writer | None = None
    file_words: tuple[str, ...] = ()


@dataclass(frozen=True)
class _XmlReader:
    """XML formats look alike until they are parsed, so their roots tell them apart."""

    is_root: Callable[[Element], object]
    read: Callable[[Element, Draft], None]

    def __call__(self, text: Text, _: Files, draft: Draft) -> None:
        root = parse_xml(text)
        readers = {f.title: f.read for f in FORMATS if isinstance(f.read, _XmlReader)}
        for reader in readers.values():
            if reader.is_root(root):
                return reader.read(root, draft)
        root.refuse(f"<{root.tag}> is not the root of any of {', '.join(readers)}")


def _xml(
    title: str,
    is_root: Callable[[Element], object],
    read: Callable[[Element, Draft], None],
    writer: Writer | None = None,
) -> Format:
    signs = Signs((".xml",), r"\s*<[?!]|\s*<[\w:]+(?:>\s*<|/>|\s+[\w:]+\s*=)", r"\s*<")
    return Format(title, signs, _XmlReader(is_root, read), writer)


# A row whose delimiter is also in the next one, within the 60 lines that titles may take.
_SHEET_SIGNS = Signs(
    (".csv", ".tsv"), likely=r"(?:.*+\n){0,60}?(?>.*?([,;\t|]) *[^\s,;|]).*+\s*+(?:.*?\1|\Z)"
)
CATALOGUE = Format("a catalogue in CSV, TSV or xlsx", _SHEET_SIGNS, None)

# Of two formats whose signs fit equally well, the earlier is taken.
FORMATS = (
    _xml("XCSP 2.1", is_xcsp2, read_xcsp2),
    _xml("XCSP3", lambda root: root.tag == "instance", read_xcsp3),
    _xml("FeatureIDE", is_featureide, read_featureide),
    _xml("SXFM", lambda root: root.tag == "feature_model", read_sxfm),
    _xml("CLab# XML", is_clab_xml, read_clab_xml, Writer("xml", write_clab_xml, is_bare=True)),
    Format("MiniZinc", minizinc.SIGNS, minizinc.refuse_minizinc),
    Format(
        "JSON",
        JSON_SIGNS,
        read_json,
        Writer("json", write_json),
        ("image", "grid", "translations", "validate"),
    ),
    Format("DIMACS", dimacs.SIGNS, dimacs.read_dimacs, Writer("dimacs", write_dimacs, True)),
    Format("COOM", coom.SIGNS, coom.read_coom),
    Format("UVL", uvl.SIGNS, uvl.read_uvl, file_words=("imports",)),
    Format(
        "CP",
        cp.SIGNS,
        cp.read_cp,
        Writer("cp", write_cp),
        ("include", "image", "from", "grid", "picture", "validate"),
    ),
    CATALOGUE,
)

_COMPRESSED = (".gz", ".xz", ".lzma", ".bz2")
_HEAD_LENGTH = 2**14  # a likely sign may backtrack, so it sees only the start of a file


def suffix_of(name: str) -> str:
    """A file name's suffix, apart from any for compression."""
    suffixes = PurePosixPath(name.lower()).suffixes
    return next((suffix for suffix in reversed(suffixes) if suffix not in _COMPRESSED), "")


def detect_format(text: Text) -> Format:
    """Tell a text's format by a sure sign, or else by the file's name, or else by a likely sign."""
    if not text.content.strip():
        raise InputError("the file is empty", Location(text.name))
    suffix, head = suffix_of(text.name), text.content[:_HEAD_LENGTH]
    tests: tuple[Callable[[Signs], object], ...] = (
        lambda signs: signs.sure and re.match(signs.sure, text.content),
        lambda signs: suffix in signs.suffixes,
        lambda signs: signs.likely and re.match(signs.likely, head),
    )
    for fits in tests:
        for format in FORMATS:
            if fits(format.signs):
                return format
    titles = ", ".join(f.title for f in FORMATS if f.read is not minizinc.refuse_minizinc)
    message = f"this is none of the formats that Pickwise reads: {titles}"
    raise InputError(message, Location(text.name, 1))
