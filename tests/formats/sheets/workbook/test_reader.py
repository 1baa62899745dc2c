"""Workbooks: formats, formulas and merged cells."""

import datetime
import io
import re
import zipfile
from decimal import Decimal

import openpyxl
import pytest

from tests.formats.support import priced, products, read, refusal, workbook


def test_an_endless_fraction_counts_as_its_cell_shows_it():
    rows = [["item", "price"], ["a", 1000 / 1.19], ["b", 1200.125]]
    model = read(workbook(rows, number_format="#,##0.00\\ [$€-407]"), cost_columns=["price"])
    assert priced(model) == {("a",): (Decimal("840.34"),), ("b",): (1200.125,)}


def test_a_merged_cell_speaks_for_each_of_its_rows():
    rows = [["Offers"], [], ["make", "type", "price"], ["A", "x", 5], [None, "y"], ["B", "z", 7]]
    model = read(workbook(rows, merged=["A1:C2", "A4:A5", "C4:C5"]), cost_columns=["price"])
    assert priced(model) == {("A", "x"): (5,), ("A", "y"): (5,), ("B", "z"): (7,)}


def test_a_code_keeps_the_zeros_that_its_cell_shows():
    model = read(workbook([["zip"], [1067], [20095]], number_format="00000"))
    assert model.variables[0].values == ("01067", "20095")


def formatted(*cells, heading="price"):
    """A catalogue whose second column holds these pairs of a value and its format."""
    book = openpyxl.Workbook()
    book.active.append(["item", heading])
    for line, (value, number_format) in enumerate(cells, 2):
        book.active.append([f"item {line}", value])
        book.active.cell(line, 2).number_format = number_format
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def rewritten(data, *replacements):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(stream, "w") as new:
        for name in old.namelist():
            content = old.read(name)
            for pattern, replacement in replacements:
                content = re.sub(pattern, replacement, content)
            new.writestr(name, content)
    return stream.getvalue()


DAY = datetime.datetime(2031, 3, 7)


@pytest.mark.parametrize(
    ("value", "number_format", "shown"),
    [
        (0.1, "0%", "10%"),
        (0.075, "0.0 %", "7.5 %"),
        (3.1, "0.00", "3.10"),
        (2, "0.0", "2.0"),
        (2.675, "0.00", "2.68"),
        (0.5, "#.##", ".5"),
        (1.5, "0.0#", "1.5"),
        (1234567, "#,##0", "1,234,567"),
        (-5, "0", "-5"),
        (-5, "#,##0_);[Red](#,##0)", "(5)"),
        (0, '0;-0;"none"', "none"),
        (5, "+0;-0", "+5"),
        (42, '"A-"0000', "A-0042"),
        (1234567, "000\\-0000", "123-4567"),
        (5551234, "[<=9999999]###-####;(###) ###-####", "555-1234"),
        (120, '0 "cm"', "120 cm"),
        (1.5, 'General" m"', "1.5 m"),
        (27, '0\\"', '27"'),
        (30, "#,##0.00\\ [$€-407]", "30.00 €"),
        (30, '_("$"* #,##0.00_)', "$30.00"),
        (12500, '0.0,"k"', "12.5k"),
        (1.5, "# ?/?", "1 1/2"),
        (0.375, '# ??/??" in"', "3/8 in"),
        (2, "# ?/?", "2"),
        (0.5, "?/8", "4/8"),
        (12345, "0.00E+00", "1.23E+04"),
        (7, "@", "7"),
        (7, ";;;", "7"),
        (4006381333931, "General", "4006381333931"),
        (DAY, "mm-dd-yy", "2031-03-07"),
        (DAY, "dd\\.mm\\.yyyy", "07.03.2031"),
        (DAY, "mmm-yy", "Mar-31"),
        (DAY, "[$-409]dddd, mmmm d", "Friday, March 7"),
        (DAY, "[$-407]d. mmmm", "2031-03-07"),
        (datetime.time(14, 5), "h:mm", "14:05"),
        (datetime.time(14, 5), "h:mm AM/PM", "2:05 PM"),
        (datetime.timedelta(hours=36, minutes=30), "[h]:mm", "36:30"),
    ],
)
def test_a_value_is_what_its_cell_shows(value, number_format, shown):
    assert read(formatted((value, number_format))).variables[1].values == (shown,)


