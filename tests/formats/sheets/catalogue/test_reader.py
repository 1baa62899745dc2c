"""Catalogues, from their rows to a model."""

from decimal import Decimal

import pytest

from pickwise.errors import LimitError
from pickwise.formats.files import limits
from tests.formats import samples
from tests.formats.support import meaning, priced, products, read, refusal, workbook

SHIRT = "variable {red, blue} colour; [1..2] size; bool gift;"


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
        "Café crème;0.2;1;FALSE;2,50 €\nLatte, large;0.45;2;TRUE;3,90 €\n\n"
        "Espresso;0.03;1;FALSE;1.200 €\n",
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


def test_a_sparse_last_row_among_sparse_rows_is_a_product():
    assert len(products(read("name,a,b,c\np,x,,\nq,,y,z\nr,,,\n", "model.csv"))) == 3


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


def test_a_column_with_too_many_values_is_refused_before_the_rest_is_read(monkeypatch):
    monkeypatch.setattr(limits, "DOMAIN", limits.Limit(100, "values"))
    rows = "".join(f"{n % 100},{n}\n" for n in range(2000))
    assert read(f"code,price\n{rows}", cost_columns=["price"]).variables[0].values[-1] == "99"
    message = refusal(f'code,price\n{rows}"never closed', error=LimitError)
    assert message == "model:1:2: this passes the limit of 100 values"
