"""Amounts as people write them: `1,234.50`, `1.234,50 €`, `CHF 1'200.-`, `(35)`."""

import logging
import re
import statistics
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from pickwise.errors import InputError
from pickwise.formats.draft.ledger import Ledger
from pickwise.formats.files import limits
from pickwise.formats.files.amounts import decimal
from pickwise.formats.files.text import quoted
from pickwise.formats.sheets.cells import Numeral, check_is_value
from pickwise.formats.sheets.sheets import Sheet

_CURRENCY = (
    r"[A-Z]{0,3}[$¢£¤¥฿\u20a0-\u20c0]|[A-Z]{3}|(?i:euro?|usd|gbp|chf)|"
    r"(?:[Kk]r|S?Fr|R[spM]?|zł|Kč|Ft)\.?"
)
_UNIT = rf"{_CURRENCY}|[\"°]|°?[^\W\d_](?:[^\W\d]|/){{0,11}}\.?"
_AMOUNT = re.compile(
    rf"(?P<sign>[+-])?\s*(?P<before>{_CURRENCY})?\s*(?P<inner>[+-])?\s*"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?)(?P<exponent>[eE][+-]?[0-9]{1,2})?"
    r"(?:[.,]--?|[.,]$)?"
    rf"\s*(?P<after>(?:{_UNIT})(?:/[^\W\d]{{1,8}})?)?\s*(?P<trailing>-)?"
)
# How accountants write a negative amount, and zero.
_BRACKETED = re.compile(r"([^()0-9]*)\(([^()]*[0-9][^()]*)\)([^()0-9]*)")
_DASH = re.compile(rf"(?:{_CURRENCY})\s*-|-\s*(?:{_CURRENCY})")
# These change what the digits mean, or show that a spreadsheet took the number for a date.
_NOT_A_UNIT = re.compile(
    r"(?:[kKM]|(?i:mio|mill?|million|mn|bn|mrd|tsd|thousand|lakhs?|crores?|"
    r"jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec))\.?"
)
_GROUPED = re.compile(r"[0-9]*|[1-9][0-9]{0,2}(?:_[0-9]{2,3})*_[0-9]{3}")
_AMBIGUOUS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_PLAIN_SIGNS = str.maketrans("\u2212\u2013\u2019\u00a0\u202f\u2009", "--'   ", "\u200b\u200e\u200f")
_MONEY = re.compile(_CURRENCY)
_MONEY_HEADING = re.compile(
    r"(?i)[$£¥€]|pri[cj][es]|preis|kosten|(?<![^\W_])(?:costs?|pri[sx]|pre(?:cio|zzo|ço|[țţ])|"
    r"cen[ay]|hinta|fiyat|ár|цена|tarif|msrp|rrp|uvp|fee|eur|euros?|usd|gbp|chf)(?![^\W_])"
)
_THREE_DECIMALS = re.compile("BHD|IQD|JOD|KWD|LYD|OMR|TND")  # the currencies that have them
_SHARED_SIGNS = ("$", "£", "¥", "kr", "kr.", "Fr.")  # each stands for several currencies
# The two readings of 1.299 are a factor of 1,000 apart. This is halfway, by ratio.
_NEARER_TO_THOUSANDS = 30

_log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Amount:
    number: Decimal
    unit: str = ""


def _parts(cell: str) -> re.Match[str] | None:
    if len(cell) > limits.DIGITS.most:
        return None
    cell = cell.translate(_PLAIN_SIGNS)
    if bracketed := _BRACKETED.fullmatch(cell):
        cell = "-" + "".join(bracketed.groups())
    elif _DASH.fullmatch(cell):
        cell = cell.replace("-", "0")
    parts = _AMOUNT.fullmatch(cell)
    if not parts or (parts["before"] and parts["after"]):
        return None
    return None if _NOT_A_UNIT.fullmatch(parts["before"] or parts["after"] or "") else parts


def _evident_mark(digits: str) -> str | None:
    """The decimal mark that these digits give away, if any."""
    last = max(digits.rfind("."), digits.rfind(","))
    if last < 0 or _AMBIGUOUS.fullmatch(digits):
        return None
    mark = digits[last]
    if digits.count(mark) == 1:
        return mark
    return ".,".replace(mark, "") if _GROUPED.fullmatch(digits.replace(mark, "_")) else None


def _amount(parts: re.Match[str], mark: str) -> Amount | None:
    signs = [sign for sign in parts.group("sign", "inner", "trailing") if sign]
    whole, _, fraction = parts["digits"].partition(mark)
    whole = re.sub("[.,' ]", "_", whole)
    if signs[1:] or not _GROUPED.fullmatch(whole) or not (fraction or "0").isdigit():
        return None
    plain = f"{''.join(signs)}{whole.replace('_', '')}.{fraction}{parts['exponent'] or ''}"
    return Amount(decimal(plain), parts["before"] or parts["after"] or "")


