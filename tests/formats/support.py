"""Reads models from strings, and lists their products by name."""

import io
import itertools
from decimal import Decimal

import openpyxl
import pytest

from pickwise.errors import InputError
from pickwise.formats import Source, read_source
from tests.support import brute_force


def read(content, name="model", files=None, costs=(), cost_columns=()):
    """The main file has no suffix unless a test gives one, so its content decides."""
    cost_files = {f"costs{number}": each for number, each in enumerate(costs, 1)}
    everything = {name: content, **(files or {}), **cost_files}
    data = {key: v.encode() if isinstance(v, str) else v for key, v in everything.items()}
    return read_source(Source(name, data, tuple(cost_files), tuple(cost_columns)))


def refusal(*args, error=InputError, **kwargs):
    with pytest.raises(error) as caught:
        read(*args, **kwargs)
    return str(caught.value)


def priced(model):
    """Each product's values, with its totals."""
    return {
        tuple(v.values[at] for v, at in zip(model.variables, product, strict=True)): tuple(
            Decimal(total).scaleb(-cost.decimals)
            for cost, total in zip(model.costs, brute_force.totals(model, product), strict=True)
        )
        for product in brute_force.solutions(model)
    }


def products(model):
    return set(priced(model))


def numbers(model):
    """The products of a model of integers and Booleans."""
    return {
        tuple(v.numbers[at] for v, at in zip(model.variables, product, strict=True))
        for product in brute_force.solutions(model)
    }


def selections(model):
    """The products of a feature model, each as the names of its features."""
    return {
        " ".join(v.name for v, value in zip(model.variables, row, strict=True) if value == "true")
        for row in products(model)
    }


def meaning(model):
    """All that a conversion or a re-saved file must keep."""
    variables = [(v.name, v.kind, v.values) for v in model.variables]
    return variables, [cost.name for cost in model.costs], priced(model)


def workbook(*pages, number_format="General", merged=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for rows in pages:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
        for cell in itertools.chain(*sheet.rows):
            cell.number_format = number_format
        for cells in merged:
            sheet.merge_cells(cells)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()
