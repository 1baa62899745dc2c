"""The headings along one side of a price grid: `600`, `1.200 mm`, `up to 1,400`, `601-800`."""

import functools
import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from pickwise.errors import InputError, Location
from pickwise.formats.files.text import quoted
from pickwise.formats.sheets.cells import Numeral, check_is_value
from pickwise.formats.sheets.notation import Amount, decimal_marks, readings

# What may stand before an upper limit: a word or sign for "up to", or the lower limit.
_UP_TO = re.compile(
    r"(?i)(?:[0-9][0-9.,' ]*+(?:[a-z]{1,2} ?)?(?:[-\u2013]|\.\.\.?|to|bis)|"
    r"≤|<=|up ?to|to|max\.?|bis(?: zu)?|tot|do|till?|hasta|fino a|jusqu['\u2019]à) ?(?=[0-9])"
)
_LENGTHS = {"mm": "mm", "cm": "cm", "m": "m", "in": "in", '"': "in", "inch": "in", "ft": "ft"}


class Axis(NamedTuple):
    """What a formula looks up: how large it can be, and for a variable its name and unit."""

    greatest: Fraction
    name: str = ""
    unit: str = ""


class Cell(NamedTuple):
    text: str
    location: Location


def _limit(cell: str) -> str:
    before = None if isinstance(cell, Numeral) else _UP_TO.match(cell)
    return cell[before.end() :] if before else cell


def is_heading(cell: str) -> bool:
    return bool(cell) and any(map(str.isdigit, cell)) and bool(readings(_limit(cell)))


def read_headings(cells: Sequence[Cell], axis: Axis, marks: set[str]) -> list[Decimal]:
    """Each cell's number. `marks` are the decimal marks that the whole sheet gives away."""
    found = {text: _readings(text, location) for text, location in dict(reversed(cells)).items()}
    _check_units(found, axis, cells[0].location)
    own_marks = decimal_marks(map(_limit, found))

    @functools.cache
    def is_thousands(sign: str) -> bool:
        """Whether `1.200` is 1200: the reading nearer to the clear headings, or to the axis."""
        if len(own_marks) == 1:
            return sign not in own_marks
        clear = [Fraction(each[0].number) for each in found.values() if len(each) == 1]
        small = Fraction(min(each[1].number for each in found.values() if each[1:]))
        reference = max(clear, default=axis.greatest)
        if not clear and len(marks) == 1 and sign not in marks:
            return True
        return reference**2 > 1000 * small**2

    def number(text: str) -> Decimal:
        amounts = found[text]
        if not amounts[1:]:
            return amounts[0].number
        return amounts[not is_thousands("," if "," in _limit(text) else ".")].number

    numbers = {text: number(text) for text in found}
    return [numbers[cell.text] for cell in cells]


def _readings(text: str, location: Location) -> list[Amount]:
    if not is_heading(text):
        try:
            check_is_value(text)
        except InputError as error:
            raise InputError(error.message, location) from None
        found = f"not {quoted(text)}" if text else "but this cell is empty"
        raise InputError(
            f"a grid's heading is the greatest number that it covers, {found}", location
        )
    return readings(_limit(text))


def _check_units(found: dict[str, list[Amount]], axis: Axis, location: Location) -> None:
    written = {amounts[0].unit.lower().rstrip(".") for amounts in found.values()}
    units = sorted({_LENGTHS[unit] for unit in written if unit in _LENGTHS})
    if units[1:]:
        raise InputError(f"these headings mix {' and '.join(units)}; use one unit", location)
    if units and _LENGTHS.get(axis.unit.lower(), units[0]) != units[0]:
        raise InputError(
            f"these headings are in {units[0]}, but {quoted(axis.name)} is in {axis.unit}; "
            f"convert it where grid() is called, as in {axis.name} / 10.0 for mm to cm",
            location,
        )
