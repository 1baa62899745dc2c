"""Conditions as CP syntax, for the writers of CP, its XML form and JSON."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pickwise.formats.cp.expressions import PRECEDENCE, PREFIX
from pickwise.formats.cp.scanner import string
from pickwise.formats.draft.ledger import Worded
from pickwise.formats.files import limits
from pickwise.model import Cost, Expr, Op, Table, Variable
from pickwise.model import expressions as ex
from pickwise.model.calculating.lowering import lowered
from pickwise.model.total import as_expression
from pickwise.model.variables import numeral

_RESERVED = re.compile(
    "(?i)type|variable|rule|bool|cost|include|product|section|allow|forbid|from|"
    "if|then|else|in|not|true|false|define|when|grid|component|default"
)
_SIGNS = {Op.AND: "&&", Op.OR: "||", Op.ADD: "+", Op.MUL: "*", Op.DIV: "/", Op.MOD: "%"}
_SIGNS |= {Op.EQ: "==", Op.LT: "<", Op.LE: "<=", Op.NOT: "!", Op.NEG: "-"}
_SIGNS |= {Op.MIN: "min", Op.MAX: "max", Op.FLOOR: "floor", Op.ROUND: "round"}
_ARITHMETIC = ("+", "-", "*", "/", "%", "else", "min", "max", "floor", "round")
_MOST_REPEATED_WORDS = 6  # a longer part is named where it recurs
_MOST_LISTED_NUMBERS = 6  # more of them, evenly spaced, read better as a range
_BRACKETED_FOR_READERS = {"||": ("&&",), "==": ("==", "!=", "<", "<=", "in")}


def spelled(name: str) -> str:
    is_plain = re.fullmatch(r"[^\W\d][\w']*", name) and not _RESERVED.fullmatch(name)
    return name if is_plain else string(name)


def as_statement(formula: str) -> str:
    """A formula that can start a statement, where its first word could pass for a keyword."""
    word = re.match(r"[\w']*", formula)
    is_risky = word and word[0].lower() != "if" and _RESERVED.fullmatch(word[0])
    return f"({formula})" if is_risky else formula


def spelled_values(variable: Variable) -> Sequence[str]:
    return (
        list(map(spelled, variable.values)) if variable.kind == "enumeration" else variable.values
    )


def integer_range(variable: Variable) -> tuple[int, int] | None:
    """The bounds of a variable that a range declares in full."""
    numbers = variable.numbers
    is_range = variable.kind == "integer" and not variable.value_displays
    if is_range and all(number == numbers[0] + at for at, number in enumerate(numbers)):
        return numbers[0], numbers[-1]
    return None


def stepped_range(variable: Variable) -> tuple[str, str, str] | None:
    """The ends and the step of a variable that is best declared by them."""
    if not variable.is_numeric or variable.value_displays or variable.attributes:
        return None
    steps = {after - before for before, after in itertools.pairwise(variable.scaled)} or {1}
    is_long = variable.decimals or len(variable.values) > _MOST_LISTED_NUMBERS
    if len(steps) > 1 or min(steps) < 0 or not (is_long or steps == {1}):
        return None
    return variable.values[0], variable.values[-1], numeral(min(steps), variable.decimals)


def worded_table(table: Table, variables: Sequence[Variable]) -> Worded[Table]:
    """A table that is an `amount`'s condition, which the writers give as a formula."""
    return Worded(lambda: table, lambda: str(Speller(variables).syntax(as_expression(table))))


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Syntax:
    """A word, or a sign with its operands: a prefix if there is one, else infix."""

    word: str
    children: Sequence["Syntax"] = ()

    @property
    def precedence(self) -> int:
        if len(self.children) > 1:
            return PRECEDENCE.get(self.word, PREFIX + 1)
        return PREFIX + (not self.children)

    def __str__(self) -> str:
        words = []
        pending: list[Syntax | str] = [self]
        while pending:
            item = pending.pop()
            if isinstance(item, Syntax) and item.children:
                pending += reversed(list(item._items()))
            else:
                words.append(item if isinstance(item, str) else item.word)
        return "".join(words)

    def _items(self) -> Iterator["Syntax | str"]:
        if self.word == "in":
            subject, *members = self.children
            yield from ("(", subject, ")") if subject.precedence <= self.precedence else (subject,)
            yield from (" in {", ", ".join(map(str, members)), "}")
            return
        if self.word == "else":
            condition, then, otherwise = self.children
            yield from ("if (", condition, ") then ")
            yield from (then,) if then.precedence > self.precedence else ("(", then, ")")
            yield from (" else ", otherwise)
            return
        if self.word not in PRECEDENCE and self.word != "!":
            yield f"{self.word}("
            yield from (item for at, c in enumerate(self.children) for item in (", " * bool(at), c))
            yield ")"
            return
        for place, child in enumerate(self.children):
            yield self.word if len(self.children) == 1 else f" {self.word} " * bool(place)
            groups_this_way = bool(place) == (self.word == "=>")
            is_looser = child.precedence < self.precedence + (not groups_this_way)
            is_unclear = child.word in _BRACKETED_FOR_READERS.get(self.word, ()) and child.children
            yield from ("(", child, ")") if is_looser or is_unclear else (child,)


