"""Late layers, lost connections, and the move from search to the diagram."""

import pytest
from playwright.sync_api import expect

from tests.browser.harness.buyer import Buyer
from tests.browser.harness.models import TENT

pytestmark = pytest.mark.browser


def test_domains_show_while_slower_layers_are_marked(wired):
    buyer, wire = wired
    wire.holds = lambda frame: frame["type"] != "domains"
    buyer.option("size", "family").click()
    buyer.expect_status("poles", "carbon", "impossible")
    expect(buyer.total("price")).to_have_text("€100")
    expect(buyer.total("price")).to_have_css("opacity", "0.6")
    wire.release()
    expect(buyer.total("price")).to_have_text("€210")
    expect(buyer.total("price")).to_have_css("opacity", "1")


def test_the_page_is_busy_from_the_click_on(wired):
    buyer, wire = wired
    wire.holds = lambda frame: True
    buyer.option("size", "family").click()
    assert buyer.page.locator(".page").get_attribute("data-busy") == "true"
    wire.release()
    buyer.settle().expect_status("size", "family", "chosen")


def test_an_approximate_budget_says_so(wired):
    buyer, wire = wired
    wire.holds = lambda frame: frame["type"] == "budget"
    buyer.set_budget("Price", 200)
    wire.release(exact=False)
    expect(buyer.summary).to_contain_text("Approximate")
    buyer.set_budget("Price", 140)
    expect(buyer.summary).not_to_contain_text("Approximate")


def test_a_late_reply_does_not_overwrite_a_newer_one(wired):
    buyer, wire = wired
    # The reply and its `done` are held, while all layers, which have other ids, pass.
    wire.holds = lambda frame: (
        frame["type"] == "alternatives" or (wire.held and frame["id"] == wire.held[0]["id"])
    )
    buyer.option("size", "duo").click()
    wire.wait_for("alternatives")
    buyer.option("porch").click()
    buyer.expect_count(4)
    wire.release()
    buyer.settle().expect_status("size", "solo", "impossible")


def test_a_burst_of_clicks_ends_in_the_last_state(visit, tent):
    buyer = visit(tent)
    sizes = buyer.page.locator("[data-variable=size]")
    sizes.evaluate_all("(all) => { for (let i = 0; i < 50; i++) all[i % 3].click(); }")
    buyer.settle().expect_status("size", "duo", "chosen")
    expect(buyer.total("price")).to_have_text("€140")


def test_a_session_moves_from_search_to_the_diagram(server, new_page, tmp_path):
    (path := tmp_path / "tent.cp").write_text(TENT + "// not compiled at first\n")
    server.upload("uncompiled", path, compile="false")
    buyer = Buyer(new_page()).go(f"{server.url}/?model=uncompiled")
    buyer.choose("size", "family")
    buyer.expect_status("poles", "carbon", "impossible")
    expect(buyer.summary).to_contain_text("need the compiled model")

    server.http.post("/api/models/uncompiled/versions/1/compile", json={}).raise_for_status()
    expect(buyer.total("price")).to_have_text("€210")
    buyer.expect_count(4)


def test_retries_back_off_to_ten_seconds(server, new_page):
    page = new_page()
    page.goto(server.url)
    delays = page.evaluate("""async () => {
        const { Socket } = await import("/static/client/socket.js");
        const delays = [];
        window.setTimeout = (_, delay) => delays.push(delay);
        const socket = new Socket(new URL(location), { onLost() {} });
        for (let loss = 0; loss < 8; loss++) socket.drop();
        return delays;
    }""")
    ceilings = [250, 500, 1000, 2000, 4000, 8000, 10_000, 10_000]
    assert all(most / 2 <= delay <= most for delay, most in zip(delays, ceilings, strict=True))


@pytest.mark.slow
def test_a_server_restart_in_mid_session_loses_nothing(guarded_server, new_page, provoked):
    provoked.append("WebSocket connection to .* failed")
    server = guarded_server
    server.wait_for_diagram("tent")
    buyer = Buyer(new_page()).go(f"{server.url}/?model=tent")
    buyer.choose("size", "duo")
    buyer.set_budget("Price", 280)

    server.kill()
    expect(buyer.notices).to_contain_text("Connection lost")
    buyer.option("fabric", "nylon").click()
    server.start()

    buyer.expect_status("fabric", "nylon", "chosen")
    buyer.expect_status("size", "duo", "chosen")
    buyer.expect_status("poles", "carbon", "over-budget")
    expect(buyer.notices).not_to_contain_text("Connection lost")
    for _ in range(3):
        buyer.press("Undo")
    buyer.expect_count(16)
