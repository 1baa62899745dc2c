"""Suggestions that yield, prices that explain themselves, and what outlasts a reload."""

import pytest
from playwright.sync_api import expect

from tests.browser.harness.buyer import Buyer

pytestmark = pytest.mark.browser

PIXEL = "data:image/svg+xml,%3Csvg xmlns='http://www.w3.org/2000/svg' id='{}'/%3E"
SIGN = f"""variable
  [100..400 step 2] width "Width" unit "mm";
  {{ brass image "{PIXEL.format("brass")}", steel image "{PIXEL.format("steel")}" }} plate;
  bool lit "Lit", cable "Cable";
rule lit => cable;
picture of plate;
picture "{PIXEL.format("lamp")}" when lit;
cost price "Price" unit "EUR"; base 123456; lit {{ true: 40 }}; cable {{ true: 7 }};
cost hours; base 9; lit {{ true: -1 }};
"""
DRIVES = """features
    Computer
        mandatory
            Drive
                alternative
                    Disk {price 10}
                        optional
                            Cache {price 4}
                    Flash {price 30}
"""


def test_suggestions_yield_to_the_next_click(visit, tent):
    buyer = visit(tent)
    buyer.choose("poles", "carbon")
    buyer.finish()
    buyer.page.reload()
    buyer.settle().expect_status("size", "duo", "suggested")
    buyer.expect_status("size", "family", "impossible")
    expect(buyer.option("porch")).to_contain_text("+ €30")
    buyer.choose("size", "solo")
    expect(buyer.option("porch")).to_contain_text("Not available")
    buyer.press("Undo")
    buyer.settle().press_for("Clear", "Poles")
    buyer.settle().finish()
    buyer.choose("fabric", "nylon")
    buyer.set_budget("Weight", 3000)
    expect(buyer.notices).to_contain_text("Changed to fit:")
    buyer.expect_count(1)
    buyer.expect_status("fabric", "nylon", "chosen")
    buyer.press("Drop the suggestions")
    buyer.settle().expect_count(8)


def test_a_click_displaces_the_suggestions_in_its_way(visit, tent):
    buyer = visit(tent, "#try.size=solo&try.fabric=nylon&try.poles=carbon")
    expect(buyer.option("size", "family")).to_contain_text("Changes suggestions")
    buyer.choose("size", "family")
    buyer.expect_status("poles", "steel", "suggested")
    buyer.expect_status("fabric", "nylon", "suggested")
    expect(buyer.notices).to_contain_text("Changed to fit: Poles: Steel")
    note = "Price \u2212 €10, including: Without Poles: Carbon \u2212 €120"
    expect(buyer.notices).to_contain_text(note)


def test_the_price_note_the_picture_and_both_kinds_of_range(visit, publish):
    buyer = visit(publish("lit-sign", SIGN))
    buyer.choose("plate", "steel")
    buyer.choose("lit")
    expect(buyer.notices).to_contain_text("Price + €47, including: Cable + €7")
    layers = buyer.summary.locator(".stage img").evaluate_all("(all) => all.map((x) => x.src)")
    assert [url.split("id=")[1].split("'")[1] for url in layers] == ["steel", "lamp"]
    buyer.press("Undo")
    overhang = """(plot) => Math.max(...[...plot.querySelectorAll("text")].map(
        (text) => text.getBoundingClientRect().right - plot.getBoundingClientRect().right))"""
    assert buyer.settle().frontier.evaluate(overhang) <= 0

    buyer.page.get_by_role("spinbutton", name="Price at least").fill("123500")
    buyer.page.keyboard.press("Enter")
    buyer.settle().expect_status("lit", "true", "follows")
    buyer.type("width", "120")
    buyer.press_for("Set a range…", "Width")
    buyer.page.get_by_role("textbox", name="Width from").fill("391")
    buyer.page.keyboard.press("Enter")
    expect(buyer.settle().number("width")).to_contain_text("Possible: 392 to 400 mm")
    assert "from.width=391" in buyer.address()


def test_an_alternative_replaces_what_is_chosen_below_another(visit, publish):
    buyer = visit(publish("drives", DRIVES, ".uvl"), "#set.Cache=true")
    buyer.expect_status("Disk", "true", "follows")
    expect(buyer.option("Flash")).to_contain_text("+ 16")
    buyer.choose("Flash")
    expect(buyer.total("price")).to_have_text("30")


def test_the_embed_survives_a_reload(server, shop, tent, new_page):
    tag = f'<script src="{server.url}/static/embed.js" data-model="{tent}"></script>'
    shop.show(tag)
    buyer = Buyer(new_page()).go(shop.url)
    buyer.choose("size", "family")
    buyer.page.reload()
    buyer.settle().expect_status("size", "family", "chosen")
    shop.show(tag.replace("data-model", 'data-remember="false" data-model'))
    buyer.page.reload()
    buyer.settle().expect_status("size", "family", "available")
