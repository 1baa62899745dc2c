"""Phones, keyboards, screen readers, dark mode, and text that looks like markup."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.harness.axe import serious_violations
from tests.browser.harness.buyer import PHONE
from tests.browser.harness.models import FEATURES

pytestmark = [pytest.mark.browser, pytest.mark.slow]  # axe takes seconds over a page

MARKUP = "<img src=x onerror=alert(1)><i>"
HOSTILE = f"""product "{MARKUP}" description "{MARKUP}";
variable
  section "{MARKUP}";
  {{ "{MARKUP}" description "{MARKUP}", "constructor" }} "{MARKUP}&a=#";
  bool "__proto__" "{MARKUP}";
rule
  "{MARKUP}": "{MARKUP}&a=#" == "constructor" || !"__proto__";
cost price "{MARKUP}" unit "{MARKUP}";
  5 when "__proto__";
cost other;
  -1 when "__proto__";
"""


@pytest.mark.parametrize("scheme", [{}, {"color_scheme": "dark"}], ids=["light", "dark"])
def test_axe_finds_nothing_serious(visit, tent, scheme):
    buyer = visit(tent, "#not.fabric=nylon&max.price=230", **scheme)
    buyer.choose("size", "family")
    assert serious_violations(buyer.page) == []
    buyer.option("poles", "carbon").click()
    expect(buyer.dialog).to_contain_text("Give up")
    assert serious_violations(buyer.page) == []
    buyer.press("Close")
    buyer.press("Save and share")
    expect(buyer.dialog).to_be_visible()
    assert serious_violations(buyer.page) == []


def test_axe_finds_nothing_serious_in_a_tree_or_on_the_front_page(visit, publish):
    buyer = visit(publish("phone", FEATURES, ".uvl"))
    assert serious_violations(buyer.page) == []
    buyer.page.get_by_role("link", name="All products").click()
    expect(buyer.page.get_by_role("link", name="Solvane Tourer")).to_be_visible()
    assert serious_violations(buyer.page) == []


def test_on_a_phone(visit):
    buyer = visit("car", **PHONE)
    buyer.option("paint", "green").tap()
    expect(buyer.total("price")).to_have_text("€27,700")
    expect(buyer.total("price")).to_be_in_viewport()
    assert buyer.page.evaluate("document.documentElement.scrollWidth") == PHONE["viewport"]["width"]
    buyer.press("Summary")
    expect(buyer.frontier).to_be_in_viewport()
    buyer.finish()
    assert serious_violations(buyer.page) == []


def test_by_keyboard_alone(visit, tent):
    buyer = visit(tent)
    keyboard = buyer.page.keyboard

    def activate(control):
        expect(control).to_be_visible()
        for _ in range(40):
            keyboard.press("Tab")
            if control.evaluate("(element) => element.matches(':focus-visible')"):
                return keyboard.press("Enter")
        pytest.fail(f"Tab does not reach {control}")

    activate(buyer.option("size", "family"))
    buyer.expect_status("poles", "carbon", "impossible")
    activate(buyer.option("poles", "carbon"))
    activate(buyer.dialog.get_by_role("button", name="Give up"))
    buyer.expect_status("poles", "carbon", "chosen")
    expect(buyer.option("poles", "carbon")).to_be_focused()
    keyboard.press("Control+z")
    buyer.expect_status("size", "family", "chosen")
    activate(buyer.page.get_by_role("button", name="Finish for me"))
    activate(buyer.page.get_by_role("button", name="Use this configuration"))
    expect(buyer.page.get_by_role("button", name="Confirm")).to_be_focused()


def test_a_screen_reader_is_told_states_and_news(visit, tent):
    buyer = visit(tent)
    buyer.choose("size", "family")
    poles = buyer.page.get_by_role("group", name="Poles")
    expect(poles.get_by_role("button", name="Steel Included", pressed=True)).to_be_visible()
    expect(poles.get_by_role("button", name="Carbon Not available", pressed=False)).to_be_visible()
    expect(buyer.page.get_by_role("status")).to_contain_text(
        re.compile("Now included.*Price €210", re.S)
    )


def test_names_and_labels_that_are_markup_stay_text(server, visit, tmp_path):
    (path := tmp_path / "markup.cp").write_text(HOSTILE)
    server.upload("markup", path)
    buyer = visit("markup")
    page, variable = buyer.page, f"{MARKUP}&a=#"
    elements = page.locator("img[src=x], i")
    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)

    buyer.choose(variable, MARKUP)
    page.reload()
    buyer.expect_status(variable, MARKUP, "chosen")
    buyer.option("__proto__").click()
    expect(buyer.dialog.locator(".rules")).to_have_text(MARKUP)
    expect(elements).to_have_count(0)
    buyer.press("Give up", exact=False)
    buyer.expect_status("__proto__", "true", "chosen")
    buyer.press("Confirm")
    expect(buyer.dialog.get_by_role("table").first).to_contain_text(MARKUP)
    expect(elements).to_have_count(0)

    page.goto(server.url)
    expect(page.get_by_role("heading", name=MARKUP)).to_be_visible()
    expect(elements).to_have_count(0)
    page.goto(f"{server.url}/workbench?model=markup")
    expect(page.locator(".cm-content").first).to_contain_text(MARKUP)
    page.get_by_role("button", name="Diagram").first.click()
    expect(page.locator(".diagram")).to_contain_text("<img")
    expect(elements).to_have_count(0)
