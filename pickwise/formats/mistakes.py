"""Finds the further mistakes of a source, so that an editor can show all at once.

A reader stops at the first. So that one is taken out and the source is read again, which also
reaches the mistakes that show only once all is declared.
"""

import re
from dataclasses import replace

from pickwise.errors import InputError, Location, PickwiseError
from pickwise.formats.cp.recovery import Mended, mend
from pickwise.formats.files.source import Source
from pickwise.formats.files.text import Text, decode, unpack
from pickwise.formats.known import detect_format, suffix_of
from pickwise.formats.reading import read_source
from pickwise.runtime.deadline import Deadline

MOST_MISTAKES = 100
SECONDS = 3.0  # a modeller waits for them between two edits

_QUOTED = re.compile(r"'(.*?)'(?!\w)")
_ABOVE_CONSTRAINTS = re.compile(r"^constraints\b", re.MULTILINE)


def further_mistakes(source: Source, first: InputError) -> list[InputError]:
    """Those that are found in time, in CP, in the rows of a sheet and in UVL's constraints."""
    deadline, error = Deadline(SECONDS), first
    found: list[InputError] = []
    lost_names: set[str] = set()
    known_lines = {_line_of(first.location)}
    while len(found) < MOST_MISTAKES and not deadline.has_passed and (place := error.location):
        if (mended := _without(source, place, error.message)) is None:
            break
        lost_names |= mended.lost_names
        known_lines.add((place.file, mended.guessed_line))
        source = replace(source, files={**source.files, place.file: mended.content.encode()})
        try:
            read_source(source)
            break
        except InputError as another:
            error = another
        except PickwiseError:
            break
        line = _line_of(error.location)
        if line[1] and line not in known_lines and not _follows(error, lost_names):
            known_lines.add(line)
            found.append(error)
    return found


def _line_of(place: Location | None) -> tuple[str, int]:
    return (place.file, place.line) if place else ("", 0)


def _follows(error: InputError, lost_names: set[str]) -> bool:
    """Whether it only misses a name whose declaration was taken out."""
    name = _QUOTED.search(error.message)
    if name is None or error.message.startswith("expected"):
        return False
    return not lost_names.isdisjoint([name[1], *re.findall(r"\w+", name[1])])


def _without(source: Source, place: Location, message: str) -> Mended | None:
    if not place.line or place.file not in source.files:
        return None
    name, suffix = place.file, suffix_of(place.file)
    try:
        text = Text(name, decode(unpack(source.files[name], name), name, source.encoding))
        title = "sheet" if suffix in (".csv", ".tsv") else detect_format(text).title
    except InputError:
        return None
    lines = text.content.split("\n")
    above, below = lines[: place.line - 1], lines[place.line :]
    mended = None
    if title == "CP":
        offset = sum(len(line) + 1 for line in above) + max(place.column - 1, 0)
        mended = mend(text, offset, message)
    elif _is_on_its_own(title, above) and place.line <= len(lines):
        mended = Mended("\n".join([*above, "", *below]))
    return mended if mended and mended.content != text.content else None


def _is_on_its_own(title: str, above: list[str]) -> bool:
    """Whether no other line needs the one that follows these."""
    if title == "UVL":
        return bool(_ABOVE_CONSTRAINTS.search("\n".join(above)))
    # A sheet's header may stand below a title, and is the first line with a delimiter.
    return title == "sheet" and any(re.search(r"[^\s,;|][,;\t|]+[^\s,;|]", line) for line in above)
