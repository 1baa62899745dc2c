"""The syntax of CP's formulas: its operators, functions, sets and `if`."""

import re
from abc import abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from pickwise.errors import InputError, Location, PickwiseError, suggest
from pickwise.formats.cp.hints import hint
from pickwise.formats.cp.scanner import GAP, NAME, STRING, Scanner, Span, unquote
from pickwise.formats.cp.terms import FUNCTIONS, Name, Term, Terms
from pickwise.formats.draft.dependencies import Number
from pickwise.formats.draft.ledger import Worded
from pickwise.formats.draft.precedence import BRACKET, Operators, PrecedenceParser
from pickwise.formats.files.text import Text, quoted
from pickwise.model import Condition
from pickwise.model import expressions as ex

T = TypeVar("T")

OPERATORS = Operators(
    *("then else", "<=>", "=>", "|| |", "&& &", "== !=", "< <= > >= in", ">>", "+ -", "* / %"),
    chained=("&&", "&", "||", "|"),
    to_the_right=("=>",),
)
PRECEDENCE, PREFIX = OPERATORS.precedence, OPERATORS.tightest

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
_ATTRIBUTE = re.compile(rf"\.([^\W\d][\w']*+|{STRING})")
_CALL = re.compile(rf"{GAP}\(")
_OPERAND_NEXT = re.compile(rf"{GAP}(?:[(\w'\"-]|!(?!=))")
_COLLECTION = re.compile(rf"{GAP}([{{\[])")


class Embedded(NamedTuple):
    """A formula that stands as a string at some place in JSON or Python."""

    formula: str
    location: Location | None

    @property
    def span(self) -> Span:
        return Span(Text("", self.formula), 0, len(self.formula.rstrip("; \n")))


Source = Span | Embedded


class ExpressionParser:
    """Reads CP formulas, once the model is whole. One parser serves all those of a model."""

    def __init__(self, terms: Terms) -> None:
        self._terms = terms
        self._comparisons: dict[str, Term] = {}

    def condition(self, source: Source, keeps_totals: bool = False) -> Worded[Condition]:
        """`keeps_totals` is for the condition of an `amount`, which may hold totals as such."""
        return self._later(source, lambda term: self._terms.whole_condition(term, keeps_totals))

    def number(self, source: Source) -> Worded[Number]:
        return self._later(source, self._terms.number)

    def _later(self, source: Source, finish: Callable[[Term], T]) -> Worded[T]:
        span = source if isinstance(source, Span) else source.span

        def meaning() -> T:
            if self._terms.is_blueprint:
                return finish(ex.number(1))
            try:
                return finish(_Parse(span, self._terms, self._comparisons).parse())
            except PickwiseError as error:
                if isinstance(source, Embedded) and not (error.location and error.location.file):
                    error.message = f"in {quoted(source.formula)}: {error.message}"
                    error.location = source.location
                raise

        return Worded(
            meaning,
            lambda: self._terms.grids.with_full_names(span.in_full(), span.text.name),
            lambda: (
                source.location if isinstance(source, Embedded) else span.text.location(span.start)
            ),
        )


