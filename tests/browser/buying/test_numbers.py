"""Typing and dragging a number, and what the page shows along it."""

import random
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.harness.axe import serious_violations
from tests.browser.harness.buyer import PHONE, Buyer
from tests.browser.harness.wire import Wire

pytestmark = pytest.mark.browser

SKETCH = "data:image/svg+xml,%3Csvg xmlns='http://www.w3.org/2000/svg'/%3E"
BANNER = f"""\
product "Banner" image "{SKETCH}";
variable
  [500..3000 step 5] width "Width" unit "mm" image "{SKETCH}";
  [0.50..2.00 step 0.05] height "Height" unit "m" image "{SKETCH}";
  {{ vinyl (rate: 20) "Vinyl", mesh (rate: 30) "Mesh" }} cloth "Cloth";
  [0..100] eyelets "Eyelets";
define
  area "Area" unit "m²" decimals 2 = width / 1000.0 * height;
rule
  "Mesh comes 2,400 mm wide.": cloth == mesh => width <= 2400;
  "The seam would show.": width <= 1500 || width >= 1600;
  eyelets == 2 + width / 500;
cost price unit "EUR" decimals 2;
  amount cloth.rate * area;
"""


@pytest.fixture(scope="module")
def banner(publish):
    return publish("banner", BANNER)


def test_typing_updates_everything_and_is_one_step(visit, banner):
    buyer = visit(banner, "#set.cloth=vinyl")
    buyer.type("height", "1,2").press("Enter")
    buyer.type("width", "1000")
    expect(buyer.total("price")).to_have_text("€24.00")
    field = buyer.type("width", "2,000 mm")
    expect(buyer.total("price")).to_have_text("€48.00")
    expect(buyer.page.locator("[data-quantity=area] dd")).to_have_text("2.40 m²")
    expect(buyer.number("eyelets")).to_contain_text("Follows from your other choices")
    expect(buyer.number("eyelets").get_by_role("textbox")).to_have_value("6")
    picture = buyer.summary.locator(".stage img").bounding_box()
    assert picture["width"] / picture["height"] == pytest.approx(2 / 1.2, rel=0.01)
    assert buyer.address().endswith("set.width=2000&set.height=1.20&set.cloth=vinyl")

    buyer.press("Save and share")
    expect(buyer.dialog.locator(".product td")).to_have_text(
        ["2,000 mm", "1.20 m", "Vinyl", "6", "2.40 m²"]
    )
    with buyer.page.expect_download() as download:
        buyer.press("CSV")
    sheet = Path(download.value.path()).read_text(encoding="utf-8-sig")
    assert "chosen,width,Width,2000,mm," in sheet and "quantity,area,Area,2.40,m²," in sheet
    buyer.page.keyboard.press("Escape")

    buyer.press("Undo")
    expect(field).to_have_value("")
    buyer.expect_number("height", "1.20")
    buyer.number("height").get_by_role("textbox").clear()
    buyer.page.keyboard.press("Enter")
    expect(buyer.page.locator("[data-quantity=area] dd")).to_have_text("still open")


def test_a_refused_number_keeps_the_last_and_offers_the_nearest(visit, banner):
    buyer = visit(banner, "#set.width=800")
    verdict = buyer.number("width").get_by_role("status")
    field = buyer.type("width", "15")
    expect(verdict).to_have_text("")
    for text, words in (
        ("15", "The least is 500 mm"),
        ("30005", "The most is 3,000 mm"),
        ("1202", "between two steps. It stays 800 mm. Use 1,200 mm Use 1,205 mm"),
        ("wide", "Type a number"),
        ("1550", "not available. It stays 800 mm. Use 1,500 mm Use 1,600 mm"),
    ):
        buyer.type("width", text).press("Enter")
        expect(verdict).to_contain_text(words)
        buyer.expect_number("width", "800")
    expect(field).to_have_attribute("aria-invalid", "true")
    expect(buyer.page.get_by_role("button", name="Undo")).to_be_disabled()
    assert serious_violations(buyer.page) == []
    buyer.press("Why not?")
    expect(buyer.dialog).to_contain_text("The seam would show.")
    buyer.dialog.get_by_role("button", name="Use 1,600 mm").click()
    buyer.expect_number("width", "1600")
    expect(field).to_have_attribute("aria-invalid", "false")


