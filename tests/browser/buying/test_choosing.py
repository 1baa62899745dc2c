import re

import pytest
from playwright.sync_api import expect

from tests.browser.harness.buyer import PHONE, Buyer
from tests.browser.harness.models import CRATE, FEATURES, wide_tree

pytestmark = pytest.mark.browser


def test_a_whole_purchase(server, new_page):
    server.wait_for_diagram("car")
    page = new_page()
    page.goto(server.url)
    page.get_by_role("link", name="Solvane Tourer").click()
    buyer = Buyer(page).settle()
    expect(buyer.total("price")).to_have_text("€27,050")

    buyer.choose("trim", "sport")
    buyer.choose("engine", "electric340")
    buyer.choose("paint", "red")
    expect(buyer.summary.get_by_role("img", name="Rowan red")).to_be_in_viewport()
    buyer.expect_status("drive", "all", "follows")
    buyer.choose("heat_pump")
    buyer.finish()
    buyer.expect_count(1)

    buyer.press("Confirm")
    expect(buyer.dialog).to_contain_text("Your configuration is complete")
    expect(buyer.dialog).to_contain_text(buyer.total("price").inner_text())
    expect(buyer.dialog.get_by_role("row", name="Paint Rowan red")).to_be_visible()


def test_every_state_has_its_own_words_and_icon(visit, tent):
    buyer = visit(tent, "#set.size=family&not.fabric=nylon&max.price=230")
    states = {
        ("size", "family"): "Chosen",
        ("poles", "steel"): "Included",
        ("poles", "carbon"): "Not available",
        ("fabric", "nylon"): "Ruled out",
        ("porch", "true"): "Over budget",
        ("size", "duo"): "€70",
    }
    for key, words in states.items():
        expect(buyer.option(*key)).to_contain_text(words)
    assert len({buyer.option(*key).locator("path").get_attribute("d") for key in states}) == 6


def test_differences_are_in_the_models_unit_and_the_browsers_locale(visit, tent):
    buyer = visit(tent, locale="de-DE")
    expect(buyer.option("size", "family")).to_contain_text("+ 110 €")
    expect(buyer.total("weight")).to_have_text("1.600 g")


def test_a_choice_can_be_swapped_at_the_price_shown(visit, tent):
    buyer = visit(tent)
    buyer.choose("size", "duo")
    buyer.choose("porch")
    buyer.expect_status("size", "solo", "impossible")
    expect(buyer.option("size", "family")).to_contain_text("+ €70")
    expect(buyer.total("price")).to_have_text("€170")
    buyer.choose("size", "family")
    expect(buyer.total("price")).to_have_text("€240")


def test_the_page_points_out_what_else_changed(visit, tent):
    buyer = visit(tent)
    buyer.choose("size", "family")
    expect(buyer.notices).to_contain_text("Now included: Poles: Steel")
    expect(buyer.page.get_by_role("group", name="Poles").get_by_text("Changed")).to_be_visible()
    expect(buyer.page.get_by_role("group", name="Fabric").get_by_text("Changed")).to_be_hidden()
    buyer.choose("size", "solo")
    expect(buyer.notices).to_contain_text("No longer available: Porch")
    expect(buyer.summary).to_contain_text("2 decisions still open")


def test_nothing_moves_when_the_answer_changes(visit):
    buyer = visit("car")
    places = """(all) => all.map((each) => {
        const { x, y, width, height } = each.getBoundingClientRect();
        return [x, y, width, height];
    })"""
    parts = buyer.page.locator(".option, .figures, .details, .ending")
    before = parts.evaluate_all(places)
    buyer.choose("trim", "signature")
    buyer.set_budget("Price", 45000)
    assert parts.evaluate_all(places) == before


def test_why_not_and_repair(visit, tent):
    buyer = visit(tent, "#set.size=family&set.fabric=nylon")
    buyer.option("poles", "carbon").click()
    expect(buyer.dialog).to_contain_text("Carbon poles cannot carry a family tent.")
    expect(buyer.dialog.locator(".chip")).to_have_text(["Size: Family"])
    repair = buyer.dialog.get_by_role("button", name="Give up Size: Family")
    expect(repair).to_contain_text("from €270")

    repair.click()
    buyer.expect_status("poles", "carbon", "chosen")
    buyer.expect_status("fabric", "nylon", "chosen")
    expect(buyer.total("price")).to_have_text("€270")
    buyer.press("Undo")
    buyer.expect_status("size", "family", "chosen")


def test_a_consequence_says_why_it_is_included(visit, tent):
    buyer = visit(tent, "#set.size=family")
    buyer.option("poles", "steel").click()
    expect(buyer.dialog).to_contain_text("Why is “Poles: Steel” included?")
    expect(buyer.dialog).to_contain_text("Carbon poles cannot carry a family tent.")


