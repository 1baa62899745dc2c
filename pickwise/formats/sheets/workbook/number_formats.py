"""Shows a number as a cell's format does: `10%`, `3.10`, `01067`, `1 1/2 in` (ECMA-376, 18.8.31).

A workbook does not say which marks its owner's system uses, so these are `.` and `,`.
"""

import operator
import re
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from functools import lru_cache

from pickwise.formats.files.amounts import decimal
from pickwise.formats.sheets.cells import Numeral

_MOST_TYPED_DECIMALS = 6  # a number with more is taken for the result of a division
_LONGEST_FORMAT = 255  # as in Excel
_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|(?i:general|e[+-])|.', re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?[0-9]+(?:\.[0-9]+)?)\]")
_COMPARISONS = {
    "<=": operator.le,
    ">=": operator.ge,
    "<>": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
}
_PLACES = ("0", "#", "?")
_WIDE = Context(prec=1000, rounding=ROUND_HALF_UP)  # room for any double in any format


@dataclass(frozen=True)
class _Section:
    """The part of a format between two semicolons."""

    tokens: tuple[str, ...]
    condition: re.Match[str] | None
    decimals: int | None  # None where it does not round the number to decimals
    unit: str


def tokens_of(number_format: str) -> list[str]:
    return _TOKEN.findall(number_format[:_LONGEST_FORMAT])


def literal(token: str) -> str:
    """The text that a token adds, if it is no place for digits."""
    if token[0] == "[":  # a currency such as [$€-407], or a colour or condition
        return token[2:-1].partition("-")[0] if token[1:2] == "$" else ""
    if len(token) == 1:
        return token
    return {'"': token[1:-1], "\\": token[1:], "_": " ", "*": ""}.get(token[0], token)


def show_number(value: float, number_format: str) -> Numeral:
    number = decimal(str(value) if isinstance(value, int) else f"{value:.15g}")
    if number_format == "General":
        return Numeral(f"{number:f}", f"{number:f}")
    sections = _sections(number_format)
    section, shows_sign = _section_for(number, sections)
    text = " ".join(_show(abs(number), section.tokens).split())
    decimals = sections[0].decimals
    if decimals is not None and round(value, _MOST_TYPED_DECIMALS) != float(number):
        number = _rounded(number, decimals)  # as from =A1/1.19
    sign = "-" if shows_sign and number < 0 else ""
    cell = Numeral(sign + text if text else f"{number:f}", f"{number:f}")
    cell.unit = (section if section.condition or sections[0].condition else sections[0]).unit
    return cell


@lru_cache(maxsize=256)  # Excel allows a workbook about 250 formats
def _sections(number_format: str) -> list[_Section]:
    parts: list[list[str]] = [[]]
    for token in tokens_of(number_format):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append("General" if token.lower() in ("general", "@") else token)
    return [_section(tuple(tokens)) for tokens in parts[:3]]  # a fourth is for text


def _section(tokens: tuple[str, ...]) -> _Section:
    condition = next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
    is_plain = not (_scale(tokens) or _exponent_at(tokens) or _fraction_bar(tokens))
    decimals = _count_places(_split(tokens, ".")[1]) if is_plain and _count_places(tokens) else None
    text = "".join(literal(t) for t in tokens if t not in (*_PLACES, ".", ",", "General"))
    return _Section(tokens, condition, decimals, text.strip(" +-,.()\xa0") if is_plain else "")


def _section_for(number: Decimal, sections: list[_Section]) -> tuple[_Section, bool]:
    """The section that applies, and whether it leaves the minus sign to us."""
    if any(section.condition for section in sections):
        for section in sections:
            test = section.condition
            if not test or _COMPARISONS[test[1]](number, Decimal(test[2])):
                return section, "-" not in map(literal, section.tokens[:3])
    elif number < 0 and sections[1:]:
        return sections[1], False
    elif number == 0 and sections[2:]:
        return sections[2], False
    return sections[0], True


def _count_places(tokens: tuple[str, ...]) -> int:
    return sum(token in _PLACES for token in tokens)