def test_what_a_cell_stores_orders_it_and_still_names_it():
    excess = read(formatted((0.1, "0%"), (0.05, "0%"))).variables[1]
    assert (excess.values, excess.position_of(0.1)) == (("5%", "10%"), 1)
    days = read(formatted((DAY, "dd/mm/yy"), (datetime.date(2030, 12, 24), "dd/mm/yy"))).variables[
        1
    ]
    assert (days.values, days.position_of("2031-03-07")) == (("24/12/30", "07/03/31"), 1)


def test_a_cost_is_what_its_cell_stores_in_the_unit_of_its_format():
    data = formatted((19.99, '0 "€"'), (5, "[$EUR] 0.00"), (7, "General"))
    model = read(data, cost_columns=["price"])
    assert sorted(priced(model).values()) == [(5,), (7,), (Decimal("19.99"),)]
    assert model.costs[0].unit == "€"


@pytest.mark.parametrize(
    "formats",
    [
        ('#,##0.00 "€"', "[$¥-411]#,##0"),
        ("[$£-809]0.00", '"$"#,##0.00_);("$"#,##0.00)'),
        ("0\\ \\€", "[$CHF-807]\\ 0"),
        ('0.0 "kg"', '0 "g"'),
    ],
)
def test_two_units_in_one_column_are_refused(formats):
    message = refusal(formatted(*((30, each) for each in formats)), cost_columns=["price"])
    assert re.search("model:3:2: .* but other amounts are in .*one currency or unit", message)


def test_a_dollar_format_fits_any_dollar():
    sheet = workbook([["variable", "value", "price (CAD)"], ["a", True, 5]], number_format='"$"0')
    assert read("variable bool a;", costs=[sheet]).costs[0].unit == "CAD"


FORMULAS = workbook([["item", "price"], ["a", "=1+1"], ["b", "=1-1"]])
ZEROS = rb"</f><v ?/>|</f><v></v>", b"</f><v>0</v>"  # as XlsxWriter stores them


def test_formulas_that_were_never_calculated_are_refused():
    for columns in (["price"], []):
        message = refusal(rewritten(FORMULAS, ZEROS), cost_columns=columns)
        assert "the formula in cell B2 was never calculated" in message


def test_a_calculated_zero_is_an_amount(caplog):
    saved = rewritten(FORMULAS, ZEROS, (b'fullCalcOnLoad="1"', b""))
    assert set(priced(read(saved, cost_columns=["price"])).values()) == {(0,)}
    assert not caplog.messages


def test_a_zero_among_supplied_results_gets_a_warning(caplog):
    supplied = rewritten(FORMULAS, ZEROS, (rb"1\+1</f><v>0", b"1+1</f><v>2"))
    assert priced(read(supplied, cost_columns=["price"])) == {("a",): (2,), ("b",): (0,)}
    assert "model:3:2: this formula stores 0" in caplog.text


def test_a_total_that_was_never_calculated_is_still_a_total():
    rows = [["item", "top", "price"], ["a", "x", 1], ["b", "y", 2], ["Total", None, "=SUM(C2:C3)"]]
    assert len(products(read(rewritten(workbook(rows), ZEROS), cost_columns=["price"]))) == 2


def test_an_escaped_carriage_return_is_a_space():
    rows = [["item_x000D_"], ["oak_x000D_\nveneer"], ["oak veneer"], ["ash_x000D_"]]
    (variable,) = read(workbook(rows)).variables
    assert (variable.name, variable.values) == ("item", ("ash", "oak veneer"))


def test_a_cell_merged_across_counts_in_each_column(caplog):
    rows = [
        ["desk", "top", "legs", "price"],
        ["Home"],
        ["Nook", "oak", None, 200],
        ["Loft", "ash", "steel", 260],
        ["Sum", None, None, 460],
    ]
    model = read(workbook(rows, merged=["A2:D2", "B3:C3", "A5:C5"]), cost_columns=["price"])
    assert products(model) == {("Nook", "oak", "oak"), ("Loft", "ash", "steel")}
    assert [message[:7] for message in caplog.messages] == ["model:2", "model:5", "model:3"]
    assert "merged across" in caplog.messages[-1]


@pytest.mark.parametrize("cost_columns", [["price"], []])
@pytest.mark.parametrize("merged", [["B1:C1"], ["B1:C1", "A1:A2", "D1:D2"]])
def test_a_header_of_two_tiers(merged, cost_columns):
    rows = [["desk", "size", None, "price"], [None, "width", "depth"], ["Nook", 90, 50, 200]]
    model = read(workbook(rows, merged=merged), cost_columns=cost_columns)
    assert [v.name for v in model.variables][:3] == ["desk", "width", "depth"]
    assert len(products(model)) == 1
