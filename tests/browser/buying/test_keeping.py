"""Links, saved configurations, exports, quotes and new versions."""

import json
import re

import pytest
from playwright.sync_api import expect

from tests.browser.harness.buyer import Buyer
from tests.browser.harness.models import TENT

pytestmark = pytest.mark.browser


def save(buyer):
    buyer.press("Save and share")
    buyer.press("Save")
    expect(buyer.dialog).to_contain_text("Saved.")
    return buyer.dialog.get_by_label("Link to this configuration").input_value()


def test_reloading_and_sharing_keep_choices_exclusions_and_bounds(visit, tent, new_page):
    buyer = visit(tent)
    buyer.choose("fabric", "nylon")
    buyer.press("Rule out…", exact=False)
    buyer.option("size", "solo").click()
    buyer.set_budget("Price", 280)

    buyer.page.reload()
    for each in (buyer, Buyer(new_page()).go(buyer.address())):
        each.expect_status("fabric", "nylon", "chosen")
        each.expect_status("size", "solo", "excluded")
        each.expect_status("poles", "carbon", "over-budget")


def test_the_address_never_lags_behind_what_is_drawn(visit, tent):
    buyer = visit(tent)
    address_when_drawn = """(option) => new Promise((resolve) => {
        const watch = { attributeFilter: ["data-status"] };
        new MutationObserver(() => resolve(location.hash)).observe(option, watch);
        option.click();
    })"""
    assert buyer.option("size", "duo").evaluate(address_when_drawn) == "#set.size=duo"


def test_the_address_catches_up_after_the_browser_refused_a_change(visit, tent):
    buyer = visit(tent)
    buyer.page.evaluate("""() => {
        history.replaceState = () => {
            delete history.replaceState;
            throw new DOMException("too many changes", "SecurityError");
        };
    }""")
    buyer.choose("size", "duo")
    expect(buyer.page).to_have_url(re.compile("#set.size=duo$"))


def test_a_link_that_no_longer_holds_keeps_what_it_can_and_says_so(visit, tent):
    buyer = visit(tent, "#set.size=family&set.poles=carbon&set.gone=1&set.fabric=nylon")
    expect(buyer.notices).to_contain_text("2 earlier choices could not be kept")
    buyer.expect_status("size", "family", "chosen")
    buyer.expect_status("fabric", "nylon", "chosen")


def test_an_unknown_model_is_named(server, new_page):
    page = new_page()
    page.goto(f"{server.url}/?model=nonesuch")
    expect(page.get_by_role("alert")).to_contain_text("nonesuch")


def test_exports(visit, tent):
    buyer = visit(tent, "#set.size=family")
    buyer.press("Save and share")
    texts = {}
    for form in ("JSON", "CSV"):
        with buyer.page.expect_download() as download:
            buyer.press(form)
        texts[form] = download.value.path().read_text(encoding="utf-8-sig")
    assert json.loads(texts["JSON"])["values"] == {"size": "family", "poles": "steel"}
    assert "steel" in texts["CSV"].lower()


def test_the_page_prints_as_a_quote(visit, tent):
    buyer = visit(tent, "#set.size=family&set.fabric=nylon&set.porch=true")
    buyer.page.emulate_media(media="print")
    buyer.page.evaluate("dispatchEvent(new Event('beforeprint'))")
    quote = buyer.page.get_by_role("article")
    for words in ("Tent", "Quote of", "€290", "Poles Steel", "Porch Yes"):
        expect(quote).to_contain_text(words, use_inner_text=True)
    expect(buyer.option("size", "family")).to_be_hidden()


def test_a_saved_configuration_keeps_its_version_until_it_is_moved(visit, publish, new_page):
    first = visit(publish("seasons", TENT), "#set.size=family&set.fabric=nylon&set.porch=true")
    link = save(first)
    stricter = TENT.replace("\nrule\n", '\nrule\n  "No more porches.": !porch;\n')
    publish("seasons", stricter.replace("base 100", "base 145"))
    expect(first.notices).to_contain_text("A newer version")

    buyer = Buyer(new_page()).go(link)
    expect(buyer.total("price")).to_have_text("€290")
    buyer.press("See what changes")
    expect(buyer.dialog.locator(".chip")).to_have_text(["Porch"])
    expect(buyer.dialog.get_by_role("row", name="Price")).to_contain_text("+ €15")
    buyer.press("Move to version 2")

    expect(buyer.total("price")).to_have_text("€305")
    buyer.expect_status("porch", "true", "impossible")
    expect(buyer.notices).not_to_contain_text("version")
    assert "saved=" in buyer.address()
    assert buyer.address() != link
    expect(first.total("price")).to_have_text("€290")
