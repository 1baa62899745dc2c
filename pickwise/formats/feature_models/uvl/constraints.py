"""The syntax of UVL's constraints, parsed by operator precedence without recursion."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pickwise.errors import InputError, Location, suggest
from pickwise.formats.draft.trees import descendants
from pickwise.formats.feature_models.uvl.lines import Line, is_name, is_number, is_string
from pickwise.formats.files import limits
from pickwise.model.expressions import flatten

FUNCTIONS = ("sum", "avg", "len", "floor", "ceil")

_IMPLICATIONS = "=> requires excludes"  # the words are from early versions of UVL
_LEVELS = ("<=>", _IMPLICATIONS, "|", "&", "!", "== != < <= > >=", "+ -", "* /", "negative")
_PRECEDENCE = {sign: level for level, signs in enumerate(_LEVELS, 1) for sign in signs.split()}
_PREFIXES = {"!": "!", "-": "negative", "(": "("}
_INFIXES = _PRECEDENCE.keys() - {"!", "negative"}


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Node:
    """`symbol` is an operator, a function, or one of "reference", "number" and "string"."""

    symbol: str
    offset: int
    children: Sequence["Node"] = ()
    word: str = ""

    def references(self) -> Iterator["Node"]:
        return (node for node in descendants(self) if node.symbol == "reference")

    def conjuncts(self) -> Iterator["Node"]:
        return flatten(self, lambda node: node.children if node.symbol == "&" else None)


@dataclass(frozen=True)
class Constraint:
    formula: Node
    source: str
    location: Location


@dataclass(frozen=True, slots=True)
class _Pending:
    """An operator or bracket that takes all operands from `first` on."""

    symbol: str
    first: int
    offset: int


def parse_constraint(line: Line) -> Constraint:
    """Reads as far as the line continues a constraint."""
    start, location = line.offset, line.location
    formula = _Parser(line).parse()
    return Constraint(formula, line.text.content[start : line.end], location)


class _Parser:
    def __init__(self, line: Line) -> None:
        self._line = line
        self._operands: list[Node] = []
        self._pending = [_Pending("", 0, line.offset)]

    def parse(self) -> Node:
        self._read_operand()
        while self._read_operator():
            self._read_operand()
        if self._pending[-1].symbol:
            raise self._line.expected("an operator or ')'")
        return self._operands[0]

    def _push(self, symbol: str, taken: int = 0) -> None:
        self._pending.append(_Pending(symbol, len(self._operands) - taken, self._line.offset))
        if len(self._pending) > limits.NESTING.most:
            limits.NESTING.check(len(self._pending), self._line.location)

    def _read_operand(self) -> None:
        line = self._line
        while line.token in _PREFIXES or (is_name(line.token) and line.ahead(1) == "("):
            if line.token not in (*_PREFIXES, *FUNCTIONS):
                message = f"there is no function {line.token!r}{suggest(line.token, FUNCTIONS)}"
                raise InputError(message, line.location)
            self._push(_PREFIXES.get(line.token, line.token))
            if line.take() in FUNCTIONS:
                line.take()
        offset = line.offset
        if is_name(line.token):
            self._operands.append(Node("reference", offset, word=line.reference()))
        elif is_number(line.token):
            self._operands.append(Node("number", offset, word=line.take()))
        elif is_string(line.token):
            self._operands.append(Node("string", offset, word=line.take()[1:-1]))
        else:
            raise line.expected("a feature, a number or '('")

    def _read_operator(self) -> bool:
        """Read up to where an operand is due. Return False at the constraint's end."""
        line = self._line
        while line.token not in _INFIXES:
            self._reduce(1)
            bracket = self._pending[-1].symbol
            if bracket in FUNCTIONS and line.accept(","):
                return True
            if not bracket or not line.accept(")"):
                return False
            if bracket == "(":
                self._pending.pop()
            else:
                self._apply()
        is_chain = line.token in ("&", "|")
        self._reduce(_PRECEDENCE[line.token] + is_chain)
        if not is_chain or self._pending[-1].symbol != line.token:
            self._push(line.token, taken=1)
        return bool(line.take())

    def _reduce(self, weakest: int) -> None:
        while _PRECEDENCE.get(self._pending[-1].symbol, 0) >= weakest:
            self._apply()

    def _apply(self) -> None:
        pending = self._pending.pop()
        children = self._operands[pending.first :]
        self._operands[pending.first :] = [Node(pending.symbol, pending.offset, children)]
