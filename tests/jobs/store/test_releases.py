"""What each release stored must open for ever. The figures follow from the models' sources."""

import shutil
from pathlib import Path

import pytest

import pickwise
from pickwise_server.client import connect
from tests.fixtures.release import DESK, ORDER, STATE
from tests.support.live_server import LiveServer

FIXTURES = Path(__file__).parents[2] / "fixtures"
RELEASES = sorted(
    {"1.0.0", "1.1.0", *(path.parent.name for path in FIXTURES.glob("*/pickwise.db"))}
)


@pytest.mark.parametrize("release", RELEASES)
def test_its_pkw_answers_and_explains(release):
    session = pickwise.load(FIXTURES / release / "desk.pkw").session()
    assert session.count() == 14
    session.set("drawers", 2)
    session.bound("price", max=140)
    assert session.domains() == {"top": ["steel"], "drawers": ["2"], "lamp": ["false", "true"]}
    assert "A glass top takes no drawers." in str(session.why("top", "glass"))


def assert_is_the_fences_bill(bill):
    assert bill["totals"] == {"price": 54.74, "net": 46, "purchase": 7}
    assert [line["amount"] for line in bill["lines"]["net"]] == [10, 36]
    assert [(m["code"], m["quantity"]) for m in bill["materials"]] == [("BOARD-larch", 1190)]
    assert bill["texts"] == ORDER["texts"]


@pytest.mark.parametrize("release", RELEASES[1:])
def test_its_pkw_keeps_measures_components_and_the_bill(release):
    product = pickwise.load(FIXTURES / release / "fence.pkw")
    assert product.count() == 2 * 151 + 4 * (151 * 152 // 2)
    session = product.session(ORDER)
    session.set("panels[0].wood", "laerche")
    assert_is_the_fences_bill(session.bill().to_data())


def assert_keeps_the_order(server, release):
    order_id = (FIXTURES / release / "order-id.txt").read_text().strip()
    order = server.http.get(f"/api/configurations/{order_id}/bill").json()
    assert_is_the_fences_bill(order["bill"])
    assert order["withdrawn"]
    assert server.http.get("/api/models/fence/versions/2").json()["note"] == "Base price 15"


@pytest.mark.parametrize("release", RELEASES)
async def test_its_database_serves_versions_saved_configurations_and_waiting_jobs(
    release, tmp_path
):
    shutil.copy(FIXTURES / release / "pickwise.db", tmp_path)
    saved_id = (FIXTURES / release / "saved-id.txt").read_text().strip()
    settings = {"PICKWISE_EXAMPLES": "false", "PICKWISE_TOKEN": "for-the-withdrawn-order"}
    with LiveServer(tmp_path, env=settings) as server:
        async with connect(server.ws_url) as client:
            await client.open("desk")
        assert (client.answer.engine, client.answer.totals["price"]) == ("diagram", [110, 205.5])

        saved = server.http.get(f"/api/configurations/{saved_id}").json()
        assert {key: saved[key] for key in STATE} == STATE
        assert (saved["version"], saved["quote"]["price"][0]) == (1, 165)
        assert (
            server.http.get(f"/api/configurations/{saved_id}/move").json()["change"]["price"] == 10
        )

        source = server.http.get("/api/models/desk/versions/1/source/desk.cp")
        assert source.text == DESK.format(base=100)
        waiting = server.http.get("/api/models/desk/versions/3").json()["job"]
        assert server.wait_for_job(waiting["id"])["state"] == "done"
        if release != "1.0.0":
            assert_keeps_the_order(server, release)
