"""Puts a column's values in the order that a buyer expects: `500 GB`, `2 TB`; `S`, `M`, `L`."""

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any

from pickwise.formats.sheets.cells import Formatted, Numeral

# For each dimension, the names of its units and their sizes. Only the order depends on them.
_UNITS = {
    "length": "nm=1e-9 μm,um=1e-6 mm,мм=1e-3 cm,см=.01 dm=.1 m,м,meter,metre=1 km,км=1e3 "
    "in,inch,inches,zoll,\",'',\u201d,\u2033=.0254 ft,foot,feet,',\u2019,\u2032=.3048 "
    "yd,yard=.9144 mi,mile=1609.344",
    "area": "mm²,mm2=1e-6 cm²,cm2=1e-4 m²,m2,qm,sqm=1 ha=1e4 km²,km2=1e6 ft²,sqft=.0929",
    "volume": "ml,мл,cc,ccm,cm³,cm3=1e-3 cl=.01 dl=.1 l,л,ltr,liter,litre=1 hl=100 m³,m3=1e3 "
    "floz=.02957 pt,pint=.473 qt,quart=.946 gal,gallon=3.785",
    "mass": "μg,mcg=1e-6 mg=1e-3 g,\u0433,gr,gram,gramm=1 kg,кг,kilo=1e3 t,ton,tonne=1e6 "
    "oz,ounce=28.35 lb,pound=453.6",
    "data": "byte=1 kb,ko=1e3 kib=1024 mb,mo,мб=1e6 mib=1048576 gb,go,\u0433\u0431=1e9 gib=1.074e9 "
    "tb,to,тб=1e12 tib=1.1e12 pb=1e15",
    "rate": "kbps,kbit,kbit/s=1e3 mbps,mbit,mbit/s,mb/s=1e6 gbps,gbit,gbit/s,gb/s=1e9",
    "time": "ms=1e-3 s,sec,second=1 min,minute,minuten=60 h,hr,hour,std,stunde,stunden=3600 "
    "d,day,tag,tage,jour,día=86400 wk,week,woche,wochen,semaine,semana=604800 "
    "month,monat,monate,mois,mes,meses=2629800 y,yr,year,jahr,jahre,an,año=31557600",
    "frequency": "hz=1 khz=1e3 mhz=1e6 ghz=1e9",
    "power": "w,watt=1 kw=1e3 hp=745.7 ps=735.5",  # mW and MW differ in case alone: see _CASED
    "energy": "wh=1 kwh=1e3 mwh=1e6",
    "charge": "mah=1e-3 ah=1",
    "voltage": "mv=1e-3 v,volt=1 kv=1e3",
    "current": "μa=1e-6 ma=1e-3 a,amp=1 ka=1e3",
    "resistance": "ω,ohm=1 kω,kohm=1e3",
    "capacitance": "pf=1e-12 nf=1e-9 μf,uf=1e-6 mf=1e-3",
    "pressure": "pa=1 hpa,mbar=100 kpa=1e3 psi=6895 bar=1e5 mpa=1e6",
    "force": "n=1 kn=1e3",
}
_CASED = {
    "mW": ("power", 1e-3),
    "MW": ("power", 1e6),
    "mΩ": ("resistance", 1e-3),
    "MΩ": ("resistance", 1e6),
}
_UNIT_SIZES = {
    name: (dimension, float(size))
    for dimension, units in _UNITS.items()
    for names, _, size in (unit.partition("=") for unit in units.split())
    for name in names.split(",")
}
_SIZE_WORDS = {
    -1: "s small klein petit petite pequeño pequeña piccolo piccola",
    0: "m medium med regular mittel moyen moyenne mediano mediana medio media",
    1: "l large gross grand grande",
}
_SIZE_RANKS = {word: rank for rank, words in _SIZE_WORDS.items() for word in words.split()}
_SIZE = re.compile(r"(?:([2-9])x|((?:x|extra)*))(\w+)")

