"""Reads the CSV of WooCommerce's product exporter.

A `simple` row is sold as it is. A `variable` row is a parent that lists its attributes' values, and
its `variation` rows are what is sold; one that leaves an attribute empty takes any of those values.
"""

import itertools
import math
import re
from collections import defaultdict
from collections.abc import Iterator

from pickwise.errors import InputError, Location
from pickwise.formats.files import limits
from pickwise.formats.files.text import quoted
from pickwise.formats.sheets.catalogue.notices import warn_of
from pickwise.formats.sheets.catalogue.variants import Export, Variant, field
from pickwise.formats.sheets.cells import Row
from pickwise.formats.sheets.header import heading_key
from pickwise.formats.sheets.sheets import Sheet

_ATTRIBUTE_NAME = re.compile(r"attribute ([0-9]+) name")
_GUARD = re.compile(r"^'(?=[-+=@])")  # which keeps Excel from taking a cell for a formula
_UNPUBLISHED = "0", "-1", "false"  # private or disabled, and draft


def is_woocommerce_export(sheet: Sheet) -> bool:
    needed = ("Type",), ("Name",), ("Regular price",)
    if any(sheet.find_column(*headings) is None for headings in needed):
        return False
    kinds = {kind for cell in set(sheet.cells(sheet.column_of("Type"))) for kind in _kinds(cell)}
    is_marked = sheet.find_column("Parent", "Attribute 1 name", "Published", "SKU") is not None
    return is_marked and bool(kinds & {"simple", "variable", "variation", "external"})


def read_woocommerce(sheet: Sheet) -> Export:
    variants = list(_Reader(sheet).variants())
    return Export(variants, sheet.column_of("Name"), sheet.column_of("Regular price"))


def _kinds(cell: str) -> set[str]:
    """`simple, virtual` is two. Extensions add their own, such as `variable-subscription`."""
    return set(re.findall("[a-z]+", cell.lower()))


def _unescaped(cell: str) -> str:
    return _GUARD.sub("", cell).replace("\\,", ",") if "'" in cell or "\\" in cell else cell


def _listed(cell: str) -> list[str]:
    values = (_unescaped(value.strip()) for value in re.split(r"(?<!\\),", cell))
    return list(dict.fromkeys(filter(None, values)))


