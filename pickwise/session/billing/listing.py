"""The products of a catalogue as a search page shows them: matching, sorted, paged and counted."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from pickwise.errors import InputError, UnsupportedError
from pickwise.model import ANY, NONE, Model, Table, Variable
from pickwise.model.variables import read_number
from pickwise.session.billing.certainty import Certainty
from pickwise.session.billing.prices import Prices
from pickwise.session.questions.configuration import configuration_of
from pickwise.session.state import State

if TYPE_CHECKING:
    from pickwise.session.solution_space import SolutionSpace

MAX_PAGE = 200  # products; more than a screen shows

# The headings that name a product, best first, and those of its maker, which goes before.
_NAMES = (r"(product|item|article)? ?(name|title)", "product", "model( name)?", ".* name")
_MAKERS = (r"(brand|make|maker|manufacturer|company|vendor)( name)?",)


def table_of(model: Model) -> Table | None:
    """A catalogue has one rule: a table that lists every product in full."""
    table = model.rules[0].condition if len(model.rules) == 1 else None
    if not isinstance(table, Table) or not table.allowed or (table.rows == ANY).any():
        return None
    return table if len(table.scope) == len(model.variables) > 0 else None


class Listing:
    """A catalogue's rows, with their totals."""

    def __init__(self, model: Model, table: Table, prices: Prices) -> None:
        rows = table.rows[:, np.argsort(table.scope)]
        self.rows = rows[np.sort(np.unique(rows, axis=0, return_index=True)[1])]
        self.title = _title_columns(model.variables)
        self._model = model
        self._prices = prices

    @cached_property
    def totals(self) -> NDArray[np.int64]:
        totals = [self._prices.totals(Certainty(self._model, row)) for row in self.rows.tolist()]
        return np.array(totals, np.int64).reshape(len(self.rows), len(self._model.costs))

    def describe(self) -> dict[str, Any]:
        variables = self._model.variables
        return {
            "title": [variables[index].name for index in self.title],
            "numbers": [v.name for v in variables if v.is_numeric or _are_numbers(v)],
        }

    def name_of(self, outline: Model, positions: Sequence[int]) -> str:
        words = []
        for index in self.title:
            variable, at = outline.variables[index], positions[index]
            shown = variable.value_displays[at].label if variable.value_displays else ""
            words.append(shown or variable.values[at])
        words = [word for word in words if word != NONE]
        names_maker = len(words) > 1 and words[1].casefold().startswith(words[0].casefold())
        return " ".join(words[names_maker:])


def page_of(
    space: "SolutionSpace", state: State, sort: str | None, descending: bool, window: slice
) -> dict[str, Any]:
    """A facet's `counts` leave its own choice, exclusions and range aside."""
    outline, listing = space.outline, space.listing
    if listing is None:
        raise UnsupportedError("only a catalogue lists its products; ask for the `best` instead")
    rows, totals = listing.rows, listing.totals[:, list(space.audience.costs)]
    misses = ~state.allowed(outline)[rows + outline.offsets[:-1]]
    missed = misses.sum(axis=1)
    for cost, low, high in state.bounds:
        missed[(totals[:, cost] < low) if low is not None else []] += 2
        missed[(totals[:, cost] > high) if high is not None else []] += 2
    matches = np.flatnonzero(missed == 0)
    if sort is not None:
        keys = _sort_keys(outline, sort, descending, rows[matches], totals[matches])
        matches = matches[np.argsort(keys, kind="stable")]
    counts = {}
    for index, variable in enumerate(outline.variables):
        found = np.bincount(rows[missed == misses[:, index], index]).tolist()
        counts[variable.name] = {variable.values[at]: n for at, n in enumerate(found) if n}
    products = [
        configuration_of(outline, row, own).to_data() | {"name": listing.name_of(outline, row)}
        for row, own in zip(
            rows[matches[window]].tolist(), totals[matches[window]].tolist(), strict=True
        )
    ]
    return {"total": len(matches), "products": products, "counts": counts}


def _sort_keys(
    outline: Model, sort: str, descending: bool, rows: NDArray[np.int32], totals: NDArray[np.int64]
) -> NDArray[np.int64]:
    """An empty cell comes last either way."""
    sign = -1 if descending else 1
    if sort not in outline.indices:
        try:
            return sign * totals[:, outline.cost_index_of(sort)]
        except InputError:
            outline.index_of(sort)
    variable = outline.variables[outline.indices[sort]]
    ranks = np.arange(len(variable.values), dtype=np.int64)
    if variable.is_numeric:
        ranks[variable.scale.order] = np.arange(len(variable.answers))
    ranks *= sign
    if NONE in variable.positions:
        ranks[variable.positions[NONE]] = len(ranks)
    return ranks[rows[:, outline.indices[sort]]]


def _are_numbers(variable: Variable) -> bool:
    filled = [value for value in variable.values if value != NONE]
    return bool(filled) and all(read_number(value) is not None for value in filled)


def _title_columns(variables: Sequence[Variable]) -> list[int]:
    """By their headings, or else the column of words that tells the most products apart."""
    headings = [re.sub(r"[\W_]+", " ", v.name).strip().casefold() for v in variables]

    def named(patterns: Sequence[str], taken: Sequence[int] = ()) -> list[int]:
        fits = (at for p in patterns for at, text in enumerate(headings) if re.fullmatch(p, text))
        return [at for at in fits if at not in taken][:1]

    maker = named(_MAKERS)
    words = [
        at for at, v in enumerate(variables) if v.kind == "enumeration" and not _are_numbers(v)
    ]
    richest = max(words or range(len(variables)), key=lambda at: len(variables[at].values))
    return list(dict.fromkeys((*maker, *(named(_NAMES, maker) or [richest]))))
