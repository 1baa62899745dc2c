"""The syntax of UVL's constraints, read into trees that `meaning` interprets."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pickwise.errors import InputError, Location, suggest
from pickwise.formats.draft.precedence import BRACKET, Operators, PrecedenceParser
from pickwise.formats.draft.trees import descendants
from pickwise.formats.feature_models.uvl.lines import Line, is_name, is_number, is_string
from pickwise.model.expressions import flatten

FUNCTIONS = ("sum", "avg", "len", "floor", "ceil")

_IMPLICATIONS = "=> requires excludes"  # the words are from early versions of UVL
_OPERATORS = Operators(
    *("<=>", _IMPLICATIONS, "|", "&", "!", "== != < <= > >=", "+ -", "* /", "negative"),
    chained=("&", "|"),
)
_PREFIXES = {"!": "!", "-": "negative", "(": "("}
_INFIXES = _OPERATORS.precedence.keys() - {"!", "negative"}


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Node:
    """A node of a constraint's syntax tree.

    `symbol` is an operator, a function, or one of "reference", "number" and "string".
    """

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


def parse_constraint(line: Line) -> Constraint:
    """Parse one constraint, as far as the line continues it."""
    start, location = line.offset, line.location
    formula = _Parser(line).parse()
    return Constraint(formula, line.text.content[start : line.end], location)


class _Parser(PrecedenceParser[Node]):
    def __init__(self, line: Line) -> None:
        super().__init__(_OPERATORS, line.text, line.offset)
        self._line = line

    def build(self, symbol: str, operands: list[Node], offset: int) -> Node:
        return Node(symbol, offset, operands)

    def read_operand(self) -> None:
        line = self._line
        while line.token in _PREFIXES or (is_name(line.token) and line.ahead(1) == "("):
            if line.token not in (*_PREFIXES, *FUNCTIONS):
                message = f"there is no function {line.token!r}{suggest(line.token, FUNCTIONS)}"
                raise InputError(message, line.location)
            symbol = _PREFIXES.get(line.token, line.token)
            self.push(symbol, _OPERATORS.precedence.get(symbol, BRACKET), line.offset)
            if line.take() in FUNCTIONS:
                line.take()
        offset = line.offset
        if is_name(line.token):
            self.operands.append(Node("reference", offset, word=line.reference()))
        elif is_number(line.token):
            self.operands.append(Node("number", offset, word=line.take()))
        elif is_string(line.token):
            self.operands.append(Node("string", offset, word=line.take()[1:-1]))
        else:
            raise line.expected("a feature, a number or '('")

    def read_operator(self) -> bool:
        line = self._line
        while line.token not in _INFIXES:
            bracket = self.reduce_to_bracket().symbol
            if not bracket:
                return False
            if bracket in FUNCTIONS and line.accept(","):
                return True
            if not line.accept(")"):
                raise line.expected("an operator or ')'")
            self.close_bracket()
        self.push_infix(line.token, line.offset)
        return bool(line.take())
