"""The words and signs of CP, read one at a time."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from pickwise.errors import InputError, Location
from pickwise.formats.cp.hints import hint
from pickwise.formats.files.amounts import decimal, integer
from pickwise.formats.files.source import located
from pickwise.formats.files.text import Text, quoted

COMMENT = r"//[^\n]*+|/\*(?s:.*?)\*/"
GAP = rf"\s*+(?>(?:(?:{COMMENT})\s*+)*)"
STRING = r'"(?>(?:[^"\n]++|"")*)"'
NAME = rf"(?>[0-9]++\.[0-9][\w']*+|[\w']++|{STRING})"
NUMERAL = re.compile(r"-?[0-9]+(\.[0-9]+)?")

_TOKEN = re.compile(rf"{GAP}({NAME}|\.\.|\S|\Z)")
_DECIMAL_COMMA = re.compile(r",[0-9][0-9.]*+\s*+(?![:\w'])")  # unlike the next value in {1:5,2:7}
_NAME = re.compile(NAME)
_STRING_OR_GAP = re.compile(rf"({STRING})|(?>(?:\s++|{COMMENT})+)")
_BEFORE_AN_OPERAND = ("if", "then", "else", "in", "not")
_UP_TO_SEMICOLON = re.compile(rf'(?>(?:[^;"/]++|{STRING}|{COMMENT}|/(?!\*))*)')


def unquote(token: str) -> str:
    return token[1:-1].replace('""', '"') if is_string(token) else token


def string(text: str) -> str:
    return '"' + re.sub(r"[\0\r\n]+", " ", text).replace('"', '""') + '"'


def is_name(token: str) -> bool:
    return bool(_NAME.fullmatch(token))


def is_string(token: str) -> bool:
    return len(token) > 1 and token[0] == token[-1] == '"'


@dataclass(frozen=True, slots=True)
class Span:
    """A stretch of a file's text, kept so that it can be parsed later."""

    text: Text
    start: int
    end: int

    def __str__(self) -> str:
        """The source without comments, cut off well after what anyone would be shown."""
        source = self.text.content[self.start : min(self.end, self.start + 4000)]
        return re.sub(f"({STRING})|{COMMENT}", lambda match: match[1] or " ", source)

    def in_full(self) -> str:
        """The whole source on one line, without comments."""
        source = self.text.content[self.start : self.end]
        return _STRING_OR_GAP.sub(lambda match: match[1] or " ", source).strip()


class Scanner:
    """Reads a CP text token by token.

    `token` is the next one to be taken, or empty at the end. It begins at `start`.
    """

    def __init__(self, text: Text, offset: int = 0) -> None:
        self.text = text
        self._move_to(offset)

    def _move_to(self, offset: int) -> None:
        self.token, self.start, self._end = self._token_at(offset)

    def _token_at(self, offset: int) -> tuple[str, int, int]:
        match = _TOKEN.match(self.text.content, offset)
        assert match, "the pattern matches anywhere"
        return match[1], *match.span(1)

    @property
    def location(self) -> Location:
        return self.text.location(self.start)

    def ahead(self, count: int) -> list[str]:
        """The tokens after the next one."""
        tokens, end = [], self._end
        for _ in range(count):
            token, _, end = self._token_at(end)
            tokens.append(token)
        return tokens

    def expected(self, what: str) -> InputError:
        if self.token == '"':
            return InputError("this quotation mark is not closed on its line", self.location)
        if self.text.content.startswith("/*", self.start):
            return InputError("this comment is never closed with */", self.location)
        found = quoted(self.token) if self.token else "the end of the text"
        advice = hint(self.text.content, self.start, what)
        return InputError(f"expected {what}, found {found}{advice}", self.location)

    def take(self) -> str:
        token = self.token
        self._move_to(self._end)
        return token

    def accept(self, keyword: str) -> bool:
        return self.token.lower() == keyword and bool(self.take())

    def expect(self, keyword: str) -> None:
        if not self.accept(keyword):
            raise self.expected(repr(keyword))

    def name(self, what: str) -> str:
        if not is_name(self.token):
            raise self.expected(what)
        return unquote(self.take())

    def value(self) -> str:
        sign = "-" if self.accept("-") else ""
        return sign + self.name("a value")

    def optional_string(self) -> str:
        return unquote(self.take()) if is_string(self.token) else ""

    def string(self, what: str) -> str:
        if not is_string(self.token):
            raise self.expected(f"{what} in double quotes")
        return unquote(self.take())

    def _numeral(self) -> str:
        sign = self.take() if self.token in ("-", "+") else ""
        if not NUMERAL.fullmatch(self.token):
            raise self.expected("a number")
        return sign + self.take()

    def integer(self) -> int:
        with located(self.location):
            return integer(self._numeral())

    def number(self) -> Decimal:
        with located(self.location):
            return decimal(self._numeral())

    def amount(self) -> Decimal:
        amount = self.number()
        if _DECIMAL_COMMA.match(self.text.content, self.start):
            raise self.expected("the end of the amount")
        return amount

    def listed(self, closer: str) -> Iterator[Location]:
        """Stop at each item of a list, for the caller to take it. A last comma is allowed."""
        while not self.accept(closer):
            yield self.location
            if not self.accept(",") and self.token != closer:
                raise self.expected(f"',' or {closer!r}")

    def up_to_when(self, ends: tuple[str, ...] = ("when",)) -> Span:
        """Skip a formula. `when` ends it only after an operand, since it may also be a name."""
        start, is_after_operand = self.start, False
        while self.token not in (";", "") and not (is_after_operand and self.token.lower() in ends):
            token = self.take()
            is_word = is_name(token) and token.lower() not in _BEFORE_AN_OPERAND
            is_after_operand = is_word or token in ")]}"
        return Span(self.text, start, self.start)

    def rest_of_statement(self) -> Span:
        """Skip to the semicolon."""
        match = _UP_TO_SEMICOLON.match(self.text.content, self.start)
        assert match, "the pattern matches anywhere"
        self._move_to(match.end())
        return Span(self.text, *match.span())