def test_undo_redo_and_reset(visit, tent):
    buyer = visit(tent)
    expect(buyer.page.get_by_role("button", name="Undo")).to_be_disabled()
    buyer.choose("size", "duo")
    buyer.choose("fabric", "nylon")
    for button, count in [("Undo", 8), ("Undo", 16), ("Redo", 8), ("Reset", 16), ("Undo", 8)]:
        buyer.press(button)
        buyer.expect_count(count)


def test_ruling_out_and_letting_in(visit, tent):
    buyer = visit(tent)
    buyer.press("Rule out…", exact=False)
    buyer.option("size", "solo").click()
    buyer.expect_count(12)
    buyer.press("Rule out Porch")
    buyer.expect_count(6)
    buyer.option("size", "solo").click()
    buyer.expect_count(10)
    buyer.press("Leave Porch open")
    buyer.expect_count(16)


def test_finish_for_me_by_each_goal(visit, tent):
    buyer = visit(tent)
    buyer.press("Finish for me")
    expect(buyer.dialog.get_by_role("row", name="Size")).to_contain_text("Duo")
    buyer.press("Lowest weight")
    expect(buyer.dialog).to_contain_text("1,600 g")
    buyer.expect_count(16)
    buyer.press("Use this configuration")
    expect(buyer.total("price")).to_have_text("€270")


def test_the_summary_lists_what_is_open_and_what_was_chosen(visit, tent):
    buyer = visit(tent, "#set.size=family")
    buyer.press("See all")
    expect(buyer.dialog.get_by_role("listitem")).to_have_text(["Fabric", "Porch"])
    buyer.dialog.get_by_role("button", name="Fabric").click()
    expect(buyer.page.get_by_role("group", name="Fabric")).to_be_focused()
    buyer.press("Drop Size: Family")
    buyer.expect_count(16)


def test_only_booleans_form_a_group(visit, publish):
    buyer = visit(publish("crate", CRATE))
    labels = ["Lid", "Net", "Pine", "Oak", "1", "2"]
    expect(buyer.page.locator(".option .label")).to_have_text(labels)
    buyer.choose("wood", "oak")
    buyer.choose("lid")
    expect(buyer.option("net")).to_contain_text("± €0")


@pytest.mark.parametrize("device", [{}, PHONE], ids=["wide", "phone"])
def test_no_option_clips_or_hides_an_amount(visit, publish, device):
    cut_off = """(amounts) => amounts.filter((amount) => {
        const text = new Range();
        text.selectNodeContents(amount);
        const inner = text.getBoundingClientRect();
        return !inner.width || [".effect", ".option"].some((around) => {
            const outer = amount.closest(around).getBoundingClientRect();
            return inner.right > outer.right + 1 || inner.bottom > outer.bottom + 1;
        });
    }).map((amount) => amount.textContent)"""
    for model in ("car", publish("crate", CRATE)):
        page = visit(model, **device).page
        assert page.locator(".difference + .difference").count() > 0
        assert page.locator(".difference").evaluate_all(cut_off) == []


def test_a_long_domain_is_a_searchable_list(visit, publish):
    values = [f'"{number}"' for number in range(1, 501)]  # in quotes they are names
    rules = " ".join(f"length != {value};" for value in values[:100])
    buyer = visit(publish("ruler", f"variable {{{', '.join(values)}}} length; rule {rules}"))
    expect(buyer.page.locator(".option").first).to_have_text("101")
    buyer.page.get_by_label("Search length").fill("77")
    lengths = ["177", "277", "377", "477", re.compile(r"77\s+Not available")]
    expect(buyer.page.locator(".option")).to_have_text(lengths)
    buyer.choose("length", "377")
    buyer.expect_count(1)


def test_a_feature_model_is_a_tree_whose_alternatives_are_one_choice(visit, publish):
    buyer = visit(publish("phone", FEATURES, ".uvl"))
    buyer.choose("Basic")
    buyer.expect_status("Flash", "true", "impossible")
    expect(buyer.option("Colour")).to_contain_text("+ 20")
    buyer.choose("Colour")
    buyer.choose("Flash")
    expect(buyer.page.get_by_role("switch", name="Camera")).to_be_checked()
    buyer.press("Options of Camera")
    expect(buyer.option("Flash")).to_have_count(0)


def test_a_large_tree_is_drawn_as_it_is_unfolded(visit, publish):
    buyer = visit(publish("wide", wide_tree(branches=120, leaves=10), ".uvl"))
    assert buyer.page.locator(".option").count() < 200
    buyer.page.get_by_label("Find an option").fill("b117l3")
    buyer.choose("B117L3")
    buyer.notices.get_by_role("button", name="B117").click()
    expect(buyer.option("B117")).to_be_in_viewport()
    buyer.expect_status("B117", "true", "follows")
