"""Cost sheets, and how their cells name values."""

import re

import pytest

from pickwise.errors import InputError
from tests.formats import samples
from tests.formats.support import meaning, priced, read, refusal, workbook

SHIRT = "variable {red, blue} colour; [1..2] size; bool gift;"


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("colour;red;1,234", "2:3: in the column 'price': '1,234' is ambiguous"),
        ("colour;red;1.234", "'1.234' is ambiguous"),
        ("colour;red;1,2,3", "expected a number"),
        ("colour;red;5%", "expected a number"),
        ("colour;red;NaN", "expected a number"),
        ("colour;red;free", "expected a number"),
        ("colour;red;about 3", "expected a number"),
        ("colour;red;<3", "expected a number"),
        ("colour;red;3 Mio", "expected a number"),
        ("colour;red;12k€", "expected a number"),
        ("colour;red;Jan-50", "expected a number"),
        ("colour;red;01. Mai", "expected a number"),
        ("colour;red;5 €\nsize;1;$5", "this is in $ but other amounts are in €"),
        ("color;red;1", "2:1: there is no variable 'color'; did you mean 'colour'?"),
        ("colour;bleu;1", "2:2: 'colour' has no value 'bleu'; did you mean 'blue'?"),
        ("colour;red;1\ncolour;red;2", "3:3: colour = red has two different amounts of 'price'"),
        ("colour;red;1;5", "2:4: '5' is in a column without a heading"),
        ('colour;"red;1\nsize;1;2', "2: a quoted cell is not closed properly"),
        (";;9", "this row names no variable"),
    ],
)
def test_mistakes_in_a_cost_sheet(rows, message):
    assert message in refusal(SHIRT, costs=[f"variable;value;price\n{rows}"])


def test_a_cost_sheet_defines_a_cost_for_each_column():
    sheet = "value,Variable,Price (EUR),weight\nred,colour,1.5,\nRed,colour,1.50,\n2.0,size,,3"
    model = read(SHIRT, costs=[sheet, "variable,value,PRICE\ngift,1,-2"])
    assert [(cost.name, cost.unit) for cost in model.costs] == [("price", "EUR"), ("weight", "")]
    assert priced(model)["red", "2", "true"] == (-0.5, 3)
    assert priced(model)["blue", "1", "false"] == (0, 0)


def test_a_column_of_remarks_is_no_cost(caplog):
    model = read(SHIRT, costs=["variable,value,note,price\ncolour,red,dyed twice,2"])
    assert [cost.name for cost in model.costs] == ["price"]
    assert caplog.messages == ["costs1:1:3: the column 'note' holds no amounts, so it is no cost"]


def test_a_cost_sheet_needs_its_header():
    assert "needs the columns 'variable', 'value'" in refusal(SHIRT, costs=["colour,red,1"])
    assert "this is a cost sheet; give it with --costs" in refusal(samples.COST_SHEET)


@pytest.mark.parametrize(
    "sheet",
    [
        "variable;value;deposit;weight\nsize;größer;1.200,50 €;3\n"
        "shots;2;-0,25 €;\nmilk;WAHR;4 €;0,5",
        "sep=|\nvariable|value|deposit|weight\nsize|größer|1200.5|3\nshots|2|-.25\nmilk|1|4|.5",
        "Prices, 2031\t\n\n\tVARIABLE\t\t Value \tDeposit\tWeight\t\n\t\t\n"
        "\tsize\t\tgrößer\t1,200.5\t3\n\tshots\t\t2.0\t(0.25)\n\tmilk \t\tTRUE\t4\t0.5\n",
        workbook(
            [["Read me"]],
            [
                ["Prices"],
                [],
                [None, "variable", "value", "deposit", "weight"],
                [None, "size", "größer", 1200.5, 3],
                [None, "shots", 2, -0.25],
                [None, "milk", True, "4", 0.5],
            ],
        ),
    ],
    ids=["german", "declared", "untidy", "xlsx"],
)
def test_cost_sheets_as_people_save_them(sheet):
    assert meaning(read(samples.CP, costs=[sheet])) == meaning(
        read(samples.CP, costs=[samples.COST_SHEET])
    )


def costed(values, cell):
    """The values to which a row with this cell gives an amount."""
    sheet = f"variable;value;price\nv;{cell};5" if isinstance(cell, str) else cell
    model = read(f"variable {{{values}}} v;", costs=[sheet])
    return [value for (value,), (total,) in priced(model).items() if total]


@pytest.mark.parametrize(
    ("values", "cell", "value"),
    [
        ("1, 10, 1000", "1,000", "1000"),
        ("1, 10, 1000", "1.000", "1000"),
        ("1, 10, 1000", "1 000", "1000"),
        ("1, 10, 1000", "1,000.00", "1000"),
        ("1, 10, 1000", "1,00", "1"),
        ('"0.5", "1", "1.5"', "1,000", "1"),
        ('"0.5", "1.25"', "1.250", "1.25"),
        ('"1,000", "500"', "1000", "1,000"),
        ('"3.1", "3.10"', "3.10", "3.10"),
    ],
)
def test_a_number_in_another_format_names_its_value(values, cell, value):
    assert costed(values, cell) == [value]


@pytest.mark.parametrize(
    ("values", "cell", "message"),
    [
        ("1, 10, 100", "1,000", "has no value '1,000'"),
        ("1, 10, 100", "10.000", "has no value '10.000'"),
        ('"1,000", "500"', "1", "has no value '1'"),
        ('"1.25", "1250"', "1,250", "'1,250' is ambiguous; write '1.25' or '1250'"),
        ("a, b", "#REF!", "'#REF!' is a spreadsheet's error"),
    ],
)
def test_a_cell_that_names_no_one_value(values, cell, message):
    with pytest.raises(InputError, match=re.escape(message)):
        costed(values, cell)


@pytest.mark.parametrize(
    ("values", "number", "number_format", "value"),
    [
        ('"3.1", "3.10"', 3.1, "0.00", "3.10"),
        ('"1.5", "2"', 1.5, "0", "1.5"),
        ('"5%", "10%"', 0.1, "0%", "10%"),
        ("1, 1000", 1000, "#,##0", "1000"),
    ],
)
def test_a_formatted_number_names_its_value(values, number, number_format, value):
    rows = [["variable", "value", "price"], ["v", number, 5]]
    assert costed(values, workbook(rows, number_format=number_format)) == [value]


def test_a_lookup_that_failed_in_every_row_is_no_column_of_remarks():
    sheet = "variable,value,price,weight\ncolour,red,#N/A,1\ncolour,blue,#N/A,2"
    assert "2:3: in the column 'price': '#N/A' is a" in refusal(SHIRT, costs=[sheet])
