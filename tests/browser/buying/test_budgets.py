import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def test_two_budgets_and_the_frontier(visit, tent):
    buyer = visit(tent)
    for words in ("Price (EUR)", "Weight (g)"):
        expect(buyer.frontier).to_contain_text(words)
    expect(buyer.frontier).to_have_attribute("aria-valuemax", "4")

    buyer.set_budget("Price", 230)
    buyer.expect_status("size", "duo", "available")
    buyer.set_budget("Weight", 2700)
    # A duo meets either budget, but not both.
    buyer.expect_status("size", "duo", "over-budget")
    expect(buyer.frontier).to_contain_text("In budget")

    buyer.frontier.focus()
    expect(buyer.frontier).to_have_attribute(
        "aria-valuetext", "Price €100, Weight 3,000\u00a0g, over budget"
    )
    for key in ("ArrowRight", "ArrowRight", "Enter"):
        buyer.page.keyboard.press(key)
    expect(buyer.dialog.get_by_role("row", name="Poles")).to_contain_text("Carbon")
    buyer.expect_count(16)
    buyer.press("Use this configuration")
    expect(buyer.total("price")).to_have_text("€220")
    expect(buyer.total("weight")).to_have_text("2,000 g")


def test_adopting_a_point_outside_a_budget_lifts_that_budget(visit, tent):
    buyer = visit(tent, "#max.price=200&max.weight=4000")
    box = buyer.frontier.bounding_box()
    buyer.frontier.click(position={"x": box["width"] - 5, "y": box["height"] - 40})
    expect(buyer.dialog).to_contain_text("outside your budget")
    buyer.press("Use this configuration")
    expect(buyer.total("price")).to_have_text("€270")
    assert "max.price" not in buyer.address()
    assert "max.weight=4000" in buyer.address()


def test_a_slider_runs_from_the_lowest_total_to_no_limit(visit, tent):
    buyer = visit(tent)
    slider = buyer.page.get_by_role("slider", name="Price budget")
    slider.press("Home")
    buyer.expect_status("fabric", "nylon", "over-budget")
    expect(slider).to_have_attribute("aria-valuetext", "€100")
    slider.press("End")
    buyer.expect_status("fabric", "nylon", "available")


def test_a_budget_that_nothing_meets_is_refused(visit, tent):
    buyer = visit(tent, "#max.price=200")
    field = buyer.set_budget("Price", 99)
    expect(buyer.notices).to_contain_text("The budget is unchanged")
    expect(field).to_have_value("200")


def test_an_option_over_budget_offers_to_lift_the_budget(visit, tent):
    buyer = visit(tent, "#max.price=200")
    buyer.option("poles", "carbon").click()
    buyer.dialog.get_by_role("button", name="Give up Price at most €200").click()
    expect(buyer.total("price")).to_have_text("€220")


def test_a_product_that_the_budget_decides_is_confirmed_at_its_own_totals(visit, tent):
    buyer = visit(tent, "#max.price=100")
    buyer.press("Confirm")
    expect(buyer.dialog.locator(".totals dd")).to_have_text(["€100", "3,000 g"])
