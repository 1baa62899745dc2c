"""Numbers in a programmer's notation, within the limit on digits."""

from decimal import Context, Decimal, InvalidOperation

from pickwise.errors import InputError
from pickwise.formats.files import limits
from pickwise.formats.files.text import quoted

_DOUBLE = Context(prec=15)  # the digits that a double keeps for certain


def integer(text: str) -> int:
    """Read a whole number."""
    limits.DIGITS.check(len(text))
    try:
        return int(text)
    except ValueError:
        raise InputError(f"expected a whole number, found {quoted(text)}") from None


def decimal(text: str) -> Decimal:
    """Read a number, less the noise of a double's last digits."""
    try:
        number = Decimal(text)
    except InvalidOperation:
        number = Decimal("nan")
    if not number.is_finite():
        raise InputError(f"expected a number, found {quoted(text)}")
    limits.DIGITS.check(max(len(text), abs(number.adjusted())))
    return number if number == number.to_integral_value() else _DOUBLE.plus(number)
