"""Reads Shopify's product CSV, under its older headings (`Handle`) or its newer (`URL handle`).

Rows of one handle are one product. The first gives its title and names its options; each row that
has option values or a price is a variant, and the others hold further pictures.
"""

from pickwise.errors import InputError, Location
from pickwise.formats.sheets.catalogue.notices import warn_of
from pickwise.formats.sheets.catalogue.variants import Export, Variant, field
from pickwise.formats.sheets.cells import Row
from pickwise.formats.sheets.sheets import Sheet

_HANDLE = "Handle", "URL handle"
_PRICE = "Variant Price", "Price"
_OPTIONS = 1, 2, 3  # Shopify allows no more
_NO_OPTION = "title", "default title"  # what a product without options gets


def is_shopify_export(sheet: Sheet) -> bool:
    needed = _HANDLE, ("Title",), _PRICE, ("Variant Price", "URL handle", "Option1 Value")
    return all(sheet.find_column(*headings) is not None for headings in needed)


def read_shopify(sheet: Sheet) -> Export:
    handle, title, price = field(sheet, *_HANDLE), field(sheet, "Title"), field(sheet, *_PRICE)
    sku, status = field(sheet, "Variant SKU", "SKU"), field(sheet, "Status")
    published = field(sheet, "Published", "Published on online store")
    fields = [(field(sheet, f"Option{n} Name"), field(sheet, f"Option{n} Value")) for n in _OPTIONS]
    firsts: dict[str, Row] = {}
    variants: list[Variant] = []
    unsold: dict[str, Row] = {}
    key = ""
    for row in sheet.rows:
        if title(row) and not handle(row):  # Shopify then makes the handle from the title
            key = title(row)
        key = handle(row) or key
        if title(row) or key not in firsts:
            firsts.setdefault(key, row)
        if not key:
            raise InputError("this row has no handle; fill it in", Location(sheet.name, row[0]))
        first = firsts[key]
        if status(first).lower() in ("draft", "archived") or published(first).lower() == "false":
            unsold[key] = first[0], [title(first) or key]
            continue
        options = [(name(first) or name(row), value(row)) for name, value in fields if value(row)]
        if not all(name for name, _ in options):
            message = "this option value has no option name in its product's first row; add one"
            raise InputError(message, Location(sheet.name, row[0]))
        if options or price(row) or sku(row) or row is first:
            chosen = {n: v for n, v in options if (n.lower(), v.lower()) != _NO_OPTION}
            code = sku(row).removeprefix("'")  # which keeps Excel from making it a number
            variants.append(Variant(row, key, title(first), chosen, price(row), code))
    warn_of(sheet.name, unsold.values(), "is not published, and is passed over")
    price_column = sheet.find_column(*_PRICE)
    assert price_column is not None
    return Export(variants, sheet.column_of("Title"), price_column)