_DIGITS = "[0-9]{1,30}"  # longer runs are codes, and are compared in stretches
_NUMBER = re.compile(
    r"(?P<minus>(?:^|(?<= ))[-\u2212])?(?:"
    rf"(?:(?P<whole>{_DIGITS})[ -]?)??(?P<fraction>(?<![0-9/])[0-9]{{1,2}}[/\u2044][0-9]{{1,2}}"
    r"(?![0-9/.,])|[¼-¾⅐-⅞])|"
    r"(?P<grouped>[1-9][0-9]{0,2}(?P<by>[.,' ])[0-9]{3}(?:(?P=by)[0-9]{3}){0,8}"
    rf"(?:(?!(?P=by))[.,]{_DIGITS})?(?![0-9]))|"
    rf"(?P<plain>{_DIGITS}(?:[.,]{_DIGITS})?|(?<![\w.,])\.{_DIGITS})"
    r")(?P<gap> ?)(?P<unit>''|[\"'\u2019\u201d\u2032\u2033]|(?i:fl\.? ?oz|sq\.? ?(?:ft|m)\b)|"
    r"(?i:[kcm]?m[23])\b(?! ?x)|(?![xX](?![^\W\d]))[^\W\d_¼-¾⅐-⅞]+(?:/s\b)?)?"
)
_AMBIGUOUS = re.compile(r"[0-9]{1,3}[.,][0-9]{3}")
_RANGE_OR_BY = re.compile(r" ?[-\u2013x\xd7/] ?")
# 1.250 beside 900 is a thousand and more, and beside 2 a decimal. This is halfway, by ratio.
_NEARER_TO_THOUSANDS = 30


def in_order(values: Collection[str]) -> list[str]:
    """Measures by magnitude, clothing sizes by size, and all else as text with numbers in it."""
    if all(isinstance(value, Numeral) for value in values):
        numerals = [value for value in values if isinstance(value, Numeral)]
        if len({value.unit for value in numerals}) < 2 and not _are_versions(values):
            return [*sorted(numerals, key=lambda value: (float(value.stored), value))]
    elif all(
        isinstance(value, Formatted) and value.stored[4:5] == "-" for value in values
    ):  # dates
        return sorted(values, key=lambda value: getattr(value, "stored", ""))
    column, sizes = _Column(values), _sizes(values)
    return sorted(values, key=lambda v: (v not in sizes, sizes.get(v), column.key(v), v))


def _sizes(values: Collection[str]) -> dict[str, list[int]]:
    """The ranks of clothing sizes, unless S, M and L are just letters among others."""
    sizes = {value: ranks for value in values if (ranks := _size_ranks(value))}
    others = (value for value in values if value not in sizes)
    is_lettered = any(len(value) == 1 and value.isalpha() for value in others)
    return {} if is_lettered or len(set(map(tuple, sizes.values()))) < 2 else sizes


def _size_ranks(value: str) -> list[int]:
    """One for `XL`, `2XL`, `X-Large` or `M (38)`; two for `S/M`; none for any other value."""
    name = re.split(r" ?\(| - | (?=[0-9])", value.casefold(), maxsplit=1)[0]
    ranks = []
    for part in re.split("/|(?<=[sml])-", name.removeprefix("size ")):
        size = _SIZE.fullmatch(part.replace("-", "").replace(" ", ""))
        if not size or size[3] not in _SIZE_RANKS:
            return []
        extras = int(size[1]) if size[1] else size[2].count("x")
        ranks.append(_SIZE_RANKS[size[3]] * (1 + extras))
    return ranks


def _are_versions(values: Iterable[str]) -> bool:
    """Whoever writes 3.9 beside 3.10, or writes 3.9.1, does not mean decimals."""
    tails = [tail for value in values for tail in re.findall(r"[0-9]\.([0-9][0-9.]*)$", value)]
    if any(re.fullmatch(r"[0-9]{1,2}(?:\.[0-9]{1,2})+", tail) for tail in tails):
        return True
    return any(len(tail) == 1 for tail in tails) and any(tail in ("10", "20") for tail in tails)


def _unit_size(unit: str) -> tuple[str, float] | None:
    name = re.sub("[. ]", "", unit).casefold()
    singular = name.removesuffix("s") if len(name) > 2 else name
    return _CASED.get(unit) or _UNIT_SIZES.get(name) or _UNIT_SIZES.get(singular)


@dataclass(slots=True)
class _Quantity:
    """A number in a value, with the text before it."""

    text: str
    dimension: str
    magnitude: tuple[float, ...]
    unit_size: float = 0

    def key(self) -> tuple[str, str, tuple[float, ...]]:
        if not self.unit_size:
            return self.text, "", self.magnitude
        # Rounded, so that 12 in and 1 ft are equal.
        return self.text, self.dimension, (float(f"{self.magnitude[0] * self.unit_size:.9g}"),)


