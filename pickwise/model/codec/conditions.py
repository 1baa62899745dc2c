"""Expressions and tables as one flat list, operands first, so that depth costs no stack."""

from collections.abc import Iterator, Sequence
from dataclasses import astuple
from typing import Any, cast

import numpy as np

from pickwise.model.codec.soundness import all_are, require, sizes_of
from pickwise.model.expressions import DIVISIONS, Expr, Lookup, Op, walk
from pickwise.model.rules import ANY, Condition, Table
from pickwise.model.variables import Variable

_OPERAND_COUNTS = {
    **dict.fromkeys((Op.NOT, Op.NEG, Op.LOOKUP), 1),
    **dict.fromkeys((Op.EQ, Op.LT, Op.LE, *DIVISIONS), 2),
    Op.IF: 3,
}


def pack_expressions(expressions: Sequence[Expr]) -> list[Any]:
    """As plain data."""
    writer = ConditionWriter()
    return [list(map(writer.add, expressions)), writer.records]


def unpack_expressions(data: Sequence[Any], variables: Sequence[Variable]) -> list[Expr]:
    """Unsound data raises `ValueError`, `TypeError` or `LookupError`."""
    roots, records = data
    parts = list(read_conditions(records, sizes_of(variables)))
    require(all_are(Expr, *parts))
    return [cast(Expr, parts[root]) for root in roots]


class ConditionWriter:
    def __init__(self) -> None:
        self.records: list[list[Any]] = []
        self._indices: dict[Condition, int] = {}

    def add(self, condition: Condition) -> int:
        for part in walk(condition) if isinstance(condition, Expr) else (condition,):
            if part not in self._indices:
                self._indices[part] = len(self.records)
                self.records.append(self._record(part))
        return self._indices[condition]

    def _record(self, part: Condition) -> list[Any]:
        if isinstance(part, Table):
            cells = part.rows.astype("<i4").tobytes()
            return ["table", part.scope, len(part.rows), cells, part.allowed]
        if part.op is Op.NUMBER:
            return [int(part.op), str(part.number)]  # msgpack stops at 64 bits
        if part.table:
            table = [list(map(str, numbers)) for numbers in astuple(part.table)]
            return [int(part.op), self._indices[part.args[0]], *table]
        if part.op in (Op.VALUE, Op.IS, Op.TOTAL):
            return [int(part.op), part.number, *sorted(part.positions)]
        return [int(part.op), *(self._indices[operand] for operand in part.args)]


def _read_table(fields: Sequence[Any], sizes: dict[int, int]) -> Table:
    scope, row_count, cells, allowed = fields
    require(all_are(int, *scope) and len(set(scope)) == len(scope))
    rows = np.frombuffer(cells, "<i4").reshape(row_count, len(scope)).astype(np.int32)
    require(bool(((rows >= ANY) & (rows < [sizes[variable] for variable in scope])).all()))
    return Table(scope, rows, bool(allowed))


def _read_lookup(limits: Sequence[str], results: Sequence[str]) -> Lookup:
    table = Lookup(tuple(map(int, limits)), tuple(map(int, results)))
    require(len(results) == len(limits) + 1 and list(table.limits) == sorted(set(table.limits)))
    return table


def read_conditions(records: Sequence[Any], sizes: dict[int, int]) -> Iterator[Condition]:
    parts: dict[int, Expr] = {}
    for index, (kind, *fields) in enumerate(records):
        if kind == "table":
            yield _read_table(fields, sizes)
            continue
        op = Op(kind)
        if op in (Op.NUMBER, Op.TOTAL):
            parts[index] = Expr(op, number=int(fields[0]))
        elif op is Op.LOOKUP:
            parts[index] = Expr(op, (parts[fields[0]],), table=_read_lookup(*fields[1:]))
        elif op in (Op.VALUE, Op.IS):
            size = sizes[fields[0]]
            require(all_are(int, *fields) and all(0 <= p < size for p in fields[1:]))
            parts[index] = Expr(op, number=fields[0], positions=frozenset(fields[1:]))
        else:
            require(_OPERAND_COUNTS.get(op, len(fields)) == len(fields))
            require(bool(fields) or op not in (Op.MIN, Op.MAX))
            parts[index] = Expr(op, tuple(parts[operand] for operand in fields))
        yield parts[index]
