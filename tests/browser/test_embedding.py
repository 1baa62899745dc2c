import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.harness.axe import serious_violations
from tests.browser.harness.buyer import Buyer

pytestmark = pytest.mark.browser

PAGE_DOC = Path(__file__).parents[2] / "docs" / "page.md"


def test_the_documented_tag_embeds_colours_and_reports(server, shop, new_page):
    snippets = re.findall(r"```html\n(.*?)```", PAGE_DOC.read_text(encoding="utf-8"), re.DOTALL)
    tag, listener = (text.replace("https://pickwise.example", server.url) for text in snippets[:2])
    assert tag.count("<script") == 1
    server.wait_for_diagram("car")
    shop.show(tag + listener)
    buyer = Buyer(new_page()).go(shop.url)

    buyer.choose("paint", "green")
    expect(buyer.option("paint", "green")).to_have_css("border-color", "rgb(11, 107, 79)")
    expect(buyer.option("paint", "white")).to_have_css("background-color", "rgb(255, 255, 255)")
    assert buyer.address() == f"{shop.url}/"
    assert serious_violations(buyer.page) == []

    buyer.finish()
    with buyer.page.expect_console_message() as logged:
        buyer.press("Confirm")
    values, price = (argument.json_value() for argument in logged.value.args)
    assert (values["paint"], values["plugs_in"]) == ("green", "false")
    expect(buyer.total("price")).to_have_text(f"€{price:,}")


def test_an_embedded_quote_prints_without_the_shop(server, shop, tent, new_page):
    shop.show(f'<script src="{server.url}/static/embed.js" data-model="{tent}"></script>')
    buyer = Buyer(new_page()).go(shop.url)
    buyer.press("Save and share")
    buyer.press("Save")
    expect(buyer.dialog).to_contain_text("Saved.")
    # Headless Chromium has no print preview to stay in, so this stops where one would open.
    buyer.page.evaluate("() => { print = () => dispatchEvent(new Event('beforeprint')); }")
    buyer.press("Print quote")
    buyer.page.emulate_media(media="print")
    expect(buyer.page.get_by_role("article")).to_be_visible()
    expect(buyer.page.get_by_text("The shop's own header")).to_be_hidden()


@pytest.mark.parametrize(
    "script",
    [
        "element.initialState = state",
        "customElements.whenDefined(element.localName).then(() => element.initialState = state)",
        """element.addEventListener("pickwise-change", () => {
            element.initialState = structuredClone(state);
        })""",
    ],
    ids=["before it is defined", "once it is defined", "at every change"],
)
def test_the_initial_state_is_kept_whenever_it_is_set(server, shop, tent, new_page, script):
    shop.show(f"""<script src="{server.url}/static/embed.js" data-model="{tent}"></script>
        <script>
            const element = document.querySelector("pickwise-configurator");
            const state = {{ choices: {{ size: "duo" }}, bounds: {{ price: {{ max: 200 }} }} }};
            {script}
        </script>""")
    buyer = Buyer(new_page()).go(shop.url)
    buyer.expect_status("size", "duo", "chosen")
    buyer.expect_status("poles", "carbon", "over-budget")
    buyer.settle().choose("fabric", "nylon")
    buyer.page.evaluate("element.initialState = {}")
    buyer.settle().expect_status("fabric", "nylon", "chosen")


def test_a_shops_styles_change_nothing_inside(server, shop, tent, new_page):
    shop.show(f'<script src="{server.url}/static/embed.js" data-model="{tent}"></script>')
    buyer = Buyer(new_page(viewport={"width": 800, "height": 900})).go(shop.url)
    looks = """(all) => all.map((each) => {
        const { width, height } = each.getBoundingClientRect();
        const { font, letterSpacing, textAlign, textTransform } = getComputedStyle(each);
        return [each.className, width, height, font, letterSpacing, textAlign, textTransform];
    })"""
    elements = buyer.page.locator(".page, .page *")
    before = elements.evaluate_all(looks)
    buyer.page.add_style_tag(
        content="""html { font-size: 62.5%; --card: 0 0% 100% }
        main { display: flex; text-align: center; text-transform: uppercase; white-space: pre }
        main * { font: italic 9px/3 serif; letter-spacing: 2px; text-indent: 1em }"""
    )
    assert elements.evaluate_all(looks) == before


def test_a_shop_hears_when_the_product_cannot_be_shown(server, shop, new_page):
    shop.show(f"""<script src="{server.url}/static/embed.js" data-model="nonesuch"></script>
        <script>
            addEventListener("pickwise-error", ({{ detail }}) => document.title = detail.code);
        </script>""")
    (page := new_page()).goto(shop.url)
    expect(page).to_have_title("not_found")