class Speller:
    """Turns expressions into CP syntax. If `is_basic`, it keeps to the operators that CLab has.

    Given unused `names`, it puts a long part that recurs in `definitions`, and writes its name.
    """

    def __init__(
        self,
        variables: Sequence[Variable],
        is_basic: bool = False,
        costs: Sequence[Cost] = (),
        names: Iterator[str] | None = None,
    ) -> None:
        self.definitions: list[tuple[str, Syntax]] = []
        self._names = names
        self._named: dict[Expr, Syntax] = {}
        self._costs = costs
        self._exact: set[Syntax] = set()  # whole numbers that `/` would not truncate
        self._variables = variables
        self._is_basic = is_basic
        self._atoms: dict[tuple[int, frozenset[int]], Syntax] = {}
        self._sizes: dict[Syntax, int] = {}

    def syntax(self, root: Expr) -> Syntax:
        """The expression as a tree of words. Text shares no nodes, so its size is checked."""
        uses = Counter(x for part in ex.walk(root) for x in part.args) if self._names else Counter()

        def spell(node: Expr, operands: list[Syntax]) -> Syntax:
            if node in self._named:
                return self._named[node]
            syntax = self._spell(node, operands)
            if uses[node] > 1:
                self._named[node] = syntax = self._shortened(syntax)
            return syntax

        syntax = ex.fold(lowered(root) if self._is_basic else root, spell)
        limits.TERMS.check(self._size(syntax))
        return syntax

    def scaled(self, root: Expr, decimals: int) -> Syntax:
        """The number that the expression holds in units of so many decimals."""
        syntax = self.syntax(root)
        return self._node("/", syntax, Syntax(f"{10**decimals}.0")) if decimals else syntax

    def _shortened(self, syntax: Syntax) -> Syntax:
        """What to write for a part that stands several times."""
        if self._names is None or self._size(syntax) <= _MOST_REPEATED_WORDS:
            return syntax
        name = Syntax(next(self._names))
        self.definitions.append((name.word, syntax))
        if syntax in self._exact:
            self._exact.add(name)
        return name

    def _size(self, syntax: Syntax) -> int:
        return self._sizes.get(syntax, 1)

    def _node(self, sign: str, *operands: Syntax) -> Syntax:
        node = Syntax(sign, operands)
        self._sizes[node] = min(sum(map(self._size, operands)), limits.TERMS.most + 1)
        if self._exact and sign in _ARITHMETIC and not self._exact.isdisjoint(operands):
            self._exact.add(node)
        return node

    def _chain(self, op: Op, operands: Sequence[Syntax]) -> Syntax:
        if len(operands) > 1:
            return self._node(_SIGNS[op], *operands)
        return operands[0] if operands else Syntax(str(ex.calculate(op, ())))

    def _spell(self, node: Expr, operands: list[Syntax]) -> Syntax:
        match node.op:
            case Op.NUMBER:
                return Syntax(str(node.number))
            case Op.VALUE:
                return self._value(node.number)
            case Op.IS:
                return self._atom(node.number, node.positions)
            case Op.AND | Op.OR if len(operands) == 1 and node.args[0].op not in ex.TRUTH_VALUED:
                return self._node("!", self._node("!", *operands))
            case Op.AND | Op.OR | Op.ADD | Op.MUL:
                return self._chain(node.op, operands)
            case Op.IF if self._is_basic:
                fails = self._node("!", operands[0])
                then = self._node("*", self._node("!", fails), operands[1])
                return self._node("+", then, self._node("*", fails, operands[2]))
            case Op.IF:
                return self._node("else", *operands)
            case Op.TOTAL:
                cost = self._costs[node.number]
                total = self._node("total", Syntax(spelled(cost.name)))
                return self._whole("round", self._node("*", Syntax(str(10**cost.decimals)), total))
            case Op.FLOOR | Op.ROUND:
                divisor = self._as_decimal(node.args[1], operands[1])
                return self._whole(_SIGNS[node.op], self._node("/", operands[0], divisor))
            case Op.DIV if not self._exact.isdisjoint(operands):
                operands = list(map(self._shortened, operands))
                multiple = self._node("-", operands[0], self._node("%", *operands))
                return self._whole("round", self._node("/", multiple, operands[1]))
            case Op.LOOKUP if node.table:
                subject, result = self._shortened(operands[0]), Syntax(str(node.table.results[-1]))
                for limit, below in zip(
                    node.table.limits[::-1], node.table.results[-2::-1], strict=True
                ):
                    is_within = self._node("<=", subject, Syntax(str(limit)))
                    result = self._node("else", is_within, Syntax(str(below)), result)
                return result
        return self._node(_SIGNS[node.op], *operands)

    def _whole(self, function: str, operand: Syntax) -> Syntax:
        self._exact.add(node := self._node(function, operand))
        return node

    def _as_decimal(self, divisor: Expr, syntax: Syntax) -> Syntax:
        """A divisor that is not positive gives no result, as one of 0 does."""
        if divisor.op is Op.NUMBER:
            return Syntax(f"{max(divisor.number, 0)}.0")
        return self._node("max", syntax, Syntax("0.0"))

    def _value(self, index: int) -> Syntax:
        variable = self._variables[index]
        if variable.kind != "enumeration":
            return Syntax(spelled(variable.name))
        if variable.decimals and not self._is_basic and (steps := stepped_range(variable)):
            offset = self._node("-", Syntax(spelled(variable.name)), Syntax(steps[0]))
            return self._whole("round", self._node("/", offset, Syntax(steps[2])))
        positions = range(1, len(variable.values))
        terms = [
            self._node("*", Syntax(str(at)), self._atom(index, frozenset([at]))) for at in positions
        ]
        return self._chain(Op.ADD, terms)

    def _atom(self, index: int, positions: frozenset[int]) -> Syntax:
        if (index, positions) not in self._atoms:
            self._atoms[index, positions] = self._membership(self._variables[index], positions)
        return self._atoms[index, positions]

    def _membership(self, variable: Variable, positions: frozenset[int]) -> Syntax:
        name, size = Syntax(spelled(variable.name)), len(variable.values)
        if len(positions) in (0, size):
            return Syntax("1" if positions else "0")
        if variable.kind == "boolean":
            return name if 1 in positions else self._node("!", name)
        is_negative = len(positions) == size - 1 > 1
        listed = set(range(size)) - positions if is_negative else positions
        words = [variable.values[at] for at in sorted(listed)]
        values = [Syntax(word if variable.kind == "integer" else spelled(word)) for word in words]
        if len(values) > 1 and not self._is_basic:
            return self._node("in", name, *values)
        return self._chain(
            Op.OR, [self._node("!=" if is_negative else "==", name, v) for v in values]
        )