def test_the_track_tells_budgets_apart_and_a_repair_moves_a_measure(visit, banner):
    buyer = visit(banner, "#set.height=1.00&max.price=56&from.width=600")
    runs = buyer.number("width").locator(".runs")
    expect(runs).to_have_text(
        "Possible: 600 to 1,500 mm, 1,600 to 2,800 mm. Over budget: 2,805 to 3,000 mm. "
        "You asked for at least 600 mm."
    )
    expect(buyer.number("width").locator(".prices g")).to_have_count(3)
    buyer.type("width", "2900").press("Enter")
    buyer.press("Why not?")
    expect(buyer.dialog.locator(".causes").first).to_contain_text("Price at most €56.00")
    buyer.press("Change Height to 0.95 m", exact=False)
    buyer.expect_number("width", "2900")
    buyer.expect_number("height", "0.95")
    buyer.page.get_by_role("group", name="Width").get_by_role("button", name="Clear").click()
    assert "width" not in buyer.settle().address()
    buyer.choose("cloth", "mesh")
    expect(buyer.notices).to_contain_text("Now limited: Width: 500 to 1,500 mm, 1,600 to 1,965 mm")


def test_the_slider_stops_only_where_the_number_fits(visit, banner):
    buyer = visit(banner, "#set.width=1500&set.cloth=mesh")
    slider = buyer.page.get_by_role("slider", name="Width")
    for key, value in (("ArrowRight", "1600"), ("End", "2400"), ("Home", "500")):
        slider.press(key)
        buyer.expect_number("width", value)
    expect(slider).to_have_attribute("aria-valuetext", "500\u00a0mm")
    buyer.number("width").get_by_role("textbox").press("ArrowUp")
    buyer.expect_number("width", "505")

    rail, mouse = buyer.number("width").locator(".rail").bounding_box(), buyer.page.mouse
    mouse.move(rail["x"], rail["y"] + 3)
    mouse.down()
    for share, value in ((0.2, "1000"), (0.95, "2400")):
        mouse.move(rail["x"] + share * rail["width"], rail["y"] + 3, steps=4)
        buyer.expect_number("width", value)
    mouse.up()
    expect(buyer.number("width").locator(".caption")).to_contain_text("not available")
    buyer.settle().press("Undo")
    buyer.expect_number("width", "505")


def test_while_the_track_is_old_the_server_judges(server, banner, new_page):
    wire = Wire(page := new_page())
    buyer = Buyer(page).go(f"{server.url}/?model={banner}#set.width=800")
    wire.holds = lambda frame: (
        frame["type"] == "curve" or frame["id"] in {f["id"] for f in wire.held}
    )
    buyer.option("cloth", "mesh").click()
    wire.wait_for("curve")
    buyer.number("width").get_by_role("textbox").fill("2500")
    expect(buyer.number("width").get_by_role("status")).to_contain_text("2,500 mm is not available")
    wire.release()
    expect(buyer.settle().number("width")).to_contain_text("Use 2,400 mm")
    buyer.expect_number("width", "800")


def test_on_a_german_phone(visit, banner):
    buyer = visit(banner, **PHONE, locale="de-DE")
    buyer.type("width", "1.200")
    buyer.expect_number("width", "1200")
    buyer.type("height", "1.2").blur()
    expect(buyer.number("height").get_by_role("textbox")).to_have_value("1,20")
    buyer.number("height").get_by_role("slider").tap()
    buyer.expect_number("height", "1.25")
    assert buyer.page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert serious_violations(buyer.page) == []
    spellings = {
        "1,200": 1.2, "1.200,5": 1200.5, "1,200.5": 1200.5, "1 200 MM": 1200, "1'200": 1200,
        "0.125": 0.125, ",5": 0.5, "\u22123": -3, "1.000.000": 1e6, "12,": 12,
        "1,2,3": None, "1.2.3": None, "1e3": None, "12 cm": None, "-": None,
    }  # fmt: skip
    read = """async (texts) => {
        const { readNumeral } = await import("/static/shared/numerals.js");
        return texts.map((text) => readNumeral({ unit: "mm" }, text)).map((n) => n && Number(n));
    }"""
    assert buyer.page.evaluate(read, list(spellings)) == list(spellings.values())


def test_runs_agree_with_sets(visit, banner):
    rng, values = random.Random(1), [f"{n / 100:.2f}" for n in range(-50, 50, 5)]
    pairs = [[rng.sample(values, rng.randint(0, 20)) for _ in "ab"] for _ in range(200)]
    subtract = """async (pairs) => {
        const { Runs, Steps } = await import("/static/client/runs.js");
        const range = { min: "-0.50", max: "0.45", step: "0.05" };
        const steps = new Steps({ decimals: 2, range });
        const all = Array.from({ length: steps.size }, (_, rank) => steps.valueAt(rank));
        return pairs
            .map(([a, b]) => Runs.of(steps, a).without(Runs.of(steps, b)))
            .map((left) => [left.size, all.filter((value) => left.has(value)), left.has("-0.051")]);
    }"""
    left = [[value for value in values if value in a and value not in b] for a, b in pairs]
    assert visit(banner).page.evaluate(subtract, pairs) == [[len(x), x, False] for x in left]
