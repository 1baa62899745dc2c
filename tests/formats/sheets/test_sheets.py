"""Cost sheets, catalogues, and the numbers in them."""

from decimal import Decimal

import pytest

from pickwise.errors import LimitError
from tests.formats import samples
from tests.formats.support import meaning, priced, products, read, refusal, workbook

SHIRT = "variable {red, blue} colour; [1..2] size; bool gift;"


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


def test_a_catalogue():
    model = read(samples.CATALOGUE, cost_columns=["price"])
    assert [(v.name, v.kind) for v in model.variables] == [
        ("drink", "enumeration"),
        ("litres", "enumeration"),
        ("shots", "integer"),
        ("decaf", "boolean"),
    ]
    assert priced(model) == {
        ("Café crème", "0.2", "1", "false"): (2.5,),
        ("Latte, large", "0.45", "2", "true"): (Decimal("3.9"),),
        ("Espresso", "0.03", "1", "false"): (1200,),
    }


@pytest.mark.parametrize(
    "sheet",
    [
        "Our drinks;;;;\nAs of May;2031;;;\n;;;;\ndrink;litres;shots;decaf;price\n"
        "Café crème;0,20;1,0;FALSE;2,50 €\nLatte, large;0,45;2,0;TRUE;3,90 €\n\n"
        "Espresso;0,03;1,0;FALSE;1.200 €\n",
        " drink \tlitres\t\tshots\tdecaf\tPRICE\nCafé crème\t0.2\t\t1\tFalse\t2.5\n"
        '"Latte, large" \t'
        "0.45\t\t2\tTrue\t3.9\nEspresso\t0.03\t\t1\tFalse\t1,200\n",
        workbook(
            [
                ["Our drinks"],
                ["drink", "litres", "shots", "decaf", "price"],
                ["Café crème", 0.2, 1, False, 2.5],
                ["Latte, large", 0.45, 2.0, True, 1.3 * 3],
                ["Espresso", 0.03, 1, False, 1200],
            ]
        ),
    ],
    ids=["german", "untidy", "xlsx"],
)
@pytest.mark.parametrize("cost_columns", [["price"], ["litres", "price"]])
def test_catalogues_as_people_save_them(sheet, cost_columns):
    clean = read(samples.CATALOGUE, cost_columns=cost_columns)
    assert meaning(read(sheet, cost_columns=cost_columns)) == meaning(clean)


def test_an_endless_fraction_counts_as_its_cell_shows_it():
    rows = [["item", "price"], ["a", 1000 / 1.19], ["b", 1200.125]]
    model = read(workbook(rows, number_format="#,##0.00\\ [$€-407]"), cost_columns=["price"])
    assert priced(model) == {("a",): (Decimal("840.34"),), ("b",): (1200.125,)}


def test_the_header_is_found_below_titles_and_beside_row_numbers():
    model = read("Stock,,\n,size,colour\n0,s,red\n1,l,red\n")
    assert [v.name for v in model.variables] == ["column 1", "size", "colour"]


@pytest.mark.parametrize("header", [",,c,d,e", "a,,,d,e", ",,,d,e"])
def test_a_header_with_gaps_is_not_taken_for_a_title(header):
    assert len(products(read(f"{header}\np,q,r,s,t\nu,v,w,x,y\n"))) == 2


def test_a_sparse_last_row_among_sparse_rows_is_a_product():
    assert len(products(read("name,a,b,c\np,x,,\nq,,y,z\nr,,,\n", "model.csv"))) == 3


def test_a_merged_cell_speaks_for_each_of_its_rows():
    rows = [["Offers"], [], ["make", "type", "price"], ["A", "x", 5], [None, "y"], ["B", "z", 7]]
    model = read(workbook(rows, merged=["A1:C2", "A4:A5", "C4:C5"]), cost_columns=["price"])
    assert priced(model) == {("A", "x"): (5,), ("A", "y"): (5,), ("B", "z"): (7,)}


def test_a_code_keeps_the_zeros_that_its_cell_shows():
    model = read(workbook([["zip"], [1067], [20095]], number_format="00000"))
    assert model.variables[0].values == ("01067", "20095")


def test_an_endless_cell_is_refused_as_that():
    message = refusal("a,b\nx,y\nx," + "y" * 200_000, error=LimitError)
    assert "model:3: this passes the limit of 131,072 characters in a cell" in message


def test_repeated_rows_are_one_product_but_another_price_is_another():
    model = read("type,price\na,1\na,1.0\na,2\nb,1", cost_columns=["price"])
    assert [v.name for v in model.variables] == ["type", "offer"]
    assert priced(model) == {("a", "1"): (1,), ("a", "2"): (2,), ("b", "1"): (1,)}


def test_catalogue_values_are_sorted_and_stay_apart():
    model = read('ram,zip,version,screen\n16GB,007,1.1,"15"" wide"\n8GB,7,1.10,\n8GB,7,2,x')
    assert [v.values for v in model.variables] == [
        ("8GB", "16GB"),
        ("007", "7"),
        ("1.1", "1.10", "2"),
        ('15" wide', "x", "(none)"),
    ]
    assert len(products(model)) == 3


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        ("name,prize\na,1", "there is no column 'price'; did you mean 'prize'?"),
        ("name,price\na,1\nb,", "3:2: this product has no 'price'"),
        ("name,price\na,ask us", "2:2: in the column 'price': expected a number"),
        ("name,name,price\na,b,1", "two columns are headed 'name'"),
        ("name,size,price\na,1\nb,2,3", "model:2: this row has fewer cells than the header"),
        ("name,price\na,1\nTotal,1", "model:3: this looks like a total or a note"),
        ("name,price\na,1\n,1\nb,2", "model:3: this looks like a total or a note"),
        ("name,b,c,price\na,b,c,1\nAll net,,,", "model:3: this looks like a total or a note"),
        ("name,price\n", "no product below its header"),
        (SHIRT, "only a catalogue has cost columns"),
        (workbook([["a", "price"], [1, 2]], [["b", "price"]]), "several worksheets hold a table"),
        (workbook([["a", "price"], [1, "=1+1"]]), "the formula in cell B2 has no stored result"),
        (workbook([["a", "price"]])[:-99], "not a readable xlsx workbook"),
        (b"\xd0\xcf\x11\xe0", "old or password-protected Excel file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "workbook",
)
def test_mistakes_in_a_catalogue(sheet, message):
    assert message in refusal(sheet, cost_columns=["price"])
