"""From the last click to an order, through the bundled shop."""

import json
import re
import subprocess
import sys
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path

import httpx
import pickwise_examples
import pytest
from playwright.sync_api import expect

import pickwise
from tests.browser.harness.axe import serious_violations
from tests.browser.harness.buyer import PHONE, Buyer
from tests.browser.harness.models import CRATE, FEATURES
from tests.support.live_server import wait_until

pytestmark = pytest.mark.browser

SIGN = Path(pickwise_examples.__file__).parent / "shop/sign.cp"
PLAIN = {"width": 200, "height": 100, "plate": "steel", "engraved": False, "lit": False}
ENGRAVING = '=Müller <b>& "Söhne"'


@pytest.fixture(scope="module")
def sign(server, tmp_path_factory):
    path = tmp_path_factory.mktemp("sign") / "sign.pkw"
    pickwise.compile_model(pickwise.read_model(SIGN)).save(path)
    server.wait_for_diagram("sign", server.upload("sign", path)["version"])
    return path


@pytest.fixture(scope="module")
def orders(server, sign, bundled_shop_url, tmp_path_factory):
    """Runs the shop, and gives the folder of its orders."""
    folder, port = tmp_path_factory.mktemp("orders"), bundled_shop_url.rpartition(":")[2]
    flags = ["--pickwise", server.url, "--port", port, "--orders", folder]

    def is_up():
        assert process.poll() is None
        try:
            return httpx.get(bundled_shop_url, trust_env=False).is_success
        except httpx.TransportError:
            return False

    with subprocess.Popen([sys.executable, "-m", "pickwise_examples.shop", *flags]) as process:
        try:
            wait_until(is_up, "the shop")
            yield folder
        finally:
            process.terminate()


def rows(table):
    """The cells' texts, with plain spaces."""
    found = table.locator("tr").evaluate_all(
        "(x) => x.map((r) => [...r.cells].map((c) => c.textContent))"
    )
    return [tuple(" ".join(cell.split()) for cell in row) for row in found]


def cents(amount):
    return Decimal(amount).quantize(Decimal("0.01"), ROUND_HALF_UP)


def euros(amount):
    return f"{amount:.2f} €".replace(".", ",")


def test_a_sign_is_bought_in_german_on_a_phone(orders, bundled_shop_url, new_page):
    area = Decimal(320 * 125) / 10_000  # 4 dm²
    lines = {
        "Grundpreis": Decimal(12),
        "Hinterleuchtet": Decimal(39),
        "Platte": cents(Decimal("14.50") * area),  # 58.00
        "Gravur": cents(Decimal("0.06") * 320),  # 19.20
    }
    net = sum(lines.values())
    tax = cents(Decimal("0.19") * net)
    assert (net, tax, net + tax) == (Decimal("128.20"), Decimal("24.36"), Decimal("152.56"))
    materials = [
        ("PLATE-brass", "Platte", "4 dm²"),
        ("SCREW-4", "Schraube", str(2 + 2)),
        ("LED-12V", "Lichtband", f"{2 * (320 + 125) - 80} mm"),
    ]

    page, traffic = new_page(**PHONE, locale="de-DE"), []
    page.on("websocket", lambda socket: socket.on("framereceived", lambda x: traffic.append(x)))
    buyer = Buyer(page).go(bundled_shop_url)
    buyer.type("width", "320")
    buyer.type("height", "125")
    buyer.choose("lit")
    buyer.press("Übersicht")
    certain = page.locator("[data-lines=net]")
    assert rows(certain)[1:] == [("Grundpreis", "12,00 €"), ("Hinterleuchtet", "39,00 €")]
    assert serious_violations(page) == []
    buyer.press("Übersicht")
    buyer.choose("plate", "brass")
    engraving = page.get_by_role("textbox", name="Gravur")
    expect(engraving).to_have_count(0)
    buyer.choose("engraved")
    buyer.press("Übersicht")
    buyer.press("Ausfüllen")
    expect(engraving).to_be_focused()
    engraving.fill("x" * 32)
    expect(page.get_by_text("2 Zeichen zu viel.")).to_be_visible()
    assert serious_violations(page) == []
    engraving.fill("")
    engraving.press_sequentially(ENGRAVING)
    buyer.press("Übersicht")
    buyer.press("Bestätigen")

    expect(page.get_by_role("heading", name="Warenkorb")).to_be_visible()
    assert serious_violations(page) == []
    buyer.press("Jetzt bestellen")
    expect(page.get_by_role("heading", name="Danke")).to_be_visible()
    listed = lines | {"Netto": net, "MwSt.": tax, "Summe": net + tax}
    assert rows(page.locator(".lines")) == [(label, euros(x)) for label, x in listed.items()]
    assert rows(page.locator(".materials")) == materials
    expect(page.locator(".typed")).to_have_text(ENGRAVING)
    assert serious_violations(page) == []
    (kept,) = json.loads((orders / f"{page.url.rpartition('/')[2]}.json").read_text("utf-8"))
    assert (Decimal(kept["tax"]), kept["texts"]) == (tax, {"engraving": ENGRAVING})
    assert "152.56" in "".join(traffic)
    assert not re.findall(r"purchase|Einkauf|price_chf|\b(17\.35|41\.75)\b", "".join(traffic))


