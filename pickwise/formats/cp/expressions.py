"""Parses CP expressions by operator precedence, on explicit stacks so that depth is free."""

import re
from dataclasses import dataclass

from pickwise.errors import InputError, Location, PickwiseError, suggest
from pickwise.formats.cp.hints import hint
from pickwise.formats.cp.scanner import GAP, NAME, Scanner, Span, unquote
from pickwise.formats.cp.terms import FUNCTIONS, Name, Term, Terms
from pickwise.formats.draft.expressions import tabulated
from pickwise.formats.files import limits
from pickwise.formats.files.text import Text, quoted
from pickwise.model import Condition

_LEVELS = ("then else", "<=>", "=>", "|| |", "&& &", "== !=", "< <= > >= in", ">>", "+ -", "* / %")
PRECEDENCE = {sign: level for level, signs in enumerate(_LEVELS, 1) for sign in signs.split()}
PREFIX = len(_LEVELS) + 1
_BRACKET = 0
_CHAINED = frozenset(("&&", "&", "||", "|"))  # one node, however long the chain
_LISTS = {",": (*FUNCTIONS, "in"), "..": ("between",)}
_CLOSERS = {"in": "}", "between": "]", "if": "then"}

_OPERAND = re.compile(rf"{GAP}(?:(?P<sign>[(!-])|(?P<name>{NAME}))")
_OPERATOR = re.compile(
    rf"{GAP}(&&?|\|\|?|<=>|=>|[=!<>]=|>>|\.\.|[-+*/%<>,)}}\]]|\Z"
    r"|(?i:then|else|in|not\s+in)(?![\w']))"
)
# Large models are mostly the same few comparisons over and over, so each is worked out once.
_WHOLE_COMPARISON = re.compile(rf"\s*+({NAME}\s*+[=!]=\s*+{NAME})(?=\s*+[&|),])")
_LONE_EQUALS = re.compile(rf"{GAP}=(?!<)")
_CALL = re.compile(rf"{GAP}\(")
_OPERAND_NEXT = re.compile(rf"{GAP}(?:[(\w'\"-]|!(?!=))")
_COLLECTION = re.compile(rf"{GAP}([{{\[])")


@dataclass(slots=True)
class _Pending:
    """An operator or bracket that takes all operands from `first` on."""

    symbol: str
    precedence: int
    first: int
    offset: int


class ExpressionParser:
    def __init__(self, terms: Terms) -> None:
        self._terms = terms
        self._comparisons: dict[str, Term] = {}

    def condition(self, span: Span) -> Condition:
        term = _Parse(span, self._terms, self._comparisons).run()
        return tabulated(self._terms.condition(term))

    def embedded_condition(self, source: str, location: Location | None) -> Condition:
        """For an expression that stands as a string at some place in JSON or Python."""
        try:
            return self.condition(Span(Text("", source), 0, len(source.rstrip("; \n"))))
        except PickwiseError as error:
            if not (error.location and error.location.file):
                error.message, error.location = f"in {quoted(source)}: {error.message}", location
            raise


