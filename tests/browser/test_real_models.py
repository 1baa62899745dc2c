import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def test_clicking_through_to_a_whole_megane(real_models, server, visit):
    renault = real_models / "renault"
    server.upload("megane", renault / "megane.xml", costs=[renault / "megane-costs.csv"])
    buyer = visit("megane")
    expect(buyer.frontier).to_be_visible()
    undecided = ".question:not(:has([data-status=chosen]), :has([data-status=follows]))"
    offered = buyer.page.locator(f"{undecided} [data-status=available]")
    while offered.count():
        names = ("data-variable", "data-value")
        buyer.choose(*(offered.first.get_attribute(name) for name in names))
    numbers = buyer.page.locator('[data-number]:is(:not([data-value]), [data-value=""])')
    while numbers.count():
        numbers.first.get_by_role("slider").press("End")
        buyer.settle()
    buyer.expect_count(1)
    expect(buyer.summary).to_contain_text("Everything is decided")
