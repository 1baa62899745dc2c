"""What the exports of all shops come down to: variants of products, each with its options."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from pickwise.errors import InputError, Location
from pickwise.formats.files import limits
from pickwise.formats.sheets.cells import Row
from pickwise.formats.sheets.sheets import Sheet

PRODUCT, PRICE = "product", "price"


@dataclass(frozen=True)
class Variant:
    """One thing that a shop sells."""

    row: Row
    key: str  # what tells its product from another of the same title
    title: str
    options: Mapping[str, str]
    price: str
    sku: str


@dataclass(frozen=True)
class Export:
    """A shop's variants, and the columns of its sheet in which titles and prices stand."""

    variants: Sequence[Variant]
    title_column: int
    price_column: int


def field(sheet: Sheet, *headings: str) -> Callable[[Row], str]:
    """Gives a row's cell under the first of these headings, or nothing if the sheet has none."""
    column = sheet.find_column(*headings)
    return lambda row: "" if column is None else row[1][column]


def as_catalogue(
    sheet: Sheet, export: Export, cost_columns: Sequence[str]
) -> tuple[Sheet, list[str]]:
    """A plain sheet of `product`, the options and the costs; and the names of those costs."""
    if not export.variants:
        raise InputError("this export has no product that is for sale", Location(sheet.name))
    more = {sheet.column_of(name): name for name in cost_columns if name != PRICE}
    costs = [more.pop(export.price_column, PRICE), *more.values()]
    options = _option_names(export.variants)
    limits.SHEET_CELLS.check(len(options) * len(export.variants), Location(sheet.name))
    titles = _titles(export.variants)
    rows: list[Row] = []
    for variant in export.variants:
        line, cells = variant.row
        chosen = {name.casefold(): value for name, value in variant.options.items()}
        values = [titles[variant.key], *(chosen.get(key, "") for key in options)]
        rows.append((line, [*values, variant.price, *(cells[at] for at in more)]))
    taken = {PRODUCT, *costs}
    names = [f"{name} (option)" if name in taken else name for name in options.values()]
    title, *others = (sheet.columns[at] for at in (export.title_column, export.price_column, *more))
    columns = [title, *[0] * len(names), *others]  # an option has no one column in the file
    header = [PRODUCT, *names, *costs]
    return replace(sheet, header=header, columns=columns, rows=rows, merged={}), costs


def _option_names(variants: Sequence[Variant]) -> dict[str, str]:
    """`Size` and `size` are one option, spelt as it first is."""
    names: dict[str, str] = {}
    for variant in variants:
        for name in variant.options:
            names.setdefault(name.casefold(), str(name))
    return names


def _titles(variants: Sequence[Variant]) -> dict[str, str]:
    """Products that share a title are told apart by their keys."""
    titles = {variant.key: variant.title or variant.key for variant in variants}
    counts = Counter(titles.values())
    return {
        key: f"{title} ({key})" if counts[title] > 1 else title for key, title in titles.items()
    }
