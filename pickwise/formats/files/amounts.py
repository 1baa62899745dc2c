"""Numbers as people write them: `1,234.50`, `1.234,50 €`, `CHF 1'200.-`, `(35)`."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Context, Decimal, InvalidOperation

from pickwise.errors import InputError
from pickwise.formats.files import limits
from pickwise.formats.files.text import quoted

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
_DOUBLE = Context(prec=15)


class Numeral(str):
    """A workbook cell that holds a number, so that its point is a decimal point."""


@dataclass(frozen=True, slots=True)
class Amount:
    number: Decimal
    unit: str = ""


def integer(text: str) -> int:
    limits.DIGITS.check(len(text))
    try:
        return int(text)
    except ValueError:
        raise InputError(f"expected a whole number, found {quoted(text)}") from None


def decimal(text: str) -> Decimal:
    """A number in a programmer's notation, less the noise of a double's last digits."""
    try:
        number = Decimal(text)
    except InvalidOperation:
        number = Decimal("nan")
    if not number.is_finite():
        raise InputError(f"expected a number, found {quoted(text)}")
    limits.DIGITS.check(max(len(text), abs(number.adjusted())))
    return number if number == number.to_integral_value() else _DOUBLE.plus(number)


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


class Notation:
    """How one sheet writes numbers. Its clear cells settle those like `1,234`."""

    def __init__(self, cells: Iterable[str], prefers_point: bool) -> None:
        written = {cell for cell in cells if not isinstance(cell, Numeral)}
        marks = {_evident_mark(parts["digits"]) for parts in map(_parts, written) if parts}
        self._marks = {mark for mark in marks if mark}
        self._prefers_point = prefers_point

    def read(self, cell: str) -> Amount:
        if isinstance(cell, Numeral):
            return Amount(decimal(cell))
        parts = _parts(cell)
        if not parts:
            raise InputError(f"expected a number, found {quoted(cell)}")
        unit = parts["before"] or parts["after"] or ""
        signs = [sign for sign in parts.group("sign", "inner", "trailing") if sign]
        whole, _, fraction = parts["digits"].partition(self._mark(parts["digits"], unit))
        whole = re.sub("[.,' ]", "_", whole)
        if signs[1:] or not _GROUPED.fullmatch(whole) or not (fraction or "0").isdigit():
            raise InputError(f"expected a number, found {quoted(cell)}")
        plain = f"{''.join(signs)}{whole.replace('_', '')}.{fraction}{parts['exponent'] or ''}"
        return Amount(decimal(plain), unit)

    def _mark(self, digits: str, unit: str) -> str:
        if not _AMBIGUOUS.fullmatch(digits):
            return _evident_mark(digits) or "."
        if len(self._marks) == 1:
            return next(iter(self._marks))
        if "." in digits and self._prefers_point and not self._marks and unit not in ("€", "EUR"):
            return "."
        whole, fraction = digits[:-4], digits[-3:]
        raise InputError(
            f"{quoted(digits)} is ambiguous: {digits[-4]!r} could be a thousands separator or a "
            f"decimal mark; write {whole}{fraction} or {whole}.{fraction}0"
        )
