"""A catalogue as a search page."""

import pytest
from playwright.sync_api import expect

import pickwise
from tests.browser.harness.axe import serious_violations
from tests.browser.harness.buyer import PHONE

pytestmark = pytest.mark.browser

BRANDS = ("Acme", "Bolt", "Core")
# Each is dearer and lighter than the one before, so all lie on the frontier.
ROWS = [
    (BRANDS[n % 3], f"M{n}", 100 + n, f"{10 + n // 2} l", 500 + 10 * n, 3000 - n) for n in range(45)
]


@pytest.fixture(scope="module")
def coolers(server, tmp_path_factory):
    path = tmp_path_factory.mktemp("coolers") / "coolers.csv"
    lines = ["Brand,Model,Watts,Volume,price,grams", *(",".join(map(str, row)) for row in ROWS)]
    path.write_text("\n".join(lines))
    model = pickwise.read_model(path, cost_columns=["price", "grams"])
    pickwise.compile_model(model).save(path.with_suffix(".pkw"))
    server.upload("coolers", path.with_suffix(".pkw"))
    return "coolers"


def expect_listed(buyer, rows):
    names = [f"{brand} {model}" for brand, model, *_ in rows]
    expect(buyer.settle().page.locator(".result h3")).to_have_text(names)


def test_products_are_filtered_sorted_paged_and_picked(visit, coolers):
    buyer = visit(coolers)
    page = buyer.page
    expect(page.get_by_role("heading", name="45 products")).to_be_visible()
    expect_listed(buyer, ROWS[:20])
    buyer.press("Next page")
    expect_listed(buyer, ROWS[20:40])

    buyer.option("Brand", "Acme").click()
    buyer.settle().option("Brand", "Core").click()
    left = [row for row in ROWS if row[0] != "Bolt"]
    expect_listed(buyer, left[:20])
    page.get_by_role("textbox", name="Watts from").fill("130")
    page.keyboard.press("Enter")
    buyer.settle().page.get_by_role("combobox", name="Volume to").select_option(label="30 l")
    page.get_by_role("combobox", name="Sort by").select_option(label="Price, descending")
    left = [row for row in reversed(left) if 130 <= row[2] <= 141]
    expect_listed(buyer, left)
    expect(buyer.option("Brand", "Bolt")).to_have_text("Bolt 4")

    buyer.frontier.focus()
    expect(page.locator(".frontier > p")).to_contain_text("Acme M30")

    for name, price in (("Core M41", "910"), ("Acme M30", "800")):
        buyer.press_for("Choose", name)
        expect_listed(buyer, left)
        expect(buyer.total("price")).to_have_text(price)
    expect(page.get_by_role("button", name="Confirm")).to_be_visible()
    buyer.option("Brand", "Acme").click()
    expect_listed(buyer, [row for row in left if row[0] == "Core"])
    expect(page.locator(".picked")).to_have_count(0)


@pytest.mark.slow
@pytest.mark.parametrize("options", [{"color_scheme": "dark"}, PHONE], ids=["dark", "phone"])
def test_axe_finds_nothing_serious_in_a_catalogue(visit, coolers, options):
    buyer = visit(coolers, "#not.Brand=Bolt", **options)
    buyer.press_for("Choose", "Acme M0")
    if options is PHONE:
        buyer.press("Filters")
    assert serious_violations(buyer.settle().page) == []
    assert buyer.page.evaluate("document.documentElement.scrollWidth <= innerWidth")
