from decimal import Decimal

import pytest

from pickwise.errors import LimitError
from pickwise.formats import collect_source, read_source
from pickwise.formats.cp.writer import write_cp
from tests.formats.support import meaning, priced, products, read, refusal, workbook

SIZES = 'variable {800, 801, 1200, 1201} width unit "mm"; {1, 1500, 1501} height unit "mm";\n'
MODEL = SIZES + 'cost price; amount grid("grid", width, height);'
PRICES = {
    ("800", "1"): (Decimal("99.5"),),
    ("801", "1"): (1200,),
    ("1200", "1"): (1200,),
    ("800", "1500"): (1350,),
}
ROWS = [["Height", 800, 1200], [900, 99.5, 1200], [1500, 1350, None]]


@pytest.mark.parametrize(
    "sheet",
    [
        ",800,1200\n900,99.50,1200\n1500,1350,\n",
        "h \\ w,800,1200\n900,99.50,1200\n1500,1350\n",
        "H/B;800 mm;1.200 mm\r\n900 mm;99,50 €;1.200,00 €\r\n1.500 mm;1.350 €;-\r\n",
        ";800;1.200\n900;99,50;1.200\n1.500;1.350;n/a\n".encode("utf-16"),
        ',"800","1,200"\n900,$99.50,"$1,200"\n"1,500","$1,350",N/A\n',
        "\tup to 800\t801-1200\n≤ 900\t99.5\t1200\nbis 1500\t1350\t\u2013\n",
        ",1200,800\n1500,x,1350\n900,1200,99.5\n",
        "Prices 2031,,\nValid from May,,\n\n,,Width\n,,800,1200\nHeight,900,99.5,1200\n"
        ",1500,1350,\n\nPlus 19% tax\n",
        ",800,1200\n900,99.5,1200\n1500,1350,\n2000,,\n",
        "width,height,price\n800,900,99.5\n1200,900,1200\n800,1500,1350\n",
        "800;900;99,5\n1200;900;1200\n1200;1500;-\n800;1500;1350\n800;900;99,50\n",
        "Windows\n\nB;H;EUR\n1.200 mm;1.500 mm;\n800 mm;900 mm;99,50\n1.200 mm;900 mm;1200\n"
        "800 mm;1.500 mm;1350\n",
        "No.,Price,Height (mm),Width (mm)\n1,99.5,900,800\n2,1200,900,1200\n3,1350,1500,800\n",
        "x,y,amount,note\n800,900,99.5,checked\n1200,900,1200,\n800,1500,1350,new\n",
        workbook(ROWS),
        workbook([["Notes"]], [["Price list"], [], *([None, *row] for row in ROWS)]),
        workbook(ROWS, number_format="#,##0"),
    ],
    ids=range(17),
)
def test_a_grid_reads_as_people_save_it(sheet):
    assert priced(read(MODEL, files={"grid": sheet})) == PRICES