class _Parse:
    def __init__(self, span: Span, terms: Terms, comparisons: dict[str, Term]) -> None:
        self._text, self._content = span.text, span.text.content
        self._at, self._end = span.start, span.end
        self._terms, self._comparisons = terms, comparisons
        self._operands: list[Term] = []
        self._pending = [_Pending("", _BRACKET, 0, span.start)]

    def run(self) -> Term:
        self._read_operand()
        while self._read_operator():
            self._read_operand()
        return self._operands[0]

    def _match(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        match = pattern.match(self._content, self._at, self._end)
        if match:
            self._at = match.end()
        return match

    def _expected(self, what: str) -> InputError:
        return Scanner(self._text, self._at).expected(what)

    def _push(self, symbol: str, precedence: int, offset: int, taken: int = 0) -> None:
        self._pending.append(_Pending(symbol, precedence, len(self._operands) - taken, offset))
        if len(self._pending) > limits.NESTING.most:
            limits.NESTING.check(len(self._pending), self._text.location(offset))

    def _read_operand(self) -> None:
        """Read up to and including the next name."""
        while not self._read_known_comparison():
            match = self._match(_OPERAND)
            if not match:
                raise self._expected("a name, a number or '('")
            if sign := match["sign"]:
                self._push(sign, _BRACKET if sign == "(" else PREFIX, match.start("sign"))
            elif not self._read_opener(match["name"], match.start("name")):
                location = self._text.location(match.start("name"))
                is_quoted = match["name"][0] == '"'
                return self._operands.append(Name(unquote(match["name"]), is_quoted, location))

    def _read_known_comparison(self) -> bool:
        if self._pending[-1].precedence >= PRECEDENCE["=="]:
            return False
        if not (match := self._match(_WHOLE_COMPARISON)):
            return False
        if match[1] not in self._comparisons:
            alone = _Parse(Span(self._text, *match.span(1)), self._terms, {})
            self._comparisons[match[1]] = alone.run()
        self._operands.append(self._comparisons[match[1]])
        return True

    def _read_opener(self, word: str, offset: int) -> bool:
        """Neither `if` nor a function's name is reserved: older files may use them as names."""
        keyword = word.lower()
        if keyword == "if":
            sure_sign = _CALL if self._terms.is_variable(word) else _OPERAND_NEXT
            if not sure_sign.match(self._content, self._at, self._end):
                return False
        elif not self._match(_CALL):
            return False
        elif keyword not in FUNCTIONS:
            raise self._text.error(self._describe_unknown_function(word), offset)
        self._push(keyword, _BRACKET, offset)
        return True

    def _describe_unknown_function(self, word: str) -> str:
        if self._terms.is_variable(word):
            advice = "; is an operator or a ';' missing?"
        elif word.lower() in ("allow", "forbid"):
            advice = "; a table must be a whole rule"
        else:
            advice = suggest(word, FUNCTIONS) or f"; there are {', '.join(FUNCTIONS)}"
        return f"there is no function {quoted(word)}{advice}"

    def _read_operator(self) -> bool:
        """Read up to where an operand is due. Return False at the end."""
        while match := self._match(_OPERATOR):
            sign, offset = match[1], match.start(1)
            if sign in _CHAINED and sign == self._pending[-1].symbol:
                return True
            if sign and sign not in ")}]":
                self._read_infix(" ".join(sign.lower().split()), offset)
                return True
            self._close(sign, offset)
            if not sign:
                return False
        if _LONE_EQUALS.match(self._content, self._at):
            raise self._expected("'==' to compare")
        raise self._expected("an operator or ';'")

    def _read_infix(self, sign: str, offset: int) -> None:
        if sign in _LISTS:
            self._reduce(_BRACKET + 1)
            if self._pending[-1].symbol not in _LISTS[sign]:
                advice = hint(self._content, offset, "") or "; list values as in x in {a, b}"
                raise self._text.error(f"unexpected {sign!r}{advice}", offset)
        elif sign in ("then", "else"):
            self._continue_if(sign, offset)
        elif sign in ("in", "not in"):
            self._open_collection(sign, offset)
        else:
            groups_to_the_right = sign in _CHAINED or sign == "=>"
            self._reduce(PRECEDENCE[sign] + groups_to_the_right)
            if sign not in _CHAINED or self._pending[-1].symbol != sign:
                self._push(sign, PRECEDENCE[sign], offset, taken=1)

    def _continue_if(self, keyword: str, offset: int) -> None:
        before = "if" if keyword == "then" else "then"
        while self._pending[-1].symbol != before:
            if self._pending[-1].precedence == _BRACKET:
                raise self._text.error(f"{keyword!r} has no {before!r} before it", offset)
            self._apply(self._pending.pop())
        self._pending[-1].symbol, self._pending[-1].precedence = keyword, PRECEDENCE[keyword]

    def _open_collection(self, sign: str, offset: int) -> None:
        self._reduce(PRECEDENCE["in"])
        if not (opener := self._match(_COLLECTION)):
            raise self._expected("values as in {a, b}, or a range as in [1..5]")
        if sign == "not in":
            self._push("!", PREFIX, offset, taken=1)
        self._push("in" if opener[1] == "{" else "between", _BRACKET, offset, taken=1)

    def _close(self, closer: str, offset: int) -> None:
        self._reduce(_BRACKET + 1)
        bracket = self._pending.pop()
        due = _CLOSERS.get(bracket.symbol, ")") if bracket.symbol else ""
        if due and closer != due:
            raise self._text.error(f"the {due!r} that belongs to this is missing", bracket.offset)
        if closer != due:
            raise self._text.error(f"this {closer!r} closes nothing", offset)
        if bracket.symbol not in ("", "("):
            self._apply(bracket)

    def _reduce(self, weakest: int) -> None:
        while self._pending[-1].precedence >= weakest:
            self._apply(self._pending.pop())

    def _apply(self, pending: _Pending) -> None:
        try:
            result = self._terms.apply(pending.symbol, self._operands[pending.first :])
        except PickwiseError as error:
            error.location = error.location or self._text.location(pending.offset)
            raise
        self._operands[pending.first :] = [result]
