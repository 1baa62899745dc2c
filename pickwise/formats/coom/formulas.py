"""The syntax of COOM's formulas and conditions."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pickwise.errors import UnsupportedError
from pickwise.formats.coom.scanner import Scanner
from pickwise.formats.draft.precedence import BRACKET, Operators, PrecedenceParser
from pickwise.formats.files import limits

COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
SYNONYMS = {"=": "==", "≠": "!=", "≤": "<=", "≥": ">="}

_OPERATORS = Operators(
    "||",
    "&&",
    "!",
    " ".join(COMPARISONS),
    "+ -",
    "* /",
    "^",
    chained=("&&", "||", "+"),
    to_the_right=("^",),
)
_FUNCTIONS = (
    *("count", "sum", "min", "max", "avg", "pow", "mod", "abs", "ceil", "floor", "round"),
    *("delta", "sqrt", "log", "ln", "sin", "asin", "sinh", "cos", "acos", "cosh"),
    *("tan", "atan", "tanh"),
)

Step = tuple[str, str]  # a name, and its index as CP writes it, if it has one


@dataclass(frozen=True, slots=True, eq=False)
class Node:
    """An operator or function with its operands; a numeral; or, with no `symbol`, a path."""

    symbol: str
    children: Sequence["Node"] = ()
    steps: tuple[Step, ...] = ()
    size: int = 1


def call(symbol: str, *operands: Node) -> Node:
    size = 1 + sum(operand.size for operand in operands)
    limits.TERMS.check(10 * size)  # definitions of definitions can double it at every step
    return Node(symbol, operands, size=size)


def read_formula(scanner: Scanner, defined: Mapping[str, Node], is_listed: bool = False) -> Node:
    """A name that is `defined` stands for its formula. One that `is_listed` has others after it."""
    if is_listed and scanner.is_lone_name and scanner.token not in defined:
        return _lone_name(scanner.take())
    return _Parse(scanner, defined, is_listed).parse()


@functools.lru_cache(maxsize=4096)
def _lone_name(name: str) -> Node:
    """A large table is the same few words over and over."""
    return Node("", steps=((name, ""),))


def read_path(scanner: Scanner) -> Node:
    steps = [(scanner.name("a name, a number or '('"), _index(scanner))]
    while scanner.accept("."):
        steps.append((scanner.name("a name"), _index(scanner)))
    return Node("", steps=tuple(steps))


def _index(scanner: Scanner) -> str:
    if not scanner.accept("["):
        return ""
    if scanner.accept("last"):
        index = f"last - {scanner.count()}" if scanner.accept("-") else "last"
    else:
        index = str(scanner.count())
    if scanner.token == "..":
        message = "a range of indices is not supported; name each instance, or all of them"
        raise UnsupportedError(message, scanner.location)
    scanner.expect("]")
    return index


class _Parse(PrecedenceParser[Node]):
    def __init__(self, scanner: Scanner, defined: Mapping[str, Node], is_listed: bool) -> None:
        super().__init__(_OPERATORS, scanner.text, scanner.start)
        self._scanner, self._defined, self._is_listed = scanner, defined, is_listed
        self._chain_ends: dict[Node, Node] = {}  # of comparisons that stand in no brackets

    def read_operand(self) -> None:
        scanner = self._scanner
        while True:
            offset, token = scanner.start, scanner.token
            if token in _FUNCTIONS and scanner.is_before("("):
                scanner.take()
                self.push(token, BRACKET, offset)
            elif token in ("(", "!", "-"):
                precedence = _OPERATORS.precedence["!"] if token == "!" else _OPERATORS.tightest
                self.push(token, BRACKET if token == "(" else precedence, offset)
            elif token != "+":
                break
            scanner.take()
        if scanner.is_number:
            return self.operands.append(Node(f"{scanner.number():f}"))
        path = read_path(scanner)
        (name, index), *more = path.steps
        self.operands.append(path if index or more else self._defined.get(name, path))

    def read_operator(self) -> bool:
        scanner = self._scanner
        while True:
            sign = SYNONYMS.get(scanner.token, scanner.token)
            if sign in ("contains", "⊇"):
                raise UnsupportedError(f"{sign!r} is not supported", scanner.location)
            starts_next = self._is_listed and (scanner.is_sign_of_number or sign in COMPARISONS)
            if sign in _OPERATORS.precedence and sign != "!" and not starts_next:
                self.push_infix(sign, scanner.start)
                return bool(scanner.take())
            bracket = self.reduce_to_bracket()
            if not bracket.symbol:
                return False
            if sign == "," and bracket.symbol != "(":
                return bool(scanner.take())
            scanner.expect(")")
            self._chain_ends.pop(self.operands[-1], None)
            self.close_bracket()

    def build(self, symbol: str, operands: list[Node], offset: int) -> Node:
        if symbol not in COMPARISONS:
            return call(symbol, *operands)
        left, right = operands
        if left in self._chain_ends:  # `a < b < c`
            node = call("&&", left, call(symbol, self._chain_ends[left], right))
        else:
            node = call(symbol, left, right)
        self._chain_ends[node] = right
        return node