@pytest.mark.parametrize(
    ("declared", "fitting"), [("{900, 1100, 1300}", "900 1100"), ("{0.9, 1.1, 1.3}", "0.9 1.1")]
)
def test_headings_that_are_all_ambiguous_go_by_the_measure(declared, fitting):
    source = f'variable {declared} x; cost c; amount grid("g", x, 1);'
    assert products(read(source, files={"g": ";1.000;1.200\n1;5;6\n"})) == {
        (value,) for value in fitting.split()
    }


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        ("size,price\nsmall,5\n", "grid: this is no grid: a grid is a matrix"),
        ("h,800,1200,1600,2000\n", "the grid has a header but no rows"),
        ("no,x,y,amount\n1,800,900,5\n2,900,900,6\n", "grid:2: cannot tell which columns"),
        ("price,x,y\n5,800,900\n", "grid:2: cannot tell which columns are which"),
        ("x,y,price\n800,900,5\n900,900,6,50\n", "grid:3:4: '50' is in a column without a heading"),
        (",800,1200\n900,-,-\n", "the grid has no amounts"),
        (",800,1200\n900,5,ask\n", "grid:2:3: expected a number, found 'ask'; where there is no"),
        (",800,1200\n900,5,#REF!\n", "grid:2:3: '#REF!' is a spreadsheet's error"),
        (",800,1200\n900,5,6\ntall,7,8\n", "grid:3:1: a grid's heading is the greatest number"),
        (",800,1200\n900,5,6\n1500,ask,ask\n", "grid:3:2: expected a number, found 'ask'"),
        (",800,1200\n900,5,6,7\n", "grid:2:4: '7' is in a column without a heading"),
        (",800,800\n900,5,6\n", "grid:2:3: the grid has two different cells for 800 by 900"),
        (",800,1200\n900,5 €,$6\n", "grid:2:3: this is in $ but other amounts are in €"),
        (",80 cm,120 cm\n900,5,6\n", "these headings are in cm, but 'width' is in mm"),
        (",800 mm,1.2 m\n900,5,6\n", "these headings mix m and mm"),
        (",800,1200\n900,5,6\n\n,1600,2000\n900,7,8\n", "grid:4:1: a grid's heading"),
    ],
)
def test_mistakes(sheet, message):
    assert message in refusal(MODEL, files={"grid": sheet})


def test_a_single_column_is_a_matrix_and_a_number_below_it_is_warned_of(caplog):
    model = read(MODEL, files={"grid": ";800\n900;5\n1500;6\nSurcharge;15\n"})
    assert priced(model) == {("800", "1"): (5,), ("800", "1500"): (6,)}
    assert "grid:4: this row is below the grid" in caplog.text


def test_swapped_columns_are_warned_of(caplog):
    read(MODEL, files={"grid": "Height (mm),Width (mm),Price\n900,800,5\n"})
    assert "grid:1: the first column is looked up by width and the second by height" in caplog.text


def test_a_sparse_list_cannot_ask_for_a_huge_grid():
    sheet = "".join(f"{n},{n},5\n" for n in range(600))
    assert "250,000 cells in a grid" in refusal(MODEL, files={"grid": sheet}, error=LimitError)


def test_a_missing_cell_is_explained_to_the_buyer():
    (rule,) = read(MODEL, files={"grid": ",800,1200\n900,5,6\n"}).rules
    assert rule.message == "No price is listed for this width and height."


def test_a_grid_can_be_written_out():
    written = 'grid "grid" { (800, 1200), 900: (99.5, 1200), 1500: (1350, -) };'
    assert priced(read(MODEL + written)) == PRICES
    assert "needs 2 cells" in refusal(MODEL + written.replace(", -", ""))


def test_grids_of_one_name_in_two_folders_stay_apart_when_converted():
    files = {"grid": ",800,1200\n900,5,6\n", "more/grid": ",800,1200\n900,50,70\n"}
    files["more/a.cp"] = 'cost price; amount grid("grid", width, height);'
    model = read(MODEL + 'include "more/a.cp";', files=files)
    assert set(priced(model).values()) == {(55,), (76,)}
    assert meaning(read(write_cp(model))) == meaning(model)


JSON = """{"variables": [{"name": "x", "range": [1, 2]}],
           "costs": [{"name": "c", "amounts": [{"formula": "grid(\\"%s\\", x, x)"}]}]}"""


@pytest.mark.parametrize("source", ['variable [1..2] x; cost c; amount grid("%s", x, x);', JSON])
def test_a_grid_travels_with_its_model_and_nothing_else_is_reached(source, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "g.csv").write_text(",1,2\n1,5,6\n")
    (tmp_path / "model").write_text(source % "g.csv")
    assert priced(read_source(collect_source("model"))) == {("1",): (5,)}
    assert "there is no file 'g.csv' with the model" in refusal(source % "g.csv")
    for outside in (tmp_path / "g.csv", "../g.csv"):
        assert "is outside the model's folder" in refusal(source % outside)