class _Reader:
    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._id, self._sku = field(sheet, "ID"), field(sheet, "SKU")
        self._type, self._name = field(sheet, "Type"), field(sheet, "Name")
        self._published, self._position = field(sheet, "Published"), field(sheet, "Position")
        self._regular, self._sale = field(sheet, "Regular price"), field(sheet, "Sale price")
        self._sale_dates = [field(sheet, f"Date sale price {end}") for end in ("starts", "ends")]
        names = filter(None, (_ATTRIBUTE_NAME.fullmatch(heading_key(h)) for h in sheet.header))
        self._attribute_fields = [
            (field(sheet, name[0]), field(sheet, f"Attribute {name[1]} value(s)")) for name in names
        ]
        self._notices: dict[str, dict[int, list[str]]] = defaultdict(dict)
        self._size = 0

    def variants(self) -> Iterator[Variant]:
        variations = self._variations_by_parent()
        for row in self._sheet.rows:
            kinds = _kinds(self._type(row))
            if kinds & {"variation", "grouped"} or not self._is_published(row):
                continue
            if "variable" in kinds:
                yield from self._variations(row, variations[row[0]])
            elif price := self._price(row):
                options = {name: _unescaped(cell) for name, cell in self._attributes(row).items()}
                yield self._variant(row, row, options, price)
        for verdict, rows in self._notices.items():
            warn_of(self._sheet.name, rows.items(), verdict)

    def _notice(self, row: Row, verdict: str) -> None:
        self._notices[verdict][row[0]] = [self._name(row) or self._sku(row)]

    def _variations_by_parent(self) -> dict[int, list[Row]]:
        """Under the parent's line. A parent is named by its SKU, or as `id:10`."""
        lines: dict[str, int] = {}
        for row in self._sheet.rows:
            if "variable" in _kinds(self._type(row)):
                names = self._id(row), f"id:{self._id(row)}", self._sku(row)
                lines.update({name: row[0] for name in names[1:] if name})
                lines.setdefault(names[0] or "id:", row[0])
        parent, variations = field(self._sheet, "Parent"), defaultdict(list)
        for row in self._sheet.rows:
            if "variation" in _kinds(self._type(row)):
                if parent(row) not in lines:
                    raise InputError(
                        f"the parent {quoted(parent(row))} of this variation is not in the file; "
                        "export variable products together with their variations",
                        Location(self._sheet.name, row[0]),
                    )
                variations[lines[parent(row)]].append(row)
        return variations

    def _is_published(self, row: Row) -> bool:
        if is_hidden := _unescaped(self._published(row)).lower() in _UNPUBLISHED:
            self._notice(row, "is not published, and is passed over")
        return not is_hidden

    def _price(self, row: Row) -> str:
        """A sale between dates is left out, so that a file reads the same on any day."""
        if self._sale(row) and any(date(row) for date in self._sale_dates):
            self._notice(row, "has a sale between dates, which is left out")
        elif self._sale(row):
            self._notice(row, "is read at its sale price")
            return self._sale(row)
        if not self._regular(row):
            self._notice(row, "has no price, so the shop does not sell it, and is passed over")
        return self._regular(row)

    def _attributes(self, row: Row) -> dict[str, str]:
        return {name(row): values(row) for name, values in self._attribute_fields if name(row)}

    def _variant(self, row: Row, product: Row, options: dict[str, str], price: str) -> Variant:
        self._size += len(options) + 2
        limits.SHEET_CELLS.check(self._size, Location(self._sheet.name, row[0]))
        key = self._sku(product) or f"id:{self._id(product) or product[0]}"
        sku = _unescaped(self._sku(row) or self._sku(product))
        options = {name: value for name, value in options.items() if value}
        return Variant(row, key, _unescaped(self._name(product)), options, price, sku)

    def _variations(self, parent: Row, rows: list[Row]) -> Iterator[Variant]:
        """Where two fit the same choice, the shop sells the one that is listed first."""
        if not rows:
            self._notice(parent, "has no variations, and is passed over")
        own = {row[0]: {n.casefold(): v for n, v in self._attributes(row).items()} for row in rows}
        varied = {key for attributes in own.values() for key in attributes}
        offered = self._attributes(parent)
        known = set(map(str.casefold, offered))
        offered |= {
            n: "" for row in rows for n in self._attributes(row) if n.casefold() not in known
        }
        prices: dict[tuple[str, ...], str] = {}
        for row in sorted(rows, key=self._rank):
            if not (self._is_published(row) and (price := self._price(row))):
                continue
            choices = [
                _choices(own[row[0]].get(name.casefold(), ""), cell)
                if name.casefold() in varied
                else [_unescaped(cell)]  # it only describes the product
                for name, cell in offered.items()
            ]
            size = math.prod(map(len, choices)) * (len(choices) + 2)
            limits.SHEET_CELLS.check(self._size + size, Location(self._sheet.name, row[0]))
            for values in itertools.product(*choices):
                if values not in prices:
                    prices[values] = price
                    yield self._variant(row, parent, dict(zip(offered, values, strict=True)), price)
                    continue
                self._size += len(values)
                if prices[values] != price:
                    self._notice(row, "overlaps an earlier variation, whose price counts there")

    def _rank(self, row: Row) -> int:
        position = self._position(row)
        return int(position) if re.fullmatch("-?[0-9]{1,9}", position) else 0


def _choices(cell: str, parents_cell: str) -> list[str]:
    """A variation's own value as its parent spells it, or else all of the parent's."""
    listed = _listed(parents_cell)
    if not cell:
        return listed or [""]
    value = _unescaped(cell)
    same = (each for each in listed if each.casefold() == value.casefold())
    return [value if value in listed else next(same, value)]
