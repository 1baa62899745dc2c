"""Conditions on a product, as expressions or tables, and the rules that demand them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from pickwise.errors import Location
from pickwise.model.expressions import Expr, Op, calculate, flatten, fold, guarded, walk
from pickwise.model.variables import Variable

ANY = -1


@dataclass(frozen=True, slots=True, eq=False)
class Table:
    """Holds where some row matches or, if not `allowed`, where none does.

    `scope` lists distinct variables, one for each column. A cell is a value's position, or `ANY`.
    """

    scope: tuple[int, ...]
    rows: NDArray[np.int32]
    allowed: bool = True

    def __post_init__(self) -> None:
        self.rows.flags.writeable = False


Condition = Expr | Table


@dataclass(frozen=True, slots=True, eq=False)
class Rule:
    condition: Condition
    name: str = ""
    message: str = ""  # the modeller's words for the buyer
    text: str = ""  # the source, shortened if long
    location: Location | None = None
    is_internal: bool = False  # it uses an internal cost, so buyers never see its source


def scope_of(condition: Condition) -> tuple[int, ...]:
    if isinstance(condition, Table):
        return condition.scope
    mentioned = (part.number for part in walk(condition) if part.op in (Op.VALUE, Op.IS))
    return tuple(dict.fromkeys(mentioned))


def renumber(condition: Condition, numbers: Mapping[int, int]) -> Condition:
    """The same condition over variables with new numbers."""
    if isinstance(condition, Table):
        return replace(condition, scope=tuple(numbers[variable] for variable in condition.scope))
    return renumber_expression(condition, numbers)


def renumber_expression(expression: Expr, numbers: Mapping[int, int]) -> Expr:
    def moved(node: Expr, operands: list[Expr]) -> Expr:
        if node.op in (Op.VALUE, Op.IS):
            return Expr(node.op, (), numbers[node.number], node.positions)
        return node.over(operands)

    return fold(expression, moved)


def conjuncts(condition: Condition) -> Iterator[Condition]:
    """The conditions that together say what this one does, none of them a conjunction."""
    return flatten(condition, lambda c: c.args if isinstance(c, Expr) and c.op is Op.AND else None)


def holds(condition: Condition, variables: Sequence[Variable], product: Sequence[int]) -> bool:
    """Whether a product, given as one value position for each variable, meets the condition."""
    if isinstance(condition, Table):
        cells = np.array([product[variable] for variable in condition.scope], np.int32)
        matches = ((condition.rows == cells) | (condition.rows == ANY)).all(axis=1)
        return bool(matches.any()) == condition.allowed

    return evaluate(guarded(condition), variables, product) != 0


def evaluate(
    expression: Expr,
    variables: Sequence[Variable],
    product: Sequence[int],
    total: Callable[[int], int] | None = None,
) -> int:
    """An expression's value for a product. `total` gives a cost's total from its index."""

    def result(part: Expr, operands: list[int]) -> int:
        if part.op is Op.NUMBER:
            return part.number
        if part.op is Op.VALUE:
            return variables[part.number].numbers[product[part.number]]
        if part.op is Op.IS:
            return int(product[part.number] in part.positions)
        if part.op is Op.TOTAL and total:
            return total(part.number)
        return part.table.at(operands[0]) if part.table else calculate(part.op, operands)

    return fold(expression, result)
