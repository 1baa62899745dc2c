"""The soft relations of XCSP 2.1, which define the cost `price`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from pickwise.errors import InputError, Location
from pickwise.formats.draft.draft import Draft
from pickwise.formats.files.amounts import decimal
from pickwise.formats.files.text import quoted
from pickwise.formats.files.xml_tree import Element
from pickwise.formats.solvers.xcsp.tuples import (
    MISSING,
    Tuples,
    parse_tuples,
    positions_of,
    table_of,
)
from pickwise.model import Expr, Op
from pickwise.model import expressions as ex
from pickwise.model.total import total_of

INFINITY = Decimal("infinity")

_COST = re.compile(r"(?<![^\s|])([^\s|:]+)\s*:")


def cost_of(text: str) -> Decimal:
    return INFINITY if text.strip().lstrip("+") == "infinity" else decimal(text)


@dataclass(frozen=True)
class SoftRelation:
    arity: int
    default: Decimal
    tuples: dict[Decimal, Tuples]  # by their cost

    @classmethod
    def parse(cls, relation: Element, arity: int) -> "SoftRelation":
        """A cost, written `12:`, holds for the tuples up to the next one."""
        if "*" in relation.text or relation.children:
            raise InputError("a soft relation must list plain tuples, as in '5: 1 2 | 1 3'")
        unpriced, *fields = _COST.split(relation.text)
        if unpriced.strip():
            raise InputError(f"the tuple {quoted(unpriced)} needs a cost before it, as in '5:'")
        costs: dict[tuple[str, ...], Decimal] = {}
        for cost, listed in zip(map(cost_of, fields[::2]), fields[1::2], strict=True):
            for row in parse_tuples(listed, "|", arity).tolist():
                if costs.setdefault(tuple(row), cost) != cost:
                    shown = quoted(" ".join(row))
                    raise InputError(f"the tuple {shown} has two different costs; keep one")
        rows: dict[Decimal, list[tuple[str, ...]]] = {}
        for row, cost in costs.items():
            rows.setdefault(cost, []).append(row)
        tuples = {cost: np.array(listed, object) for cost, listed in rows.items()}
        return cls(arity, cost_of(relation.attributes.get("defaultCost", "0")), tuples)


class SoftCosts:
    """Costs from `maximalCost` upwards forbid, be they of one tuple or of a whole product."""

    def __init__(self, constraints: Element, draft: Draft, is_price_file: bool) -> None:
        self._draft = draft
        self._is_price_file = is_price_file
        self._ceiling = cost_of(constraints.attributes.get("maximalCost", "infinity"))
        self._ledger = draft.cost("price", constraints.location)
        self._dearest = decimal(constraints.attributes.get("initialCost", "0"))
        self._ledger.base += self._dearest

    def add(self, relation: SoftRelation, scope: Sequence[int], text: str, at: Location) -> None:
        if len(scope) != relation.arity:
            raise InputError(f"{len(scope)} variables do not fit a relation of {relation.arity}")
        affordable = {cost: rows for cost, rows in relation.tuples.items() if cost < self._ceiling}
        is_open = relation.default < self._ceiling
        default = relation.default if is_open else Decimal(0)
        decisive = [r for cost, r in relation.tuples.items() if (cost in affordable) != is_open]
        if decisive or not is_open:
            rows = np.concatenate([np.empty((0, len(scope)), object), *decisive])
            self._draft.add_rule(table_of(self._draft, scope, rows, not is_open), text, at)
        self._ledger.base += default
        self._dearest += max([default, *affordable])
        for cost, rows in affordable.items():
            self._add_tuples(scope, rows, cost - default)

    def _add_tuples(self, scope: Sequence[int], rows: Tuples, amount: Decimal) -> None:
        table = table_of(self._draft, scope, rows)
        self._draft.formulas.expand(table.rows.size)
        if self._is_price_file and len(table.rows) < len(rows):
            self._refuse_unknown_values(scope, rows)
        if len(table.scope) == 1:
            for position in table.rows[:, 0].tolist():
                self._ledger.add(table.scope[0], position, amount)
        elif len(table.rows):
            self._ledger.add_when(table, amount)

    def _refuse_unknown_values(self, scope: Sequence[int], rows: Tuples) -> None:
        variables = [self._draft.variables[variable] for variable in scope]
        for row, column in np.argwhere(positions_of(variables, rows) == MISSING)[:1]:
            variables[column].position_of(rows[row, column])

    def add_ceiling(self, location: Location) -> None:
        def is_below_ceiling() -> Expr:
            cost = self._draft.dependencies.cost(self._ledger.name)
            ceiling = int(self._ceiling.scaleb(cost.decimals).to_integral_value("ROUND_CEILING"))
            return Expr(Op.LT, (total_of(cost, self._draft.variables), ex.number(ceiling)))

        if self._dearest >= self._ceiling:
            self._draft.add_rule(is_below_ceiling, f"total(price) < {self._ceiling}", location)