def _split(tokens: tuple[str, ...], mark: str) -> tuple[tuple[str, ...], tuple[str, ...]]:
    at = tokens.index(mark) if mark in tokens else len(tokens)
    return tokens[:at], tokens[at + 1 :]


def _shape(tokens: tuple[str, ...]) -> str:
    """One character for each token, for patterns to match."""
    return "".join(token if len(token) == 1 else " " for token in tokens)


def _scale(tokens: tuple[str, ...]) -> int:
    """A power of ten: % multiplies by 100, and each comma after the digits divides by 1,000."""
    commas = "".join(re.findall(r"(?<=[0#?]),++(?![0#?])", _shape(tokens)))
    return 2 * tokens.count("%") - 3 * len(commas)


def _exponent_at(tokens: tuple[str, ...]) -> int:
    return next((at for at, token in enumerate(tokens) if token.lower() in ("e+", "e-")), 0)


def _fraction_bar(tokens: tuple[str, ...]) -> re.Match[str] | None:
    return re.search(r"[#?]+/(\?+|#+|[1-9][0-9]*)", _shape(tokens))


def _rounded(number: Decimal, decimals: int) -> Decimal:
    return _WIDE.quantize(number, Decimal(1).scaleb(-decimals))


def _show(number: Decimal, tokens: tuple[str, ...]) -> str:
    if "General" in tokens or not _count_places(tokens):
        return "".join(f"{number:f}" if t == "General" else literal(t) for t in tokens)
    if bar := _fraction_bar(tokens):
        return _show_fraction(number, tokens, bar)
    if at := _exponent_at(tokens):
        step = max(_count_places(_split(tokens[:at], ".")[0]), 1)
        power = number.adjusted() // step * step if number else 0
        sign = "-" if power < 0 else tokens[at][1].strip("-")
        mantissa = _show_decimal(number.scaleb(-power), tokens[:at])
        return mantissa + tokens[at][0] + sign + _fill_whole(str(abs(power)), tokens[at + 1 :])
    return _show_decimal(number.scaleb(_scale(tokens)), tokens)


def _show_decimal(number: Decimal, tokens: tuple[str, ...]) -> str:
    before, after = _split(tokens, ".")
    whole, _, fraction = f"{_rounded(number, _count_places(after)):f}".partition(".")
    digits = list(fraction.rstrip("0"))
    tail = ""
    for token in after:
        if token in _PLACES:
            tail += digits.pop(0) if digits else token.strip("#?")
        elif token != ",":
            tail += literal(token)
    has_point = "." in tokens and (tail[:1].isdigit() or not _count_places(after))
    return _fill_whole(whole.lstrip("0"), before) + "." * has_point + tail


def _fill_whole(digits: str, tokens: tuple[str, ...]) -> str:
    """Digits fill their places from the right, and the first place takes all that are left."""
    places = [at for at, token in enumerate(tokens) if token in _PLACES]
    texts = ["" if token == "," or token in _PLACES else literal(token) for token in tokens]
    if not places:
        return "".join(texts) + digits
    digits = digits.zfill(len("".join(tokens[at] for at in places).lstrip("#?")))
    if "," in tokens[places[0] : places[-1]]:
        texts[places[0]] = re.sub(r"(?<=.)(?=(?:...)+$)", ",", digits)
        return "".join(texts)
    for at in reversed(places[1:]):
        digits, texts[at] = digits[:-1], digits[-1:]
    texts[places[0]] = digits
    return "".join(texts)


def _show_fraction(number: Decimal, tokens: tuple[str, ...], bar: re.Match[str]) -> str:
    before, after = tokens[: bar.start()], tokens[bar.end() :]
    if bar[1].isdigit():
        below = int(bar[1])
        above = int(_rounded(number * below, 0))
    else:
        nearest = Fraction(number).limit_denominator(10 ** len(bar[1]) - 1)
        above, below = nearest.as_integer_ratio()
    whole, above = divmod(above, below) if _count_places(before) else (0, above)
    text = _fill_whole(str(whole) if whole or not above else "", before)
    text = f"{text}{above}/{below}" if above else text.rstrip()
    return text + "".join(map(literal, after))
