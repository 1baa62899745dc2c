"""The formulas that Python's operators make of a `ModelBuilder`'s variables."""

import numbers
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from typing import NoReturn, TypeAlias

from pickwise.errors import InputError
from pickwise.formats.cp.scanner import string
from pickwise.formats.cp.syntax import Syntax, spelled
from pickwise.formats.cp.terms import Name, Term, Terms
from pickwise.formats.draft.trees import fold_tree
from pickwise.formats.files.amounts import decimal
from pickwise.model import expressions as ex

Operand: TypeAlias = "Formula | str | int | float | Decimal"


def _infix(sign: str, is_reflected: bool = False) -> Callable[["Formula", Operand], "Formula"]:
    def method(self: "Formula", other: Operand) -> "Formula":
        return Formula.of(sign, *((other, self) if is_reflected else (self, other)))

    return method


class Formula:
    """A variable, or arithmetic or logic over variables, for a `ModelBuilder`'s rules.

    Combine with `& | ~`, comparisons and `+ - * / %`, which mean what they do in CP.
    `abs`, `round`, `math.ceil` and `math.floor` take a formula too.
    """

    def __init__(self, head: str | Name, children: Sequence["Formula"] = ()) -> None:
        self.head = head
        self.children = children

    @staticmethod
    def of(sign: str, *operands: Operand) -> "Formula":
        return Formula(sign, list(map(as_formula, operands)))

    __and__, __rand__ = _infix("&&"), _infix("&&", is_reflected=True)
    __or__, __ror__ = _infix("||"), _infix("||", is_reflected=True)
    __add__, __radd__ = _infix("+"), _infix("+", is_reflected=True)
    __sub__, __rsub__ = _infix("-"), _infix("-", is_reflected=True)
    __mul__, __rmul__ = _infix("*"), _infix("*", is_reflected=True)
    __truediv__, __rtruediv__ = _infix("/"), _infix("/", is_reflected=True)
    __mod__, __rmod__ = _infix("%"), _infix("%", is_reflected=True)
    __lt__, __le__, __gt__, __ge__ = _infix("<"), _infix("<="), _infix(">"), _infix(">=")

    def __eq__(self, other: Operand) -> "Formula":  # type: ignore[override]
        # In `a == b`, CP would take a value named b before the variable b.
        return Formula.of("all_equal" if isinstance(other, Formula) else "==", self, other)

    def __ne__(self, other: Operand) -> "Formula":  # type: ignore[override]
        return ~(self == other) if isinstance(other, Formula) else Formula.of("!=", self, other)

    __hash__ = object.__hash__

    def __invert__(self) -> "Formula":
        return Formula.of("!", self)

    def __neg__(self) -> "Formula":
        return Formula.of("-", self)

    def __abs__(self) -> "Formula":
        return Formula.of("abs", self)

    def __ceil__(self) -> "Formula":
        return Formula.of("ceil", self)

    def __floor__(self) -> "Formula":
        return Formula.of("floor", self)

    def __round__(self, places: int | None = None) -> "Formula":
        return Formula.of("round", self, *([] if places is None else [places]))

    def __bool__(self) -> NoReturn:
        raise InputError(
            "a formula is not true or false until a product is chosen; use &, | and ~ for "
            "'and', 'or' and 'not', and put each comparison in brackets"
        )

    def implies(self, conclusion: Operand) -> "Formula":
        return Formula.of("=>", self, conclusion)

    def is_in(self, values: Iterable[Operand]) -> "Formula":
        return Formula.of("in", self, *values)

    def attribute(self, name: str) -> "Formula":
        """The number that this variable's value has under that name."""
        if not self._is_path:
            raise InputError(f"only a variable has attributes, not {self!r}")
        return Formula.of(".", self, name)

    def __getitem__(self, name: str) -> "Formula":
        """A variable, definition or component of these instances, or an entry of this list."""
        if not self._is_path or not isinstance(name, str):
            raise InputError(
                f"write a path as in bags['colour'] or bags.at(0), not {self!r}[{name!r}]"
            )
        return Formula.of(".", self, name)

    def at(self, index: int | str) -> "Formula":
        """One of these instances: by its number from 0, or as in "i", "i + 1" and "last"."""
        if not self._is_path:
            raise InputError(f"only a path has instances, not {self!r}")
        return Formula("[]", [self, Formula(Name(str(index)))])

    @property
    def _is_path(self) -> bool:
        return isinstance(self.head, Name) or self.head in (".", "[]")

    def if_else(self, then: Operand, otherwise: Operand) -> "Formula":
        """`then` where this holds, and `otherwise` where it does not."""
        return Formula.of("else", self, then, otherwise)

    def __repr__(self) -> str:
        return str(fold_tree(self, _syntax))


def as_term(formula: Formula, terms: Terms) -> Term:
    def combine(node: Formula, operands: list[Term]) -> Term:
        return node.head if isinstance(node.head, Name) else terms.apply(node.head, operands)

    return ex.number(1) if terms.is_blueprint else fold_tree(formula, combine)


def as_source(formula: Formula, terms: Terms) -> str:
    """The formula in CP, with the meaning that `as_term` gives it."""

    def syntax(node: Formula, operands: list[Syntax]) -> Syntax:
        names = [child.head for child in node.children if isinstance(child.head, Name)]
        if node.head == "all_equal" and len(names) == 2 and terms.could_be_value(*names):
            return Syntax("all_equal", operands)
        return _syntax(node, operands)

    return str(fold_tree(formula, syntax))


def as_formula(operand: Operand) -> Formula:
    if isinstance(operand, Formula):
        return operand
    if isinstance(operand, str):
        return Formula(Name(operand, is_quoted=True))
    if isinstance(operand, numbers.Integral):
        return Formula(Name(str(int(operand))))
    return Formula(Name(f"{decimal(str(operand)):f}"))


def _syntax(formula: Formula, operands: list[Syntax]) -> Syntax:
    if isinstance(formula.head, Name):
        return Syntax(spelled(formula.head.word) if formula.head.is_quoted else formula.head.word)
    if formula.head == ".":
        return Syntax(".".join(map(str, operands)))
    if formula.head == "[]":
        return Syntax("{}[{}]".format(*operands))
    if formula.head == "in" and not operands[1:]:
        return Syntax("0")
    if formula.head == "grid" and isinstance(name := formula.children[0].head, Name):
        operands[0] = Syntax(string(name.word))
    is_equation = formula.head == "all_equal" and len(operands) == 2
    return Syntax("==" if is_equation else formula.head, operands)
