"""A catalogue as a search page."""

import pytest

import pickwise
from tests.formats.support import read
from tests.support.signs import LAPTOPS, SIGN


@pytest.fixture(scope="module")
def laptops():
    return pickwise.compile_model(read(LAPTOPS, "laptops.csv", cost_columns=["Price"]))


def names(session, *order, **options):
    return [each["name"] for each in session.products(*order, **options)["products"]]


def test_products_are_named_sorted_and_paged(laptops):
    session = laptops.session()
    assert names(session) == ["Acme Air", "Acme Pro", "Bolt Flash", "Bolt Flash Max", "Core One"]
    assert names(session, "price", offset=1, limit=2) == ["Acme Air", "Core One"]
    assert names(session, "RAM", descending=True, limit=1) == ["Bolt Flash Max"]
    assert names(session, "Inches", descending=True)[-2:] == ["Acme Air", "Bolt Flash Max"]
    with pytest.raises(pickwise.InputError, match="no variable 'weight'"):
        session.products("weight")


def test_a_facet_counts_without_its_own_demands(laptops):
    session = laptops.session()
    session.set("Brand", "Core")
    session.keep("Brand", ["Acme", "Bolt"])
    session.narrow("RAM", max=16)
    session.bound("Price", min=800)
    page = session.products()
    assert (page["total"], names(session)) == (2, ["Acme Air", "Acme Pro"])
    assert page["counts"]["Brand"] == {"Acme": 2, "Core": 1}
    assert page["counts"]["RAM"] == {"8": 1, "16": 1, "32": 1}
    assert page["counts"]["Inches"] == {"13.3": 1, "15.6": 1}
    with pytest.raises(pickwise.ConflictError) as refusal:
        session.keep("Brand", ["Bolt"])
    session.apply(refusal.value.repairs[0])
    assert session.domains()["Brand"] == ["Bolt"]


def test_the_sku_is_the_material(laptops):
    bill = laptops.session({"choices": {"Model": "Flash"}}).bill()
    assert bill.materials == [{"code": "B-1", "label": "", "quantity": 1, "unit": ""}]
    assert bill.lines == {"Price": [{"label": "Price", "amount": 700.5}]}
    assert laptops.session({"choices": {"Brand": "Core"}}).bill().materials == []


def test_only_a_catalogue_lists_its_products():
    with pytest.raises(pickwise.UnsupportedError, match="only a catalogue"):
        pickwise.search_product(read(SIGN, "sign.cp"), isolated=False).session().products()
