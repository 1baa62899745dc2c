"""Changing a live model: two editors at once, the review before publishing, and withdrawing."""

import pytest
from playwright.sync_api import expect

from tests.browser.harness.axe import serious_violations
from tests.browser.harness.buyer import Buyer
from tests.browser.harness.modeller import Modeller
from tests.browser.harness.models import TENT
from tests.support.live_server import LiveServer

pytestmark = [pytest.mark.browser, pytest.mark.slow]  # each upload and compile is a process


@pytest.fixture(scope="module")
def replica(server):
    """A second server, which shares nothing with the first but the store."""
    with LiveServer(server.data_dir, env={"PICKWISE_EXAMPLES": "false"}) as replica:
        yield replica


@pytest.fixture
def edit(new_page):
    def edit(server, name):
        page = new_page()
        page.goto(f"{server.url}/workbench?model={name}")
        (modeller := Modeller(page)).expect_text(TENT)
        return modeller

    return edit


@pytest.fixture
def upload(server, tmp_path):
    def upload(name):
        (path := tmp_path / "tent.cp").write_text(TENT)
        server.wait_for_diagram(name, server.upload(name, path)["version"])
        return name

    return upload


def save_configuration(server, model, title, **choices):
    state = {"model": model, "title": title, "choices": choices}
    return server.http.post("/api/configurations", json=state).json()["id"]


def test_no_edit_is_lost_between_two_editors(server, replica, upload, edit, provoked):
    provoked.append("status of 409")
    name = upload("shared")
    first, second = edit(server, name), edit(replica, name)
    first.write(dearer := TENT.replace("base 100", "base 111"))
    first.save("Canvas went up")
    expect(first.bar).to_contain_text("Version 2")

    second.write(TENT.replace('"Porch"', '"Awning"'))
    second.save()
    expect(second.dialog).to_contain_text("Canvas went up")
    expect(second.dialog.locator(".cm-changedLine")).to_have_text(["base 100;", "base 111;"])
    assert serious_violations(second.page) == []
    second.press("Take in these changes")
    second.expect_text(both := dearer.replace('"Porch"', '"Awning"'))
    second.save()
    expect(second.bar).to_contain_text("Version 3")
    assert server.http.get(f"/api/models/{name}/versions/3/source/tent.cp").text == both

    first.write(TENT.replace('"Porch"', '"Veranda"'))
    first.save()
    expect(first.dialog).to_contain_text("You changed the same places")
    first.press("Keep editing")
    first.press("New model")
    first.press("Discard")
    first.page.get_by_label("Name of the model").fill(name)
    first.save()
    expect(first.dialog).to_contain_text("There is a model “shared” already")
    first.press("Choose another name")
    latest = server.http.get(f"/api/models/{name}/versions").json()["versions"][0]
    assert (latest["version"], latest["live"]) == (3, 1)

    second.press("Delete model")
    second.press("Delete")
    expect(second.page.get_by_role("navigation")).not_to_contain_text(name)


def test_publishing_first_shows_what_it_would_do(server, upload, edit):
    name = upload("reviewed")
    save_configuration(server, name, "Breaks", size="duo", poles="carbon")
    save_configuration(server, name, "Dearer", fabric="nylon")
    save_configuration(server, name, "Stays", size="solo")
    modeller = edit(server, name)
    rule = 'rule\n  "Short poles": size == duo => poles == steel;\n'
    changed = TENT.replace("rule\n", rule).replace("nylon: 50", "nylon: 65")
    modeller.write(changed + 'validate "orders.csv";\n')
    modeller.drop({"orders.csv": "size,poles\nsolo,carbon\nduo,carbon\n"})
    modeller.save("Nylon went up")
    expect(modeller.bar).to_contain_text("Fails its tests")
    assert server.http.get(f"/api/models/{name}").json()["version"] == 1

    modeller.press("Publish")
    difference, checks, saved = map(modeller.dialog.locator("section.review").nth, range(3))
    expect(difference.locator("dd")).to_have_text(["4", "0", "12", "0 to +15"])
    expect(difference).to_contain_text("Short poles")
    expect(checks).to_contain_text("orders.csv:3")
    expect(saved.locator("dl > div")).to_have_text(
        ["Would break 1", "Would change price 1", "Unaffected 1"]
    )
    expect(saved.get_by_role("link")).to_have_text(["Breaks", "Dearer"])
    assert serious_violations(modeller.page) == []
    modeller.press("Publish now all the same")
    expect(modeller.bar).to_contain_text("Live")
    assert server.http.get(f"/api/models/{name}").json()["version"] == 2

    for tab, entries in [
        ("Jobs", ["reviewed, version 2", "reviewed, version 1"]),
        ("Saved", ["Stays", "Dearer", "Breaks"]),
    ]:
        modeller.switch("View", tab)
        expect(modeller.page.locator(".entries > li")).to_contain_text(entries)
    modeller.switch("View", "Versions")
    modeller.press("Compare version 2")
    expect(modeller.dialog).to_contain_text("orders.csv added")
    expect(modeller.dialog.locator(".cm-merge-b").first).to_contain_text("nylon: 65")
    assert serious_violations(modeller.page) == []


def test_a_rollback_withdraws_a_wrong_price_on_every_replica(server, replica, publish, new_page):
    publish("recalled", TENT)
    name = publish("recalled", TENT.replace("base 100", "base 10"))
    saved = save_configuration(server, name, "", size="family")
    buyer = Buyer(new_page()).go(f"{replica.url}/?model={name}")
    buyer.choose("size", "duo")
    old_link = buyer.address()

    modeller = Modeller(page := new_page())
    page.goto(f"{server.url}/workbench?model={name}")
    modeller.switch("View", "Versions")
    modeller.press("Roll back to version 1")
    expect(modeller.dialog).to_contain_text("+90")
    page.get_by_role("checkbox", name="Withdraw version 2").check()
    modeller.press("Roll back")
    expect(page.locator(".entries > li")).to_contain_text(["Withdrawn", "Live"])
    assert serious_violations(page) == []

    expect(buyer.notices).to_contain_text("has been withdrawn")
    assert serious_violations(buyer.page) == []
    buyer.press("See what changes")
    buyer.press("Move to version 1")
    expect(buyer.total("price")).to_have_text("€140")
    buyer.expect_status("size", "duo", "chosen")

    buyer.go(old_link)
    expect(buyer.notices).to_contain_text("That version of the product is gone")
    expect(buyer.total("price")).to_have_text("€140")

    buyer.page.goto(f"{replica.url}/?saved={saved}")
    expect(buyer.page.get_by_role("alert")).to_contain_text("has been withdrawn")
    expect(buyer.page.locator(".withdrawn")).to_contain_text("Family")
    expect(buyer.page.locator(".withdrawn")).to_contain_text("€120")
    assert serious_violations(buyer.page) == []
    buyer.press("See what changes")
    buyer.press("Move to version 1")
    expect(buyer.total("price")).to_have_text("€210")
