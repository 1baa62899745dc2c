"""UVL's text as indented lines of tokens. A line goes on while a bracket is open."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from pickwise.errors import InputError, Location
from pickwise.formats.files.text import Text, quoted

_TOKEN = re.compile(
    r"""[^\S\n]*+(?:(?P<comment>//[^\n]*+|/\*(?s:.*?)\*/)|(?P<token>
        "[^"\n]*+" | '[^']*+' | [0-9]*+\.[0-9]++(?:[eE][+-]?[0-9]++)? | [\w][\w\#§%?\\';]*+
        | <=> | => | [<>=!]= | \.\. | /\* | \n | \S ) | \Z)""",
    re.VERBOSE,
)
_INDENT = re.compile(r"[ \t]*")
_NESTING = {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}


def is_name(token: str) -> bool:
    return token[:1].isalpha() or token[:1] == "_" or (token[:1] == '"' and len(token) > 2)


def is_number(token: str) -> bool:
    return bool(re.fullmatch(r"[0-9]*\.?[0-9]+(?:[eE][+-]?[0-9]+)?", token[:200]))


def is_string(token: str) -> bool:
    return len(token) > 1 and token[0] in "'\""


@dataclass(slots=True, eq=False)
class Line:
    """One line's tokens, with a cursor: `token` is the next to be taken, or empty at the end."""

    text: Text
    indent: int
    tokens: list[str] = field(default_factory=list)
    offsets: list[int] = field(default_factory=list)
    taken: int = 0

    @property
    def token(self) -> str:
        return self.ahead(0)

    @property
    def offset(self) -> int:
        return self.offsets[self.taken] if self.token else self.end

    @property
    def end(self) -> int:
        """Where the last token that was taken ends."""
        return self.offsets[self.taken - 1] + len(self.tokens[self.taken - 1])

    @property
    def location(self) -> Location:
        return self.text.location(self.offset)

    def ahead(self, count: int) -> str:
        return self.tokens[self.taken + count] if self.taken + count < len(self.tokens) else ""

    def take(self) -> str:
        token = self.token
        self.taken += bool(token)
        return token

    def accept(self, token: str) -> bool:
        return self.token == token and bool(self.take())

    def expect(self, token: str) -> None:
        if not self.accept(token):
            raise self.expected(repr(token))

    def expect_end(self) -> None:
        if self.token:
            raise self.expected("the end of the line", "; put a name like this in double quotes")

    def expected(self, what: str, hint: str = "") -> InputError:
        found = quoted(self.token) if self.token else "the end of the line"
        return InputError(f"expected {what}, found {found}{hint}", self.location)

    def name(self) -> str:
        if not is_name(self.token):
            hint = "; put it in double quotes" if self.token[:1].isdigit() else ""
            raise self.expected("a name", hint)
        if "." in self.token:
            message = f"{self.token} has a dot, which UVL keeps for references; rename it"
            raise InputError(message, self.location)
        return self.take().strip('"')

    def reference(self) -> str:
        """Names joined by dots."""
        names = [self.name()]
        while self.accept("."):
            names.append(self.name())
        return ".".join(names)


def read_lines(text: Text) -> Iterator[Line]:
    line = Line(text, 0)
    depth = line_start = 0
    for match in _TOKEN.finditer(text.content):
        token, offset = match["token"], match.start("token")
        if token == "\n":
            line_start = match.end()
            if line.tokens and depth <= 0:
                yield line
                line, depth = Line(text, 0), 0
        elif token in ("/*", '"', "'"):
            raise text.error(f"this {token} is never closed", offset)
        elif token:
            if not line.tokens and (indent := _INDENT.match(text.content, line_start)):
                line.indent = len(indent[0].expandtabs())
            depth += _NESTING.get(token, 0)
            line.tokens.append(token)
            line.offsets.append(offset)
    if line.tokens:
        yield line
