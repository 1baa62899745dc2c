"""Components as cards, questions that apply only sometimes, and any-of lists."""

import pickwise_examples
import pytest
from playwright.sync_api import expect

from tests.browser.harness.axe import serious_violations
from tests.browser.harness.buyer import PHONE

pytestmark = pytest.mark.browser

TRAIN = """component Wagon "Wagon" {
  { seats "Seats", beds "Beds", bar "Bar" } kind "Kind";
cost price; base 10; kind { beds: 5, bar: 8 };
}
variable Wagon wagons[0..120] "Wagons";
cost price "Price" unit "EUR";
"""


@pytest.fixture(scope="module")
def shelving(publish):
    path = next(path for path in pickwise_examples.paths() if path.stem == "shelving")
    return publish("shelving", path.read_text(encoding="utf-8"))


def card(buyer, path):
    return buyer.page.locator(f'[data-instance="{path}"] > .instance-head')


def press(buyer, name):
    buyer.press(name, exact=False)
    buyer.settle()


def test_bays_are_added_copied_and_removed(visit, shelving):
    buyer = visit(shelving, "#set.wall=200&set.finish=pine&set.bays[0].shelves=4")
    expect(buyer.page.get_by_role("button", name="Remove Bay 1")).to_be_disabled()
    expect(card(buyer, "bays[1]")).to_have_count(0)
    expect(buyer.option("bays[0].cabinet.front", "flap")).to_have_count(0)
    press(buyer, "Add Cabinet")
    lock = buyer.option("bays[0].cabinet.lock")
    expect(lock).to_have_role("switch")
    buyer.choose("bays[0].cabinet.front", "drawers")
    expect(lock).to_have_count(0)
    expect(buyer.page.get_by_text("(none)")).to_have_count(0)
    buyer.choose("bays[0].width", "80")
    # 64 + 4 * 80 * 0.003 * 42, and 120 + 85 for the cabinet
    expect(card(buyer, "bays[0]").locator(".amount")).to_have_text("€309.32")

    press(buyer, "Add Bay 2")
    buyer.choose("bays[1].width", "40")
    press(buyer, "Duplicate Bay 1")
    buyer.expect_status("bays[2].cabinet.front", "drawers", "chosen")
    add = buyer.page.get_by_role("button", name="Add Bay 4")
    expect(add).to_contain_text("Does not fit")
    add.click()
    expect(buyer.dialog).to_contain_text("The bays must fit the wall.")
    expect(buyer.dialog.get_by_role("button", name="Width of the wall to 240 cm")).to_be_visible()
    expect(buyer.dialog.locator(".rules li")).to_have_count(1)
    buyer.press("Close")

    before = buyer.address()
    press(buyer, "Remove Bay 2")
    buyer.expect_status("bays[1].width", "80", "chosen")
    expect(card(buyer, "bays[1]").locator(".amount")).to_have_text("€309.32")
    expect(card(buyer, "bays[2]")).to_have_count(0)
    press(buyer, "Undo")
    assert buyer.address() == before


def test_a_list_and_a_default_with_a_condition(visit, shelving):
    buyer = visit(shelving, "#set.bays[0].cabinet.front=flap")
    extras = buyer.page.get_by_role("group", name="Extras")
    expect(extras.get_by_role("switch")).to_contain_text(["Lighting", "Ladder", "Cable ducts"])
    buyer.choose("extras.lighting")
    buyer.finish()
    buyer.expect_status("light", "neutral", "suggested")
    expect(card(buyer, "bays[1]")).to_contain_text("80 cm")


def test_a_hundred_instances_are_one_line_each(visit, publish):
    buyer = visit(publish("train", TRAIN), "#set.count(wagons)=100&set.wagons[99].kind=bar")
    expect(buyer.page.locator(".instance")).to_have_count(100)
    expect(buyer.page.locator(".instance-body")).to_have_count(1)
    press(buyer, "Remove Wagon 50")
    expect(card(buyer, "wagons[98]")).to_contain_text(["Bar"])
    expect(buyer.total("price")).to_have_text("€998")
    buyer.page.get_by_role("searchbox", name="Find an option").fill("wagon 77 beds")
    buyer.choose("wagons[76].kind", "beds")


@pytest.mark.slow
@pytest.mark.parametrize("options", [{"color_scheme": "dark"}, PHONE], ids=["dark", "phone"])
def test_axe_finds_nothing_serious_on_cards(visit, shelving, options):
    state = "#set.wall=100&set.count(bays)=2&try.bays[0].width=60&set.count(bays[0].cabinet)=1"
    buyer = visit(shelving, state, **options)
    buyer.press_for("Set a range…", "Width of the wall")
    assert serious_violations(buyer.page) == []
    assert buyer.page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    buyer.press("Add Bay 3", exact=False)
    expect(buyer.dialog).to_contain_text("To have it anyway")
    assert serious_violations(buyer.page) == []