class FormulaParse(PrecedenceParser[T]):
    """One formula's syntax. A subclass says what its names and operators make."""

    functions: Sequence[str] = FUNCTIONS

    def __init__(self, span: Span) -> None:
        super().__init__(OPERATORS, span.text, span.start)
        self._content, self._at, self._end = span.text.content, span.start, span.end

    @abstractmethod
    def read_name(self, match: re.Match[str]) -> T:
        """The operand that starts with the matched `name`."""

    def is_variable(self, word: str) -> bool:
        return False

    def _read_known_comparison(self) -> bool:
        return False

    def _match(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        match = pattern.match(self._content, self._at, self._end)
        if match:
            self._at = match.end()
        return match

    def _expected(self, what: str) -> InputError:
        return Scanner(self.text, self._at).expected(what)

    def read_operand(self) -> None:
        while not self._read_known_comparison():
            match = self._match(_OPERAND)
            if not match:
                raise self._expected("a name, a number or '('")
            if sign := match["sign"]:
                self.push(sign, BRACKET if sign == "(" else PREFIX, match.start("sign"))
            elif not self._read_opener(match["name"], match.start("name")):
                return self.operands.append(self.read_name(match))

    def _read_opener(self, word: str, offset: int) -> bool:
        """Neither `if` nor a function's name is reserved: older files may use them as names."""
        keyword = word.lower()
        if keyword == "if":
            sure_sign = _CALL if self.is_variable(word) else _OPERAND_NEXT
            if not sure_sign.match(self._content, self._at, self._end):
                return False
        elif not self._match(_CALL):
            return False
        elif keyword not in self.functions:
            raise self.text.error(self._describe_unknown_function(word), offset)
        self.push(keyword, BRACKET, offset)
        return True

    def _describe_unknown_function(self, word: str) -> str:
        if self.is_variable(word):
            advice = "; is an operator or a ';' missing?"
        elif word.lower() in ("allow", "forbid"):
            advice = "; a table must be a whole rule"
        else:
            advice = suggest(word, self.functions) or f"; there are {', '.join(self.functions)}"
        return f"there is no function {quoted(word)}{advice}"

    def read_operator(self) -> bool:
        while match := self._match(_OPERATOR):
            sign, offset = match[1], match.start(1)
            if sign in OPERATORS.chained and sign == self.pending[-1].symbol:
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
            if self.reduce_to_bracket().symbol not in _LISTS[sign]:
                advice = hint(self._content, offset, "") or "; list values as in x in {a, b}"
                raise self.text.error(f"unexpected {sign!r}{advice}", offset)
        elif sign in ("then", "else"):
            self._continue_if(sign, offset)
        elif sign in ("in", "not in"):
            self._open_collection(sign, offset)
        else:
            self.push_infix(sign, offset)

    def _continue_if(self, keyword: str, offset: int) -> None:
        before = "if" if keyword == "then" else "then"
        while self.pending[-1].symbol != before:
            if self.pending[-1].precedence == BRACKET:
                raise self.text.error(f"{keyword!r} has no {before!r} before it", offset)
            self.apply_last()
        self.pending[-1].symbol, self.pending[-1].precedence = keyword, PRECEDENCE[keyword]

    def _open_collection(self, sign: str, offset: int) -> None:
        self.reduce(PRECEDENCE["in"])
        if not (opener := self._match(_COLLECTION)):
            raise self._expected("values as in {a, b}, or a range as in [1..5]")
        if sign == "not in":
            self.push("!", PREFIX, offset, taken=1)
        self.push("in" if opener[1] == "{" else "between", BRACKET, offset, taken=1)

    def _close(self, closer: str, offset: int) -> None:
        bracket = self.reduce_to_bracket()
        due = _CLOSERS.get(bracket.symbol, ")") if bracket.symbol else ""
        if due and closer != due:
            raise self.text.error(f"the {due!r} that belongs to this is missing", bracket.offset)
        if closer != due:
            raise self.text.error(f"this {closer!r} closes nothing", offset)
        self.close_bracket()


class _Parse(FormulaParse[Term]):
    def __init__(self, span: Span, terms: Terms, comparisons: dict[str, Term]) -> None:
        super().__init__(span)
        self._terms, self._comparisons = terms, comparisons

    def build(self, symbol: str, operands: list[Term], offset: int) -> Term:
        if symbol in FUNCTIONS:
            self._terms.location = self.text.location(offset)
        return self._terms.apply(symbol, operands)

    def is_variable(self, word: str) -> bool:
        return self._terms.is_variable(word)

    def read_name(self, match: re.Match[str]) -> Term:
        name = self._name(match, "name")
        attribute = self._match(_ATTRIBUTE)
        return self._terms.apply(".", [name, self._name(attribute, 1)]) if attribute else name

    def _name(self, match: re.Match[str], group: str | int) -> Name:
        token = match[group]
        return Name(unquote(token), token[0] == '"', self.text.location(match.start(group)))

    def _read_known_comparison(self) -> bool:
        if self.pending[-1].precedence >= PRECEDENCE["=="]:
            return False
        if not (match := self._match(_WHOLE_COMPARISON)):
            return False
        if match[1] not in self._comparisons:
            alone = _Parse(Span(self.text, *match.span(1)), self._terms, {})
            self._comparisons[match[1]] = alone.parse()
        self.operands.append(self._comparisons[match[1]])
        return True
