"""Shows a date, a time or a duration as a cell's format does."""

import datetime
import re

from pickwise.formats.sheets.cells import Formatted
from pickwise.formats.sheets.workbook.number_formats import literal

Moment = datetime.date | datetime.time | datetime.timedelta

_TOKEN = re.compile(
    r'(?i)"[^"]*"|[\\_*].|\[[^\]]*\]|am/pm|y+|m+|d+|h+|s+(?:\.0+)?|.',
)
# These follow the settings of the owner's system, which the workbook does not hold.
_SYSTEM_FORMAT = re.compile(r"(?i)mm-dd-yy$|m/d/yy h:mm$|\[\$-(?:F[48]00|x-sys)")
_OTHER_LANGUAGE = re.compile(r"(?i)\[\$-(?![0-9A-F]*09\]|en)")
_MONTHS = "January February March April May June July August September October November December"
_DAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday"
_SECONDS = {"h": 3600, "m": 60, "s": 1}
_DAY_ZERO = datetime.datetime(1899, 12, 30)


def show_moment(value: Moment, number_format: str) -> Formatted:
    """In ISO form where the format depends on a system or on a language other than English."""
    stored = str(value).removesuffix(" 00:00:00")
    has_names = re.search("(?i)mmm|ddd", number_format)
    if _SYSTEM_FORMAT.match(number_format) or (has_names and _OTHER_LANGUAGE.match(number_format)):
        return Formatted(stored, stored)
    tokens = _TOKEN.findall(number_format.partition(";")[0])
    fields = [token.strip("[]").lower() for token in tokens]
    if number_format == "General" or not any(map(_is_field, fields)):
        return Formatted(stored, stored)
    moment = _as_datetime(value)
    texts = [_show(token, at, fields, moment) for at, token in enumerate(tokens)]
    return Formatted(" ".join("".join(texts).split()), stored)


def _as_datetime(value: Moment) -> datetime.datetime:
    if isinstance(value, datetime.timedelta):
        return _DAY_ZERO + value
    if isinstance(value, datetime.time):
        return datetime.datetime.combine(_DAY_ZERO, value)
    if isinstance(value, datetime.datetime):
        return value
    return datetime.datetime.combine(value, datetime.time())


def _is_field(field: str) -> bool:
    return bool(re.fullmatch(r"y+|m+|d+|h+|s+(?:\.0+)?", field))


def _is_minute(at: int, fields: list[str]) -> bool:
    """`m` is the month, unless it follows hours or comes before seconds."""
    before, after = (filter(_is_field, part) for part in (fields[:at][::-1], fields[at + 1 :]))
    return len(fields[at]) < 3 and (next(before, " ")[0] == "h" or next(after, " ")[0] == "s")


def _show(token: str, at: int, fields: list[str], moment: datetime.datetime) -> str:
    field = fields[at]
    if field == "am/pm":
        return "AM" if moment.hour < 12 else "PM"
    if not _is_field(field):
        return literal(token)
    letter, (letters, point, zeros) = field[0], field.partition(".")
    if token[0] == "[" and letter in _SECONDS:  # a duration, which does not wrap round
        number = int((moment - _DAY_ZERO).total_seconds()) // _SECONDS[letter]
    elif letter == "y":
        return f"{moment.year:04}"[0 if len(letters) > 2 else 2 :]
    elif letter in "md" and len(letters) > 2:
        names = _MONTHS.split()[moment.month - 1], _DAYS.split()[moment.weekday()]
        return names[letter == "d"][: {3: 3, 5: 1}.get(len(letters))]
    elif letter == "m":
        number = moment.minute if _is_minute(at, fields) else moment.month
    else:
        hour = (moment.hour - 1) % 12 + 1 if "am/pm" in fields else moment.hour
        number = {"d": moment.day, "h": hour, "s": moment.second}[letter]
    return f"{number:0{min(len(letters), 2)}}{point}" + f"{moment.microsecond:06}"[: len(zeros)]
