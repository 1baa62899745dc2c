"""Domains and tuples of integers, as both versions of XCSP write them."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pickwise.errors import InputError
from pickwise.formats.amounts import integer
from pickwise.formats.draft import Draft, integer_values
from pickwise.formats.text import quoted
from pickwise.model import ANY, Table, Variable

STAR = np.iinfo(np.int64).min
MISSING = -2


def spans(text: str) -> list[tuple[int, int]]:
    """`1 3..5` as inclusive ranges."""
    if "infinity" in text:
        raise InputError("a domain must be finite; give it bounds")
    bounds = (word.partition("..") for word in re.sub(r" ?\.\. ?", "..", text).split())
    return [(integer(low), integer(high if dots else low)) for low, dots, high in bounds]


def domain_values(text: str) -> tuple[str, ...]:
    return integer_values(spans(text))


def parse_tuples(text: str, separator: str, arity: int) -> NDArray[np.int64]:
    """Tuples of integers or `*` with spaces between them, parted by `separator`."""
    if not text.strip(f" \t\n{separator}"):
        return np.empty((0, arity), np.int64)
    rows = [row.split() for row in text.replace("*", str(STAR)).split(separator)]
    rows = [row for row in rows if row]
    for row in rows:
        if len(row) != arity:
            raise InputError(f"the tuple {quoted(' '.join(row))} should have {arity} values")
    numbers = {word: integer(word) for word in set().union(*rows)}
    try:
        return np.array([[numbers[word] for word in row] for row in rows], np.int64)
    except OverflowError:
        raise InputError("a tuple has a number of more than 18 digits") from None


def positions_of(variables: Sequence[Variable], tuples: NDArray[np.int64]) -> NDArray[np.int32]:
    """Each number's position in its column's domain, `ANY` for a star, or `MISSING`."""
    cells = np.empty(tuples.shape, np.int32)
    for column, variable in enumerate(variables):
        known = {"0": 0, "1": 1} if variable.kind == "boolean" else variable.positions
        numbers, inverse = np.unique(tuples[:, column], return_inverse=True)
        found = [ANY if n == STAR else known.get(str(n), MISSING) for n in numbers.tolist()]
        cells[:, column] = np.array(found, np.int32)[inverse]
    return cells


def table_of(
    draft: Draft, scope: Sequence[int], tuples: NDArray[np.int64], allowed: bool = True
) -> Table:
    """Relations are shared between variables, so tuples outside the domains are dropped."""
    if len(scope) != tuples.shape[1]:
        raise InputError(f"{len(scope)} variables do not fit tuples of {tuples.shape[1]} values")
    cells = positions_of([draft.variables[variable] for variable in scope], tuples)
    possible = (cells != MISSING).all(axis=1)
    firsts: dict[int, int] = {}
    for column, variable in enumerate(scope):
        first = firsts.setdefault(variable, column)
        if first != column:
            ours, theirs = cells[:, first], cells[:, column]
            possible &= (ours == theirs) | (ours == ANY) | (theirs == ANY)
            cells[:, first] = np.maximum(ours, theirs)
    rows = np.ascontiguousarray(cells[possible][:, list(firsts.values())])
    return Table(tuple(firsts), rows, allowed)
