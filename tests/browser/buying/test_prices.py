"""Every amount on the page is one that the buyer can have."""

import pytest
from playwright.sync_api import expect

from tests.browser.harness.models import CRATE

pytestmark = pytest.mark.browser

# Four tents are left: solo in nylon (150), in carbon (220) or in both (270), and duo in both (310).
LIGHT = "#max.weight=2700"


def test_two_budgets_that_leave_one_car_show_its_price(visit):
    buyer = visit("car", "#max.price=42180&max.co2=30")
    expect(buyer.summary).to_contain_text("Everything is decided")
    expect(buyer.figure("price")).to_have_text("Price €42,180")
    buyer.press("Confirm")
    expect(buyer.dialog.locator(".totals dd").first).to_have_text("€42,180")


def test_totals_options_swaps_and_repairs_keep_to_the_budgets(visit, tent):
    buyer = visit(tent, LIGHT)
    expect(buyer.figure("price")).to_have_text("Price from €150 within your budgets")
    expect(buyer.notices).to_contain_text("Price from €150")
    expect(buyer.option("size", "duo")).to_contain_text("+ €160")
    expect(buyer.option("fabric", "canvas")).to_contain_text("+ €70")
    expect(buyer.option("fabric", "nylon")).to_contain_text("± €0")

    buyer.choose("size", "solo")
    expect(buyer.option("size", "duo")).to_contain_text("+ €160")
    buyer.option("size", "family").click()
    expect(buyer.dialog.locator(".repair .price").first).to_have_text("from €210 + €60")
    buyer.press("Close")
    buyer.choose("size", "duo")
    expect(buyer.figure("price")).to_have_text("Price €310")


def test_a_lower_bound_raises_the_lowest_total(visit, tent):
    expect(visit(tent, "#min.price=200").total("price")).to_have_text("€210")


def test_a_slider_starts_at_what_the_other_budgets_allow(visit, tent):
    buyer = visit(tent, LIGHT)
    buyer.page.get_by_role("slider", name="Price budget").press("Home")
    expect(buyer.figure("weight")).to_have_text("Weight 2,600 g")
    assert "max.price=150" in buyer.address()


def test_the_review_and_the_quote_keep_to_the_budgets(visit, tent):
    buyer = visit(tent, LIGHT)
    buyer.press("Save and share")
    expect(buyer.dialog.locator(".totals dd")).to_have_text(["from €150", "from 1,600 g"])
    buyer.page.evaluate("dispatchEvent(new Event('beforeprint'))")
    expect(buyer.page.locator(".quote .totals dd")).to_have_text(["from €150", "from 1,600 g"])


def test_a_total_that_is_only_a_lower_bound_says_so(wired):
    buyer, wire = wired
    wire.holds = lambda frame: frame["type"] == "lowest"
    buyer.set_budget("Weight", 2700)
    wire.release(exact=False)
    expect(buyer.figure("price")).to_have_text("Price at least €150 Approximate")
    expect(buyer.option("size", "duo")).to_contain_text("≈ + €160")
    buyer.press("Save and share")
    expect(buyer.dialog).to_contain_text("at least €150")


def test_totals_that_met_a_limit_are_not_those_of_the_step_before(wired):
    buyer, wire = wired
    buyer.set_budget("Weight", 2700)
    wire.holds = lambda frame: frame["type"] in ("lowest", "done")
    buyer.option("fabric", "canvas").click()
    expect(buyer.figure("price")).to_contain_class("pending")
    done = wire.wait_for("done")
    wire.send(done | {"incomplete": [{"layer": "lowest", "code": "limit", "message": "too slow"}]})
    expect(buyer.figure("price")).to_have_text("Price at least €100 Approximate")


def test_an_open_hidden_variable_is_not_called_decided(visit, publish):
    buyer = visit(publish("crate", CRATE), "#set.lid=true&set.wood=pine&set.handles=1")
    expect(buyer.figure("price")).to_have_text("Price from €20 up to €50")
    expect(buyer.summary).to_contain_text("Details that are not shown here are still open")
    expect(buyer.summary).not_to_contain_text("Everything is decided")
    buyer.press("Confirm")
    expect(buyer.dialog.locator(".totals dd").first).to_have_text("€20")
    expect(buyer.dialog).to_contain_text("filled in for the lowest price")
    buyer.press("Close")

    buyer.set_budget("Price", 30)
    expect(buyer.summary).to_contain_text("Everything is decided")
    expect(buyer.figure("price")).to_have_text("Price €20")
