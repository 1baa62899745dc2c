"""Takes a faulty statement out of a CP text, so that the rest can be read. No line moves."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from pickwise.formats.cp.scanner import Scanner, is_name, unquote
from pickwise.formats.files.text import Text

_DECLARING = ("type", "variable", "define")


class Mended(NamedTuple):
    content: str
    lost_names: frozenset[str] = frozenset()  # that the statement may have declared
    guessed_line: int = 0  # where a semicolon was put in


class _Token(NamedTuple):
    word: str
    start: int

    @property
    def end(self) -> int:
        return self.start + len(self.word)


def mend(text: Text, offset: int, message: str) -> Mended | None:
    """The text without the mistake at `offset`, or None where all that follows would be noise."""
    content = text.content
    # Only the last statement can lack its semicolon, and its mistake may be the end of the text.
    reaching = (s for s in _statements(text) if s[1][-1].end > offset or _is_cut_short(s[1]))
    heading, tokens = next(reaching, ("", []))
    if not tokens:
        return None
    first = tokens[0].word.lower()
    if first == "include" or content.startswith("/*", offset):
        return None
    before = [token for token in tokens if token.start < offset]
    if before and "\n" in content[before[-1].end : offset] and message.startswith("expected"):
        end = before[-1].end
        return Mended(f"{content[:end]};{content[end:]}", guessed_line=text.location(end).line)
    start, end = tokens[0].start, tokens[-1].end
    if first == "cost" and len(tokens) > 2 and tokens[1].word.lower() != "from":
        start, end = tokens[1].end, tokens[-1].start  # the amounts below need their heading
    is_declaring = heading in _DECLARING or first in ("grid", "component")
    names = frozenset(unquote(t.word) for t in tokens if is_declaring and is_name(t.word))
    blank = re.sub(r"[^\n]", " ", content[start:end])
    return Mended(content[:start] + blank + content[end:], names)


def _is_cut_short(tokens: list[_Token]) -> bool:
    return tokens[-1].word != ";"


def _statements(text: Text) -> Iterator[tuple[str, list[_Token]]]:
    """Each statement's heading, and its tokens with the semicolon."""
    scanner, heading = Scanner(text), ""
    tokens: list[_Token] = []
    while scanner.token:
        start, word = scanner.start, scanner.take()
        if not tokens and word.lower() in (*_DECLARING, "rule", "}"):
            heading = word.lower()
            continue
        tokens.append(_Token(word, start))
        first = tokens[0].word.lower()
        if word == "{" and first == "component":
            heading, tokens = "variable", []
        elif word == ";":
            heading = "cost" if first == "cost" else heading
            yield heading, tokens
            tokens = []
    if tokens:
        yield heading, tokens
