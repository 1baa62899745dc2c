"""Parses formulas by operator precedence, for every language that has infix operators.

This is Dijkstra's shunting yard. Its stacks are explicit, so depth costs no recursion.
A language gives its `Operators`, and a subclass that reads its tokens and builds its terms.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection
from dataclasses import dataclass
from typing import Generic, TypeVar

from pickwise.errors import PickwiseError
from pickwise.formats.files import limits
from pickwise.formats.files.text import Text

T = TypeVar("T")

BRACKET = 0  # the precedence of an open bracket, which no operator reaches across


class Operators:
    """A language's operators: `levels` go from the loosest to the tightest, parted by spaces.

    Operators group to the left, except those named `to_the_right`. A run of a `chained` one is
    a single application, however long it is.
    """

    def __init__(
        self, *levels: str, chained: Collection[str] = (), to_the_right: Collection[str] = ()
    ) -> None:
        self.precedence = {
            sign: level for level, signs in enumerate(levels, BRACKET + 1) for sign in signs.split()
        }
        self.tightest = len(levels) + 1
        self.chained = frozenset(chained)
        self.to_the_right = self.chained.union(to_the_right)


@dataclass(slots=True)
class Pending:
    """An operator or open bracket that takes all operands from `first` on."""

    symbol: str
    precedence: int
    first: int
    offset: int


class PrecedenceParser(ABC, Generic[T]):
    """One formula's parse. The whole formula stands in a bracket whose symbol is empty."""

    def __init__(self, operators: Operators, text: Text, offset: int) -> None:
        self.text = text
        self.operands: list[T] = []
        self.pending = [Pending("", BRACKET, 0, offset)]
        self._operators = operators

    @abstractmethod
    def read_operand(self) -> None:
        """Push any prefixes and opening brackets, then add one term to `operands`."""

    @abstractmethod
    def read_operator(self) -> bool:
        """Read any closing brackets, then an infix or a comma. Return False at the end."""

    @abstractmethod
    def build(self, symbol: str, operands: list[T], offset: int) -> T:
        """The term that an operator or function makes of its operands."""

    def parse(self) -> T:
        self.read_operand()
        while self.read_operator():
            self.read_operand()
        return self.operands[0]

    def push(self, symbol: str, precedence: int, offset: int, taken: int = 0) -> None:
        """Start a prefix or a bracket, which also takes the last `taken` operands."""
        self.pending.append(Pending(symbol, precedence, len(self.operands) - taken, offset))
        if len(self.pending) > limits.NESTING.most:
            limits.NESTING.check(len(self.pending), self.text.location(offset))

    def push_infix(self, sign: str, offset: int) -> None:
        operators = self._operators
        precedence = operators.precedence[sign]
        self.reduce(precedence + (sign in operators.to_the_right))
        if sign not in operators.chained or self.pending[-1].symbol != sign:
            self.push(sign, precedence, offset, taken=1)

    def reduce(self, weakest: int) -> None:
        """Apply the pending operators that bind at least this tightly."""
        while self.pending[-1].precedence >= weakest:
            self.apply_last()

    def reduce_to_bracket(self) -> Pending:
        """Apply all operators inside the innermost open bracket, and return that bracket."""
        self.reduce(BRACKET + 1)
        return self.pending[-1]

    def close_bracket(self) -> None:
        """After `reduce_to_bracket`: drop a plain bracket, or apply the function that opened it."""
        if self.pending[-1].symbol in ("", "("):
            self.pending.pop()
        else:
            self.apply_last()

    def apply_last(self) -> None:
        last = self.pending.pop()
        try:
            term = self.build(last.symbol, self.operands[last.first :], last.offset)
        except PickwiseError as error:
            error.location = error.location or self.text.location(last.offset)
            raise
        self.operands[last.first :] = [term]