class _Column:
    """What all values together say about how to read the numbers in each."""

    def __init__(self, values: Collection[str]) -> None:
        self._is_versions = _are_versions(values)
        self._has_fractions = True
        self._marks: dict[str, set[str]] = defaultdict(set)  # the decimal marks of each unit
        self._largest: dict[str, float] = {}
        units: set[str] = set()
        for number in (number for value in values for number in _NUMBER.finditer(value)):
            units.add(unit := number["unit"] or "")
            if number["fraction"]:
                self._has_fractions &= _is_fraction(number)
            elif plain := number["plain"]:
                self._marks[unit].update(plain.strip("0123456789")[:1])
                size = float(plain.replace(",", "."))
                self._largest[unit] = max(size, self._largest.get(unit, 0))
        # In 2A, 3B and 10A the letters are no units. They matter only if they need converting.
        known = {size for size in map(_unit_size, units) if size}
        dimensions = [dimension for dimension, _ in known]
        self._dimensions = {each for each in dimensions if dimensions.count(each) > 1}

    def key(self, value: str) -> list[Any]:
        quantities: list[_Quantity] = []
        end = 0
        for number in _NUMBER.finditer(value):
            quantity = _Quantity(
                value[end : number.start()].casefold(), "", self._magnitude(number)
            )
            end = number.start("gap")
            size = _unit_size(number["unit"]) if number["unit"] and self._dimensions else None
            if size and size[0] in self._dimensions:
                (quantity.dimension, quantity.unit_size), end = size, number.end()
            _append(quantities, quantity)
        return [
            *(quantity.key() for quantity in quantities),
            (value[end:].casefold(), "", (-math.inf,)),
        ]

    def _magnitude(self, number: re.Match[str]) -> tuple[float, ...]:
        sign = -1 if number["minus"] else 1
        if fraction := number["fraction"]:
            whole = [float(number["whole"])] if number["whole"] else []
            if len(fraction) == 1:
                return (sign * (sum(whole) + unicodedata.numeric(fraction)),)
            above, below = map(float, re.split("[/\u2044]", fraction))
            if self._has_fractions:
                return (sign * (sum(whole) + above / below),)
            return *whole, above, below
        digits = number["plain"] or number["grouped"]
        if self._is_versions and not number["unit"] and re.fullmatch(r"\d+\.\d+", digits):
            return tuple(map(float, digits.split(".")))
        if number["by"] and not self._is_decimal(number):
            digits = digits.replace(number["by"], "")
        return (sign * float(digits.replace(",", ".")),)

    def _is_decimal(self, number: re.Match[str]) -> bool:
        """Whether `1,250` is one and a quarter, going by the other numbers in its unit."""
        digits, unit = number["grouped"], number["unit"] or ""
        if not _AMBIGUOUS.fullmatch(digits):
            return False
        if marks := self._marks.get(unit):
            return number["by"] in marks
        as_decimal = float(digits.replace(",", "."))
        is_round = digits.endswith("000")
        return (
            not is_round and self._largest.get(unit, math.inf) < _NEARER_TO_THOUSANDS * as_decimal
        )


def _is_fraction(number: re.Match[str]) -> bool:
    """Unlike a pair of sizes such as 32/34, it is in its lowest terms over a round denominator."""
    if len(number["fraction"]) == 1:
        return True
    above, below = map(int, re.split("[/\u2044]", number["fraction"]))
    is_round = below in (2, 3, 4, 5, 6, 8, 10, 16, 32, 64)
    return is_round and bool(number["unit"] or (above < below and math.gcd(above, below) == 1))


def _append(quantities: list[_Quantity], quantity: _Quantity) -> None:
    """Add a number to its value: `5 ft 3 in` is one length, and `80 x 200 cm` two in one unit."""
    last = quantities[-1] if quantities else None
    is_next_to = last and last.dimension == quantity.dimension and not quantity.text.strip()
    if last and is_next_to and 0 < quantity.unit_size < last.unit_size:
        rest = quantity.magnitude[0] * quantity.unit_size / last.unit_size
        last.magnitude = (last.magnitude[0] + rest,)
        return
    later = quantity
    for earlier in reversed(quantities if quantity.unit_size else ()):
        if earlier.unit_size or not _RANGE_OR_BY.fullmatch(later.text):
            break
        earlier.dimension, earlier.unit_size, later = (
            quantity.dimension,
            quantity.unit_size,
            earlier,
        )
    quantities.append(quantity)
