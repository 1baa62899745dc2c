"""What each column of a sheet stands for: a variable, a cost, the expectation, or nothing."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from pickwise.errors import InputError, Location, suggest
from pickwise.formats.files.text import quoted
from pickwise.formats.sheets.header import heading_key
from pickwise.formats.sheets.sheets import Sheet
from pickwise.model import Model

Meaning = tuple[Literal["variable", "cost", "expect"], int]

_EXPECT: Meaning = "expect", 0
_WITH_UNIT = re.compile(r"(.+?) ?[(\[]([^()\[\]]+)[)\]]")


@dataclass
class Columns:
    """The column of each variable and cost that has one, by its index."""

    variables: dict[int, int] = field(default_factory=dict)
    costs: dict[int, int] = field(default_factory=dict)
    expect: int | None = None


class Headings:
    """Finds a heading's meaning by a name, or by a looser spelling or a label if only one fits."""

    def __init__(self, model: Model) -> None:
        self._model = model
        named: list[tuple[str, Meaning]] = [
            ("expect", _EXPECT),
            *((cost.name, ("cost", at)) for at, cost in enumerate(model.costs)),
            *((name, ("variable", at)) for name, at in model.former_indices.items()),
            *((name, ("variable", at)) for name, at in model.indices.items()),
        ]
        labelled: list[tuple[str, Meaning]] = [
            *((cost.label, ("cost", at)) for at, cost in enumerate(model.costs)),
            *((v.display.label, ("variable", at)) for at, v in enumerate(model.variables)),
        ]
        self._exact = dict(named)
        self._loose = _unambiguous(labelled) | _unambiguous([("expected", _EXPECT), *named])

    def meaning(self, heading: str) -> Meaning | None:
        found = self._exact.get(heading) or self._loose.get(heading_key(heading))
        if found or not (parts := _WITH_UNIT.fullmatch(heading)):
            return found
        found = self._loose.get(heading_key(parts[1]))
        if found is None or found == _EXPECT:
            return None
        owner = (self._model.costs if found[0] == "cost" else self._model.variables)[found[1]]
        return found if owner.unit.casefold() in ("", parts[2].casefold()) else None

    def is_header(self, cells: Sequence[str]) -> bool:
        """A title such as `Model; Estate` may name one variable by chance, but hardly two."""
        filled = [cell for cell in cells if cell]
        known = sum(self.meaning(cell) is not None for cell in filled)
        return known > 1 or known == len(filled) == 1 or (known == 1 and len(filled) > 2)

    def columns(self, sheet: Sheet, warn: Callable[[str], None]) -> Columns:
        taken: dict[Meaning, int] = {}
        others = []
        for column, heading in enumerate(sheet.header):
            if (meaning := self.meaning(heading)) is None:
                others.append(column)
            elif taken.setdefault(meaning, column) != column:
                both = f"{quoted(sheet.header[taken[meaning]])} and {quoted(heading)}"
                message = f"the columns {both} stand for the same; rename or delete one"
                raise InputError(message, sheet.location(sheet.header_line, column))
        if not taken.keys() - {_EXPECT}:
            first = sheet.header[others[0]] if others else ""
            raise InputError(
                f"no column is named after a variable or a cost, in the header "
                f"{quoted(', '.join(sheet.header))}{suggest(first, self._exact)}",
                Location(sheet.name, sheet.header_line),
            )
        for column in others:
            place, heading = sheet.location(sheet.header_line, column), sheet.header[column]
            warn(
                f"{place}: the column {quoted(heading)} names no variable or cost, and is passed "
                f"over{suggest(heading, self._exact)}"
            )
        return Columns(
            {at: column for (kind, at), column in taken.items() if kind == "variable"},
            {at: column for (kind, at), column in taken.items() if kind == "cost"},
            taken.get(_EXPECT),
        )


def _unambiguous(names: Iterable[tuple[str, Meaning]]) -> dict[str, Meaning | None]:
    found: dict[str, Meaning | None] = {}
    for name, meaning in names:
        if key := heading_key(name):
            found[key] = meaning if found.get(key, meaning) == meaning else None
    return found
