"""Domains and tuples, as both versions of XCSP write them."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pickwise.errors import InputError
from pickwise.formats.draft.draft import Draft, integer_values
from pickwise.formats.files.amounts import integer
from pickwise.formats.files.text import quoted
from pickwise.model import ANY, Table, Variable

MISSING = -2

Tuples = NDArray[np.object_]  # a row of words for each: numerals, symbols or `*`

_INTEGER = re.compile(r"[+-]?[0-9]+")


def spans(text: str) -> list[tuple[int, int]]:
    """`1 3..5` as inclusive ranges."""
    if "infinity" in text:
        raise InputError("a domain must be finite; give it bounds")
    bounds = (word.partition("..") for word in re.sub(r" ?\.\. ?", "..", text).split())
    return [(integer(low), integer(high if dots else low)) for low, dots, high in bounds]


def domain_values(text: str) -> tuple[str, ...]:
    return integer_values(spans(text))


def _is_symbol(word: str) -> bool:
    return not _INTEGER.fullmatch(word)


def _plain(word: str) -> str:
    return word if _is_symbol(word) else str(integer(word))


def symbols_of(text: str) -> tuple[str, ...]:
    """The values of a domain that has names among them. A mistyped range is not one of those."""
    words = text.split()
    is_numeric = re.search(r"\.\.|,", text) or re.fullmatch(r"[0-9-]+", text)
    return () if is_numeric or not any(map(_is_symbol, words)) else tuple(map(_plain, words))


def parse_tuples(text: str, separator: str, arity: int) -> Tuples:
    """Tuples with spaces between their values, parted by `separator`."""
    rows = [row for row in map(str.split, text.split(separator)) if row]
    for row in rows:
        if len(row) != arity:
            raise InputError(f"the tuple {quoted(' '.join(row))} should have {arity} values")
    plain = {word: _plain(word) for word in set().union(*rows)}
    return np.array([plain[word] for row in rows for word in row], object).reshape(-1, arity)


def _position(variable: Variable, word: str) -> int:
    if word == "*":
        return ANY
    if variable.kind != "enumeration" and _is_symbol(word):
        return variable.position_of(word)
    positions = {"0": 0, "1": 1} if variable.kind == "boolean" else variable.positions
    return positions.get(word, MISSING)


def positions_of(variables: Sequence[Variable], tuples: Tuples) -> NDArray[np.int32]:
    """Each value's position in its column's domain, `ANY` for a star, or `MISSING`."""
    cells = np.empty(tuples.shape, np.int32)
    for column, variable in enumerate(variables):
        words = tuples[:, column].tolist()
        positions = {word: _position(variable, word) for word in dict.fromkeys(words)}
        cells[:, column] = np.fromiter(map(positions.__getitem__, words), np.int32, len(words))
    return cells


def table_of(draft: Draft, scope: Sequence[int], tuples: Tuples, allowed: bool = True) -> Table:
    """A relation as a table. Relations are shared, so tuples outside the domains are dropped."""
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
