"""Amounts, and how each column settles those like 1.299."""

from decimal import Decimal

import pytest

from tests.formats.support import priced, read, refusal


def amounts(*cells, delimiter=";"):
    rows = [("item", "price"), *((str(n), f'"{cell}"') for n, cell in enumerate(cells))]
    model = read("\n".join(map(delimiter.join, rows)), cost_columns=["price"])
    return [total for _, (total,) in sorted(priced(model).items())]


@pytest.mark.parametrize(
    ("cell", "number"),
    [
        ("1234,5", "1234.5"),
        ("1.234,50 €", "1234.5"),
        ("$1,234.50", "1234.5"),
        ("-£1,234,567", "-1234567"),
        ("1\u202f234,5\u00a0kr.", "1234.5"),
        ("CHF 1'234.-", "1234"),
        ("1,23,456.5", "123456.5"),
        ("(35)", "-35"),
        ("\u221235", "-35"),
        ("35-", "-35"),
        ("0,125", "0.125"),
        (".5", "0.5"),
        ("1.5E+03", "1500"),
        ("1.37kg", "1.37"),
        ("119 g/km", "119"),
        ("Rs. 45", "45"),
        ("12,- €", "12"),
        ("$ (3.50)", "-3.5"),
        ("$ -", "0"),
        ("7\u200b", "7"),
        ("0.30000000000000004", "0.3"),
    ],
)
def test_amounts_as_people_write_them(cell, number):
    assert amounts(cell) == [Decimal(number)]


def test_other_cells_settle_an_ambiguous_amount():
    assert amounts("1,234", "2,5") == [Decimal("1.234"), 2.5]
    assert amounts("1,234", "2.5") == [1234, 2.5]
    assert amounts("1.234", delimiter=",") == [Decimal("1.234")]


def totals(sheet, *columns):
    model = read(sheet, "m.csv", cost_columns=columns)
    return [list(map(float, each)) for _, each in sorted(priced(model).items())]


@pytest.mark.parametrize(
    ("sheet", "expected", "is_assumed"),
    [
        ("n;w;Price\na;1.4;1.299 €\nb;2.1;899,50 €", [[1.4, 1299], [2.1, 899.5]], False),
        ("n;w;Price\na;1.4;1.299 €\nb;2.1;899 €", [[1.4, 1299], [2.1, 899]], True),
        ("n;w;Price\na;1,4;1.299 €\nb;2,1;2.199 €", [[1.4, 1299], [2.1, 2199]], True),
        ("n;w;Price\na;1.250;4,50\nb;0.75;1.200", [[1.25, 4.5], [0.75, 1200]], False),
        ("n;w;Price\na;1,250;4,50\nb;2,500;3,20", [[1.25, 4.5], [2.5, 3.2]], True),
        ('n,w,Price\na,1.4,"$1,299"\nb,2.125,"$2,199"', [[1.4, 1299], [2.125, 2199]], False),
        ("n;w;Price\na;1;1,799 €\nb;2;1,85 €", [[1, 1.799], [2, 1.85]], False),
        (
            "n;w;Price\na;1;1,799 €\nb;2;0,125 €\nc;3;99,5 €\nd;4;99,5 €",
            [[1, 1.799], [2, 0.125], [3, 99.5], [4, 99.5]],
            False,
        ),
        ("n,w,Price\na,1.5,1.799\nb,2,1.659", [[1.5, 1.799], [2, 1.659]], True),
        ("n,w,Price\na,1,KWD 1.250\nb,2,KWD 120", [[1, 1.25], [2, 120]], False),
    ],
)
def test_each_column_has_its_own_notation(sheet, expected, is_assumed, caplog):
    assert totals(sheet, "w", "Price") == expected
    assert ("is read as" in caplog.text) == is_assumed


@pytest.mark.parametrize(
    "sheet",
    [
        "n;w;Price\na;1.4;1.299 €\nb;1.65;1.499 €",
        "n;w;Price\na;1.4;1.299\nb;1.65;1.499",
        "n;w;Price\na;1,4;$1,299\nb;1,65;$1,499",
        "n;w;Price\na;1;1.299 €\nb;2;899.50 €",
        "n,w,Price\na,1.4,1.299 €\nb,1.65,1.499 €",
        "n,w,Price\na,1.4,1.299\nb,1.65,899",
    ],
)
def test_money_has_no_three_decimals_by_accident(sheet):
    assert "299' is ambiguous" in refusal(sheet, "m.csv", cost_columns=["w", "Price"])