def test_a_tampered_price_never_reaches_the_order(server, sign, orders, bundled_shop_url, new_page):
    def save(**fields):
        body = {"model": "sign", "choices": PLAIN} | fields
        return server.http.post("/api/configurations", json=body)

    honest = save().json()["id"]
    buyer = Buyer(page := new_page()).go(bundled_shop_url)
    page.evaluate(
        """(saved) => {
            document.querySelector("form").innerHTML += '<input name="price" value="1">';
            const detail = { saved, costs: { price: 1 }, bill: { totals: { price: 1 } } };
            document.dispatchEvent(new CustomEvent("pickwise-finish", { detail }));
        }""",
        honest,
    )
    buyer.press("Order now")
    expect(page.get_by_role("heading", name="Thank you")).to_be_visible()
    assert rows(page.locator(".sum")) == [("To pay", "36.18 €")]  # 1.19 * (12 + 2 * 9.20)

    assert save(bill={"totals": {"price": 1}}).status_code == 400
    server.upload("cheap", sign)
    others = [save(model="cheap"), save(costs=["net"]), save(choices={"plate": "slate"})]
    with httpx.Client(base_url=bundled_shop_url, trust_env=False) as shop:
        for saved in ("made-up", "../models", *(reply.json()["id"] for reply in others)):
            assert shop.post("/cart", data={"saved": saved}).status_code == 409
        assert shop.post("/cart", data={"saved": honest}).status_code == 303
        product = pickwise.load(sign)
        renamed = replace(product.model, display=replace(product.model.display, description=""))
        product.from_diagram(renamed, product.diagram, product.report).save(sign.with_stem("new"))
        server.upload("sign", sign.with_stem("new"))
        assert "prices have changed" in shop.post("/orders").text
    server.http.post("/api/models/sign/rollback").raise_for_status()


def test_a_market_has_its_bill_in_the_event_on_paper_and_in_csv(server, shop, sign, new_page):
    state = {"choices": PLAIN | {"engraved": True}, "texts": {"engraving": ENGRAVING}}
    shop.show(f"""<script src="{server.url}/static/embed.js" data-model="sign"
            data-costs="price_chf" data-lang="de-CH"></script>
        <script>
            document.querySelector("pickwise-configurator").initialState = {json.dumps(state)};
            addEventListener("pickwise-finish", ({{ detail }}) => window.finished = detail);
        </script>""")
    buyer = Buyer(page := new_page()).go(shop.url)
    expect(page.locator("[data-cost]")).to_have_count(1)
    buyer.press("Bestätigen")
    detail = page.wait_for_function("window.finished").json_value()
    fetched = server.http.get(f"/api/configurations/{detail['saved']}/bill").json()["bill"]
    assert fetched == detail["bill"] and fetched["totals"] == {"price_chf": 44.5}  # 1.05 * 42.40
    expect(buyer.dialog).to_contain_text("PLATE-steel")
    assert serious_violations(page) == []
    with page.expect_download() as download:
        buyer.press("CSV")
    exported = Path(download.value.path()).read_text("utf-8-sig")
    assert "line,price_chf,Preis,44.5,CHF" in exported and "net" not in exported

    Buyer(page).go(f"{server.url}/?saved={detail['saved']}&lang=de-CH")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    quote = rows(page.locator(".quote"))
    assert {("Gravur", ENGRAVING), ("Summe", "CHF 44.50"), ("SCREW-4", "Schraube", "2")} <= {*quote}


def test_a_text_is_asked_for_once_a_hidden_variable_requires_it(publish, visit):
    model = CRATE.replace("rule", 'text gate "Gate" required when carrier == road;\nrule')
    buyer = visit(publish("gate", model), "#set.lid=true&set.wood=oak&set.handles=1")
    buyer.press("Confirm")
    expect(gate := buyer.page.get_by_role("textbox", name="Gate")).to_be_focused()
    gate.press_sequentially("B7")
    buyer.settle().press("Undo")
    expect(gate).to_have_value("")
    buyer.settle().press("Redo")
    buyer.settle().page.reload()
    buyer.settle().press("Confirm")
    expect(buyer.dialog.locator(".typed")).to_have_text("B7")


def test_a_readers_sentences_come_in_the_buyers_language(publish, visit):
    buyer = visit(publish("phone", FEATURES, ".uvl"), "&lang=de#set.Media=false")
    buyer.option("Radio").click()
    expect(buyer.dialog).to_contain_text("Radio gehört zu Media")


def test_right_to_left_and_endless_names_stay_within_a_phone(publish, visit):
    long = "Donaudampfschifffahrt" * 8
    model = f"""product "{long}"; variable section "{long}";
        {{ a "خشب البلوط", b "{long}" }} wood "{long}"; bool lid "غطاء"; text note "{long}";
        cost price "{long}" unit "EUR"; wood {{ b: 1234567 }}; "غطاء (2)": 5 when lid;
        material "{long}" "{long}": 1;"""
    buyer = visit(publish("endless", model), "&lang=ar#set.wood=b&set.lid=true", **PHONE)
    overflow = """(all) => all.filter((each) => each.scrollWidth > each.clientWidth + 1)
        .map((each) => each.className)"""
    buyer.press(re.compile("Summary"))
    expect(buyer.page.locator(".summary")).to_have_css("direction", "rtl")
    assert buyer.page.locator("html, .summary, .sections").evaluate_all(overflow) == []
    total, button = (buyer.page.locator(x).bounding_box() for x in ("[data-cost] dt", ".expand"))
    assert button["x"] + button["width"] <= total["x"]
    track, knob = (buyer.page.locator(x).bounding_box() for x in (".toggle", ".toggle > span"))
    assert track["x"] <= knob["x"] < track["x"] + track["width"] / 4
    buyer.press(re.compile("Confirm"))
    expect(buyer.dialog.locator(".materials")).to_be_visible()
    assert buyer.dialog.evaluate_all(overflow) == []