def readings(cell: str) -> list[Amount]:
    """What a cell by itself may amount to: nothing, one amount, or for `1,234` first the larger."""
    if isinstance(cell, Numeral):
        return [Amount(decimal(cell.stored), cell.unit)]
    if not (parts := _parts(cell)):
        return []
    digits = parts["digits"]
    marks = _evident_mark(digits) or "."
    if _AMBIGUOUS.fullmatch(digits):
        marks = ",." if "." in digits else ".,"
    return [amount for mark in marks if (amount := _amount(parts, mark))]


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that the unambiguous among these cells use."""
    written = {cell for cell in cells if not isinstance(cell, Numeral)}
    marks = (_evident_mark(parts["digits"]) for parts in map(_parts, written) if parts)
    return {mark for mark in marks if mark}


def is_money_heading(heading: str) -> bool:
    return bool(_MONEY_HEADING.search(heading))


def _is_money(unit: str, heading: str) -> bool:
    """Whether amounts are in a currency with two decimals."""
    is_currency = _MONEY.fullmatch(unit) or is_money_heading(heading)
    return bool(is_currency and not _THREE_DECIMALS.search(f"{unit} {heading}"))


class Notation:
    """How one column of costs writes its amounts. It settles those like `1,234`, or refuses."""

    def __init__(self, sheet: Sheet, column: int, cost_columns: Iterable[int]) -> None:
        self._sheet = sheet
        self._column = column
        self._others = [other for other in cost_columns if other != column]
        self._known: dict[str, Amount] = {}
        self.assumption = ""  # the first reading that rests on more than the column's own marks

    def read(self, cell: str) -> Amount:
        if isinstance(cell, Numeral):
            return readings(cell)[0]
        if cell not in self._known:
            check_is_value(cell)
            if not (amounts := readings(cell)):
                raise InputError(f"expected a number, found {quoted(cell)}")
            self._known[cell] = self._settle(cell, *amounts) if amounts[1:] else amounts[0]
        return self._known[cell]

    @cached_property
    def _marks(self) -> set[str]:
        return decimal_marks(self._sheet.cells(self._column))

    @cached_property
    def _marks_elsewhere(self) -> set[str]:
        return decimal_marks(cell for at in self._others for cell in self._sheet.cells(at))

    @cached_property
    def _clear_numbers(self) -> list[Decimal]:
        found = map(readings, self._sheet.cells(self._column))
        return [abs(each[0].number) for each in found if len(each) == 1 and each[0].number]

    @cached_property
    def _usual_size(self) -> Decimal:
        return statistics.median_low(self._clear_numbers or [Decimal(0)])

    @cached_property
    def _has_three_decimals(self) -> bool:
        return any(number * 100 % 1 for number in self._clear_numbers if number < 1000)

    def _settle(self, cell: str, large: Amount, small: Amount) -> Amount:
        found = _AMBIGUOUS.search(cell)
        assert found
        digits, sign = found[0], found[0][-4]
        heading = self._sheet.header[self._column]
        is_money = _is_money(large.unit, heading)
        if len(self._marks) == 1 and sign not in self._marks:
            return large
        if len(self._marks) > 1:
            amount = None
        elif is_money:
            amount = self._settle_money(sign, large, small)
        else:
            amount = self._settle_quantity(sign, large, small)
        if amount is None:
            whole, fraction = digits.split(sign)
            raise InputError(
                f"{quoted(digits)} is ambiguous: {sign!r} could be a thousands separator or a "
                f"decimal mark; write {whole}{fraction} or {whole}.{fraction}0"
            )
        is_plain_csv = self._sheet.delimiter == "," and (sign == ",") == (amount is large)
        is_sure = self._marks or (is_plain_csv and not (is_money and amount is small))
        if not (is_sure or self.assumption):
            self.assumption = f"{quoted(cell)} is read as {amount.number:f}"
        return amount

    def _settle_money(self, sign: str, large: Amount, small: Amount) -> Amount | None:
        """Money has three decimals only among amounts that are as small, or as fine."""
        looks_large = self._usual_size > _NEARER_TO_THOUSANDS * abs(small.number)
        if self._marks:
            return small if self._has_three_decimals or not looks_large else None
        if len(self._marks_elsewhere) == 1 and sign not in self._marks_elsewhere:
            return large
        if self._sheet.delimiter == "," and not large.unit and sign == ".":
            return None if looks_large else small
        is_english = sign == "," and large.unit in ("$", "£", "¥") and self._sheet.delimiter == ","
        return large if looks_large or is_english else None

    def _settle_quantity(self, sign: str, large: Amount, small: Amount) -> Amount | None:
        if marks := self._marks or self._marks_elsewhere:
            return None if len(marks) > 1 else small if sign in marks else large
        # Where commas part the cells, the point is the decimal mark.
        return small if sign == "." and self._sheet.delimiter == "," else None


def column_amounts(
    sheet: Sheet, column: int, cost_columns: Iterable[int], ledger: Ledger
) -> Iterator[Decimal | None]:
    """Each row's amount, or None for an empty cell. A unit in the cells becomes the cost's."""
    notation, heading = Notation(sheet, column, cost_columns), quoted(sheet.header[column])
    units = Ledger(ledger.name, (), None)  # of this column alone
    for line, cells in sheet.rows:
        if not (cell := cells[column]):
            yield None
            continue
        try:
            amount = notation.read(cell)
            unit = _unit_in_format(amount.unit) if isinstance(cell, Numeral) else amount.unit
            units.adopt_unit(unit)
            # Excel's currency button writes $ for any dollar, under a heading that says CAD.
            if not (isinstance(cell, Numeral) and unit in _SHARED_SIGNS and ledger.unit):
                ledger.adopt_unit(unit)
        except InputError as error:
            message = f"in the column {heading}: {error.message}"
            raise InputError(message, sheet.location(line, column)) from None
        yield amount.number
    if notation.assumption:
        _log.warning(
            "%s: in the column %s, %s; to leave no doubt, write it without a thousands "
            "separator, or with four decimals",
            *(sheet.location(sheet.header_line, column), heading, notation.assumption),
        )


def _unit_in_format(text: str) -> str:
    """A format may add any text to a number, and not all of it is a unit."""
    amounts = readings(f"1 {text}") if text else []
    return amounts[0].unit if amounts else ""
