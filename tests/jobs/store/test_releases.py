"""What each release stored must open for ever. The figures follow from the desk's source."""

import shutil
from pathlib import Path

import pytest

import pickwise
from pickwise_server.client import connect
from tests.fixtures.release import DESK, STATE
from tests.support.live_server import LiveServer

FIXTURES = Path(__file__).parents[2] / "fixtures"
RELEASES = sorted({"1.0.0", *(path.parent.name for path in FIXTURES.glob("*/pickwise.db"))})


@pytest.mark.parametrize("release", RELEASES)
def test_its_pkw_answers_and_explains(release):
    session = pickwise.load(FIXTURES / release / "desk.pkw").session()
    assert session.count() == 14
    session.set("drawers", 2)
    session.bound("price", max=140)
    assert session.domains() == {"top": ["steel"], "drawers": ["2"], "lamp": ["false", "true"]}
    assert "A glass top takes no drawers." in str(session.why("top", "glass"))


@pytest.mark.parametrize("release", RELEASES)
async def test_its_database_serves_versions_saved_configurations_and_waiting_jobs(
    release, tmp_path
):
    shutil.copy(FIXTURES / release / "pickwise.db", tmp_path)
    saved_id = (FIXTURES / release / "saved-id.txt").read_text().strip()
    with LiveServer(tmp_path, env={"PICKWISE_EXAMPLES": "false"}) as server:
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
