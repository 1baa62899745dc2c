import re

import pytest
from playwright.sync_api import expect

from tests.browser.harness.buyer import Buyer

pytestmark = pytest.mark.browser


def embed(server, model, more=""):
    return f'<script src="{server.url}/static/embed.js" data-model="{model}" {more}></script>'


def test_every_message_file_has_every_key_with_the_same_places(server, new_page):
    (page := new_page()).goto(server.url)
    files = page.evaluate("""async () => {
        const { LANGUAGES } = await import("/static/shared/language.js");
        const read = async (tag) => [tag, (await import(`/static/messages/${tag}.js`)).default];
        return Object.fromEntries(await Promise.all(LANGUAGES.map(read)));
    }""")

    def places(message):
        forms = message if isinstance(message, dict) else {"": message}
        assert all(forms.values())
        return {form: set(re.findall(r"\{(\w+)", text)) for form, text in forms.items()}

    assert list(files) == ["en", "de", "fr", "es"]
    english = {key: places(message) for key, message in files["en"].items()}
    for messages in files.values():
        assert {key: places(message) for key, message in messages.items()} == english


def test_the_language_follows_the_attribute_the_page_and_the_browser(server, shop, tent, new_page):
    shop.show(f"""{embed(server, tent, 'data-lang="fr"')}
        <div lang="es_ES">{embed(server, tent)}</div><div lang="">{embed(server, tent)}</div>""")
    (page := new_page(locale="de-DE")).goto(shop.url)
    buttons = page.locator(".ending .button")
    expect(buttons).to_have_text(["Compléter", "Completar", "Vervollständigen"])
    buttons.first.click()
    expect(page.get_by_role("dialog", name="Compléter")).to_contain_text("Utiliser")


def test_a_change_of_language_keeps_the_choices(server, shop, tent, new_page):
    shop.show(embed(server, tent))
    buyer = Buyer(new_page()).go(shop.url)
    buyer.choose("size", "duo")
    buyer.page.locator("pickwise-configurator").evaluate("(element) => element.lang = 'de'")
    expect(buyer.option("size", "duo")).to_contain_text("Gewählt")
