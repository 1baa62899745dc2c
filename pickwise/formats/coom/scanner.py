"""The words and signs of COOM, read one at a time."""

import re
from collections.abc import Iterator
from decimal import Decimal

from pickwise.errors import InputError, Location
from pickwise.formats.cp.scanner import COMMENT, GAP
from pickwise.formats.files.amounts import decimal
from pickwise.formats.files.source import located
from pickwise.formats.files.text import Text, excerpt, quoted

_STRING = r"""\"(?>(?:[^"\\\n]++|\\.)*)"|'(?>(?:[^'\\\n]++|\\.)*)'"""
_NAME = re.compile(rf"(?:[^\W\d]|[$¢-¥€])[\w$¢-¥€]*+|{_STRING}")
_NUMERAL = re.compile(r"[0-9]++(?:\.[0-9]++)?")
_TOKEN = re.compile(
    rf"{GAP}({_NAME.pattern}|{_NUMERAL.pattern}|-\*-|\.\.|#+|[<>=!]=|&&|\|\||\S|\Z)"
)
_UNIT = re.compile(rf"[ \t]*+({_STRING}|[^\s;{{}}]++)")
_LONE_NAME = re.compile(r"[^\W\d]\w*+(?:\s++\w|\s*+[,)])")
_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|.)")


def _unescaped(match: re.Match[str]) -> str:
    code = match[1]
    if len(code) > 1:
        return chr(int(code[1:], 16)).encode(errors="replace").decode()
    return " " if code in "bfnrt" else code


def _unquoted(token: str) -> str:
    return _ESCAPE.sub(_unescaped, token[1:-1]) if token[0] in "\"'" else token


class Scanner:
    """`token` is the next one to be taken, or empty at the end. It begins at `start`."""

    def __init__(self, text: Text) -> None:
        self.text = text
        self._move_to(0)

    def _move_to(self, offset: int) -> None:
        match = _TOKEN.match(self.text.content, offset)
        assert match, "the pattern matches anywhere"
        self.token, (self.start, self._end), self._taken = match[1], match.span(1), offset

    @property
    def location(self) -> Location:
        return self.text.location(self.start)

    @property
    def starts_line(self) -> bool:
        return "\n" in self.text.content[self._taken : self.start]

    @property
    def is_name(self) -> bool:
        return bool(_NAME.fullmatch(self.token))

    @property
    def is_lone_name(self) -> bool:
        """Whether this is a name that no operator follows."""
        return bool(_LONE_NAME.match(self.text.content, self.start))

    @property
    def is_number(self) -> bool:
        return bool(_NUMERAL.fullmatch(self.token))

    @property
    def is_sign_of_number(self) -> bool:
        """Whether this is the minus in `3 -5`, which in a list is two numbers."""
        following = self.text.content[self._end : self._end + 1]
        return self.token == "-" and self._taken < self.start and following.isdigit()

    def is_before(self, token: str) -> bool:
        match = _TOKEN.match(self.text.content, self._end)
        return bool(match and match[1] == token)

    def source_since(self, start: int) -> str:
        """What has been taken since an offset, on one line and without comments."""
        source = self.text.content[start : min(self._taken, start + 4000)]
        return excerpt(re.sub(f"({_STRING})|{COMMENT}", lambda match: match[1] or " ", source))

    def expected(self, what: str) -> InputError:
        if self.token in ('"', "'"):
            return InputError("this quotation mark is not closed on its line", self.location)
        if self.text.content.startswith("/*", self.start):
            return InputError("this comment is never closed with */", self.location)
        found = quoted(self.token) if self.token else "the end of the text"
        return InputError(f"expected {what}, found {found}", self.location)

    def take(self) -> str:
        token = self.token
        self._move_to(self._end)
        return token

    def accept(self, token: str) -> bool:
        return self.token == token and bool(self.take())

    def expect(self, token: str) -> None:
        if not self.accept(token):
            raise self.expected(repr(token))

    def name(self, what: str) -> str:
        if not self.is_name:
            raise self.expected(what)
        return _unquoted(self.take())

    def number(self) -> Decimal:
        sign = "-" if self.accept("-") else ""
        if self.accept("∞"):
            return Decimal(f"{sign}Infinity")
        if not self.is_number:
            raise self.expected("a number")
        with located(self.location):
            return decimal(sign + self.take())

    def count(self) -> int:
        if not (self.token.isascii() and self.token.isdigit()):
            raise self.expected("a whole number")
        return int(self.number())

    def unit(self) -> str:
        """What follows a slash, up to the next space; nothing where there is no slash."""
        match = self.token == "/" and _UNIT.match(self.text.content, self._end)
        if not match:
            return ""
        self._move_to(match.end())
        return _unquoted(match[1])

    def entries(self, opener: str, closer: str, separator: str) -> Iterator[None]:
        """Stop at each entry between two brackets, for the caller to take. Separators may lack."""
        self.expect(opener)
        while not self.accept(closer):
            if not self.token:
                raise self.expected(repr(closer))
            if not self.accept(separator):
                yield
