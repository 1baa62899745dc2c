"""Values keep their spelling, and come in the order of their size."""

import pytest

import pickwise
from pickwise.errors import InputError
from pickwise.model.codec import pack_model, unpack_model
from tests.formats.support import read, refusal


def column(*cells):
    rows = "".join(
        f'p{n}\t"{cell.replace(chr(34), 2 * chr(34))}"\n' for n, cell in enumerate(cells)
    )
    return read(f"item\tv\n{rows}", "m.tsv").variables[1]


@pytest.mark.parametrize(
    "values",
    [
        "3.9|3.10|3.11",
        "v1.2|v1.10|v2.0",
        "1.2.9|1.2.10|1.10.0",
        "1.0|2.0|10.0",
        "1.25|1.5|2",
        "0.50|0.75|1.00|10.00",
        "-10|-2.5|0|4",
        "120,140|140,160|160,180",
        "900|1,200|12,000",
        "1.125|1.250|2",
        "1E+03|2E+03",
        "1,2 m|1,25 m|1,5 m|10 m",
        "50 cm|1 m|1,250 m|1,5 m",
        "900 mm|1.200 mm|1.5 m|2 000 mm",
        "512MB|8GB|500 GB|1 TB|2TB",
        "128GB SSD|500GB HDD|1TB HDD|1TB HDD + 256GB SSD",
        "1/4 in|3/8 in|1/2 in|1 in|1 1/4 in|1-1/2 in|2 in",
        '¼"|½"|1"|1½"|12"',
        "11 in|1 ft|5 ft 3 in|5 ft 11 in|6 ft",
        "5'2\"|5'10\"|6'",
        "250 g|1 lb|0,5 kg|1 kg",
        "8 fl oz|330 ml|75 cl|1 L|1.5 l",
        "30 days|6 months|1 year|18 months|2 years|lifetime",
        "45 min|1 h|1 h 30 min|2 h",
        "800 W|1.2 kW|2000 W",
        "100 Mbit/s|1 Gbit/s",
        "-20 °C|-5 °C|0 °C|15 °C",
        "80x200 cm|90 x 200 cm|1x2 m|140x200 cm",
        "500-900 g|1-2 kg|10-20 kg",
        "up to 500 g|up to 2 kg",
        "$9.50|$20|$1,200",
        "30/32|30/34|31/30|32/34",
        "195/65 R15|205/55 R16",
        "2A|3B|10A",
        "A3|A4|A10",
        "XXS|XS|S|M|L|XL|XXL|3XL|4XL|One size",
        "s|S/M|m|L/XL",
        "Extra small|Small|Medium|Large|X-Large|XX-Large",
        "S (36)|M (38)|L (40)",
        "Klein|Mittel|Groß",
        "A|L|M|S",
        "Large print|Small talk",
    ],
)
def test_values_keep_their_spelling_and_come_in_order(values):
    expected = tuple(values.split("|"))
    assert column(*sorted(expected, reverse=True), "").values == (*expected, "(none)")


@pytest.mark.parametrize(
    ("cells", "released", "value"),
    [
        (("3.9", "3.10"), "3.1", "3.10"),
        (("2498.0", "14.0"), 2498, "2498.0"),
        (("0,20", "0,45"), "0.2", "0,20"),
        (("120,140", "160,180"), "120140", "120,140"),
        (("120,140", "160,180"), "120.14", "120,140"),
        (("1 200", "900"), "1200", "1 200"),
        (("0,5", "1,000"), "1", "1,000"),
        (("3.1", "3.10"), "3.1", "3.1"),
        (('="007"', '="12"'), '="007"', "007"),
    ],
)
def test_the_spelling_of_release_1_still_names_a_value(cells, released, value):
    variable = column(*cells)
    assert variable.values[variable.position_of(released)] == value


@pytest.mark.parametrize(
    ("cells", "text"),
    [(("1.10", "1.100", "1.25"), "1.1"), (("1,000", "500"), "1"), (("8GB",), "8")],
)
def test_a_spelling_that_is_not_one_value_is_refused(cells, text):
    with pytest.raises(InputError, match="has no value"):
        column(*cells).position_of(text)


def test_a_state_of_release_1_opens_on_a_stored_product(tmp_path):
    model = read("board,firmware\nA,3.9\nB,3.10\nC,3.20")
    assert unpack_model(pack_model(model)).variables[1].position_of("3.1") == 1
    pickwise.compile_model(model).save(tmp_path / "boards.pkw")
    product = pickwise.load(tmp_path / "boards.pkw")
    session = product.session({"choices": {"firmware": "3.1"}, "excluded": {"firmware": ["3.2"]}})
    assert session.domains() == {"board": ["B"], "firmware": ["3.10"]}


@pytest.mark.parametrize(
    "cell",
    [
        "#N/A",
        "#REF!",
        "#DIV/0!",
        "#NAME?",
        "#VALUE!",
        "#SPILL!",
        "#NV",
        "#WERT!",
        "#¡VALOR!",
        "#N/D",
        "#ЗНАЧ!",
        "Err:502",
        "####",
    ],
)
def test_an_error_is_no_value(cell):
    message = refusal(f"desk;top\nNook;oak\nLoft;{cell}", "m.csv")
    assert f"m.csv:3:2: {cell!r} is a spreadsheet's error" in message


def test_a_hash_alone_makes_no_error():
    cells = "#1", "#10", "#FF0000", "#FFF", "#wow!", "N/A", "#1/2", "#"
    assert set(column(*cells).values) == set(cells)
