"""Recognises MiniZinc, its data files and FlatZinc, so that none is taken for another format."""

from typing import NoReturn

from pickwise.formats.draft.draft import Draft
from pickwise.formats.files.signs import Signs
from pickwise.formats.files.source import Files
from pickwise.formats.files.text import Text

_GAP = r"\s*+(?>(?:(?:%[^\n]*+|/\*(?s:.*?)\*/)\s*+)*)"
_TYPE = r"(?>(?:(?:opt|set of)\s++)*)(?:int|float|bool|string|-?\w++\s*+\.\.[^\n:;]{1,80}+)"
_SOLVE = r"solve\s*+(?:::[^;]{0,4000}?)?\b(?:satisfy\s*+;|m(?:in|ax)imize\s[^;]{1,4000}+;)"
# Statements that no other format could start with, not even a sheet's title or header.
_STATEMENTS = (
    r'include\s*+"[^"\n]*\.mzn"',
    rf"(?:(?:var|par)\s++(?:{_TYPE}|\w++|\{{[^{{}}]*+\}})|{_TYPE})\s*+:\s*+\w++\s*+"
    r"(?:=|::|;[ \t]*+(?:[\n%]|\Z|(?:var|int|constraint|solve)\b))",
    r"array\s*+\[[^\n;]{1,200}?\]\s*+of\s",
    r"enum\s++\w++\s*+(?:=|;[ \t]*+[\n%])",
    r"(?:predicate|test)\s++\w++\s*+\(\s*+(?:var\b|array\b|set\b|\w++\s*+:)",
    r"function\s[^\n:;]{1,80}+:\s*+\w++\s*+\(",
    _SOLVE,
)
_AS_JSON = r'\s*+\{(?s:.*?)"solve"\s*+:\s*+\{\s*+"method"'
_DATUM = r"(?!(?i:sep)=)\w++\s*+=[^;]++;[ \t]*+(?:[\n%]|\Z|\w++\s*+=)"

SIGNS = Signs(
    (".mzn", ".fzn", ".dzn"),
    sure=rf"{_GAP}(?:{'|'.join(_STATEMENTS)})|{_AS_JSON}",
    likely=rf"{_GAP}{_DATUM}|(?:.*+\n)*?[ \t]*+{_SOLVE}",
)


def refuse_minizinc(text: Text, _files: Files, _draft: Draft) -> NoReturn:
    message = (
        "this is MiniZinc or FlatZinc, which Pickwise does not read; write the model in CP or XCSP3"
    )
    raise text.error(message, 0)
