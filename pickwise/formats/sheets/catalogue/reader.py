"""Reads a catalogue: one row a product, one column a variable or a cost."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np

from pickwise.errors import InputError, Location
from pickwise.formats.draft.draft import Draft
from pickwise.formats.draft.ledger import Ledger
from pickwise.formats.files.text import quoted
from pickwise.formats.sheets.catalogue.notices import row_text, warn_of
from pickwise.formats.sheets.catalogue.remarks import remark_lines
from pickwise.formats.sheets.catalogue.shopify import is_shopify_export, read_shopify
from pickwise.formats.sheets.catalogue.summaries import summary_lines
from pickwise.formats.sheets.catalogue.titles import below_wide_titles
from pickwise.formats.sheets.catalogue.values import column_variable
from pickwise.formats.sheets.catalogue.variants import as_catalogue
from pickwise.formats.sheets.catalogue.woocommerce import is_woocommerce_export, read_woocommerce
from pickwise.formats.sheets.cells import filled
from pickwise.formats.sheets.cost_sheet import is_cost_header
from pickwise.formats.sheets.header import heading_key
from pickwise.formats.sheets.notation import column_amounts
from pickwise.formats.sheets.sheets import Sheet, read_sheet
from pickwise.model import Display, Table, Variable

_SHOPS = {is_shopify_export: read_shopify, is_woocommerce_export: read_woocommerce}
_CODE_HEADINGS = (
    *("SKU", "Variant SKU", "Product SKU", "Article number", "Article no.", "Part number"),
    *("Item number", "Product code", "Item code", "Artikelnummer"),
)
_OFFER = Display("Offer", "Tells apart products that differ only in what they cost.")

_Row = tuple[int, ...]  # a position for each variable


def read_catalogue(data: bytes, name: str, cost_columns: Sequence[str], draft: Draft) -> None:
    sheet = _read_table(data, name, cost_columns)
    if read_export := next((read for fits, read in _SHOPS.items() if fits(sheet)), None):
        export = read_export(sheet)
        sheet, cost_columns = as_catalogue(sheet, export, cost_columns)
        codes = [variant.sku for variant in export.variants]
    else:
        sheet = _product_rows(sheet, cost_columns)
        column = sheet.find_column(*_CODE_HEADINGS)
        codes = [""] * len(sheet.rows) if column is None else sheet.cells(column)
    _add_products(sheet, cost_columns, codes, draft)


def _read_table(data: bytes, name: str, cost_columns: Sequence[str]) -> Sheet:
    wanted = set(map(heading_key, cost_columns))

    def is_header(cells: Sequence[str]) -> bool:
        return filled(cells) > 1 and wanted <= set(map(heading_key, cells))

    def variable_columns(start: Sheet) -> list[int]:
        if any(fits(start) for fits in _SHOPS):
            return []
        return [at for at, heading in enumerate(start.header) if heading_key(heading) not in wanted]

    sheet = read_sheet(data, name, is_header if wanted else None, variable_columns)
    if is_cost_header(sheet.header):
        message = "this is a cost sheet; give it with --costs, after its model"
        raise InputError(message, Location(name, sheet.header_line))
    return sheet


def _product_rows(sheet: Sheet, cost_columns: Sequence[str]) -> Sheet:
    """The sheet without its titles, headings, notes and totals."""
    if not cost_columns:  # else their names have shown which row is the header
        sheet = below_wide_titles(sheet)
    costs = {sheet.column_of(heading) for heading in cost_columns}
    if len(costs) == len(sheet.header):
        message = "every column is a cost, so there is nothing to choose"
        raise InputError(message, Location(sheet.name, sheet.header_line))
    warn_of(sheet.name, sheet.titles, "stands above the header, and is passed over as a title")
    for find_lines in (remark_lines, summary_lines):
        if lines := find_lines(sheet, costs):
            sheet = replace(sheet, rows=[row for row in sheet.rows if row[0] not in lines])
    _check_rows(sheet, costs)
    return sheet.with_merged_cells_spread()


def _check_rows(sheet: Sheet, costs: Collection[int]) -> None:
    if not sheet.rows:
        message = "the catalogue has no product below its header"
        raise InputError(message, Location(sheet.name, sheet.header_line))
    variables = [column for column in range(len(sheet.header)) if column not in costs]
    for line, cells in sheet.rows:
        if line in sheet.short_lines:
            raise InputError(
                "this row has fewer cells than the header; add the missing ones, even if empty, "
                "or delete the row if it is a heading or a note",
                Location(sheet.name, line),
            )
        if not any(cells[column] for column in variables):
            message = (
                f"this looks like a total or a note, not a product ({row_text((line, cells))})"
            )
            raise InputError(f"{message}; delete the row", Location(sheet.name, line))


def _add_products(
    sheet: Sheet, cost_columns: Sequence[str], codes: Sequence[str], draft: Draft
) -> None:
    location = Location(sheet.name, sheet.header_line)
    ledgers = {sheet.column_of(column): draft.cost(column, location) for column in cost_columns}
    if len(ledgers) < len(draft.costs):
        raise InputError("one column is named as a cost twice", location)
    positions = []
    for column in range(len(sheet.header)):
        if column not in ledgers:
            variable, of_rows = column_variable(sheet, column)
            draft.add_variable(variable)
            positions.append(of_rows)
    amounts = [_amounts(sheet, column, ledgers) for column in ledgers]
    products: dict[tuple[Any, ...], str] = {}
    for product, code in zip(
        zip(zip(*positions, strict=True), *amounts, strict=True), codes, strict=True
    ):
        products[product] = products.get(product) or str(code)
    options, *amounts_by_cost = zip(*products, strict=True)
    rows = _with_offers(options, location, draft)
    draft.sales.articles = {
        row: code for row, code in zip(rows, products.values(), strict=True) if code
    }
    draft.add_rule(_table(rows), f"a product listed in {sheet.name}", location)
    for ledger, row_amounts in zip(ledgers.values(), amounts_by_cost, strict=True):
        _add_costs(rows, row_amounts, ledger)


def _table(rows: Sequence[_Row]) -> Table:
    return Table(tuple(range(len(rows[0]))), np.array(rows, np.int32))


def _add_costs(rows: Sequence[_Row], amounts: Sequence[Decimal], ledger: Ledger) -> None:
    by_amount: dict[Decimal, list[_Row]] = {}
    for row, amount in zip(rows, amounts, strict=True):
        by_amount.setdefault(amount, []).append(row)
    for amount, priced in by_amount.items():
        ledger.add_when(_table(priced), amount)


def _amounts(sheet: Sheet, column: int, ledgers: Mapping[int, Ledger]) -> list[Decimal]:
    amounts = list(column_amounts(sheet, column, ledgers, ledgers[column]))
    if None in amounts:
        message = (
            f"this product has no {quoted(ledgers[column].name)}; fill it in or delete the row"
        )
        raise InputError(message, sheet.location(sheet.rows[amounts.index(None)][0], column))
    return [amount for amount in amounts if amount is not None]


def _with_offers(rows: Sequence[_Row], location: Location, draft: Draft) -> Sequence[_Row]:
    """Products that differ only in their costs get one more variable, so that none is lost."""
    seen: Counter[_Row] = Counter()
    numbered = []
    for row in rows:
        numbered.append((*row, seen[row]))
        seen[row] += 1
    if len(seen) == len(rows):
        return rows
    name = "offer"
    while name in draft.indices:
        name += "_"
    values = tuple(str(number + 1) for number in range(max(seen.values())))
    draft.add_variable(Variable(name, values, "integer", _OFFER, location=location))
    return numbered
