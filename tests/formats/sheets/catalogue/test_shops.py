"""The product exports of Shopify and WooCommerce."""

import pytest

from pickwise.errors import LimitError
from pickwise.formats.sheets.catalogue.shopify import read_shopify
from pickwise.formats.sheets.catalogue.woocommerce import read_woocommerce
from pickwise.formats.sheets.sheets import read_sheet
from tests.formats.support import priced, read, refusal

SHOPIFY = """\
Handle,Title,Body (HTML),Published,Option1 Name,Option1 Value,Option2 Name,Option2 Value,\
Variant SKU,Variant Grams,Variant Price,Variant Compare At Price,Image Src,Status
tee,Tee,"<p style=""a: b;"">Soft;
light;
cool;</p>",TRUE,Size,L,Colour,Sand,'0012,200,24.00,30.00,a.jpg,active
tee,,,,,S,,Sand,T-S,150,18.00,,,
tee,,,,,,,,,,,,b.jpg,
cap,Cap,,TRUE,colour,Navy,,,C-N,80,15.00,,,active
cap-2,Cap,,TRUE,Title,Default Title,,,C-2,90,9.50,,,active
old,Old hat,,TRUE,Size,M,,,O-M,90,5.00,,,archived
old,,,,,XL,,,O-X,90,5.00,,,
tee,,,,,M,,Navy,T-M,170,18.00,,,
"""
SHOPIFY_PRODUCTS = {
    ("Tee", "L", "Sand"): (24,),
    ("Tee", "S", "Sand"): (18,),
    ("Tee", "M", "Navy"): (18,),
    ("Cap (cap)", "(none)", "Navy"): (15,),
    ("Cap (cap-2)", "(none)", "(none)"): (9.5,),
}
WOOCOMMERCE = """\
ID,Type,SKU,Name,Published,Date sale price ends,Sale price,Regular price,Parent,Position,\
Attribute 1 name,Attribute 1 value(s),Attribute 2 name,Attribute 2 value(s)
11,variation,AP-R,Apron - Red,1,,,22,id:10,2,Colour,red,Length,
10,variable,,Apron,1,,,,,0,Colour,"Red, Grey",Length,"0\\,5 m, 1 m"
12,"variation, virtual",AP-RL,"Apron - Red, 1 m",1,,,26,id:10,1,Length,1 m,Colour,Red
13,variation,AP-G,Apron - Grey,0,,,20,id:10,3,Colour,Grey,Length,
20,variable,BAG,Bag,1,,,,,0,Colour,"Red, Grey",Cloth,"Linen, Hemp"
21,variation,,Bag,1,,7,8,BAG,1,Colour,,,
30,simple,MI,Mitt,1,2031-03-07,5,9,,0,Colour,Grey,,
31,simple,NP,Napkin,1,,,,,0,,,,
32,simple,DR,Draft,'-1,,,3,,0,,,,
33,grouped,SET,Set,1,,,,,0,,,,
"""


@pytest.mark.parametrize(
    "renamed",
    [{}, {"Handle": "URL handle", "Variant ": "", " Name": " name", " Value": " value"}],
    ids=["older", "newer"],
)
def test_a_shopify_export(renamed, caplog):
    sheet = SHOPIFY
    for old, new in renamed.items():
        sheet = sheet.replace(old, new)
    model = read(sheet, "products_export.csv")
    assert [v.name for v in model.variables] == ["product", "Size", "Colour"]
    assert model.variables[1].values == ("S", "M", "L", "(none)")
    assert ([cost.name for cost in model.costs], priced(model)) == (["price"], SHOPIFY_PRODUCTS)
    assert caplog.messages == [
        "products_export.csv:9: 'Old hat' is not published, and is passed over"
    ]


@pytest.mark.parametrize(
    ("columns", "costs"),
    [
        (["price"], ["price"]),
        (["Variant Price"], ["Variant Price"]),
        (["Variant Grams"], ["price", "Variant Grams"]),
    ],
)
def test_an_export_takes_cost_columns(columns, costs):
    model = read(SHOPIFY, "m.csv", cost_columns=columns)
    assert [cost.name for cost in model.costs] == costs
    assert priced(model)["Tee", "S", "Sand"] == (18, 150)[: len(costs)]


def test_a_woocommerce_export(caplog):
    model = read(WOOCOMMERCE, "m.csv")
    assert [v.name for v in model.variables] == ["product", "Colour", "Length", "Cloth"]
    assert priced(model) == {
        ("Apron", "Red", "0,5 m", "(none)"): (22,),
        ("Apron", "Red", "1 m", "(none)"): (26,),
        ("Bag", "Red", "(none)", "Linen, Hemp"): (7,),
        ("Bag", "Grey", "(none)", "Linen, Hemp"): (7,),
        ("Mitt", "Grey", "(none)", "(none)"): (9,),
    }
    assert sorted(int(message.split(":")[1]) for message in caplog.messages) == [2, 5, 7, 8, 9, 10]


def test_each_variant_has_its_sku():
    def skus(reader, text):
        return [v.sku for v in reader(read_sheet(text.encode(), "m.csv", None)).variants]

    assert skus(read_shopify, SHOPIFY) == ["0012", "T-S", "C-N", "C-2", "T-M"]
    assert skus(read_woocommerce, WOOCOMMERCE) == ["AP-RL", "AP-R", "BAG", "BAG", "MI"]


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        (SHOPIFY.replace("150,18.00", "150,"), "m.csv:5:11: this product has no 'price'"),
        (SHOPIFY.replace("active", "draft"), "no product that is for sale"),
        (SHOPIFY.replace("Size,L", ",L"), "m.csv:2: this option value has no option name"),
        (WOOCOMMERCE.replace("8,BAG", "8,BOX"), "m.csv:7: the parent 'BOX' of this variation"),
    ],
    ids=["price", "drafts", "option", "parent"],
)
def test_mistakes_in_an_export(sheet, message):
    assert message in refusal(sheet, "m.csv")


@pytest.mark.parametrize(
    "sheet", ["Title,Handle,Price\nDoor,brass,90", "SKU,Type,Name,Regular price\nA1,mug,Cobalt,9"]
)
def test_a_catalogue_with_a_shops_headings_stays_plain(sheet):
    assert [v.name for v in read(sheet, "m.csv").variables] == sheet.split("\n")[0].split(",")


def test_any_value_cannot_expand_past_the_limit():
    values = ", ".join(map(str, range(300)))
    header = "".join(f",Attribute {n} name,Attribute {n} value(s)" for n in (1, 2, 3))
    parent = "".join(f',{name},"{values}"' for name in "abc")
    rows = f"variable,P,P,,{parent}\nvariation,,P,1,P,a,,b,,c,"
    sheet = f"Type,SKU,Name,Regular price,Parent{header}\n{rows}"
    assert "cells in a sheet" in refusal(sheet, "m.csv", error=LimitError)
