"""Saving, reviewing, publishing and withdrawing over HTTP, and what buyers then get."""

import asyncio

import pytest
from click.testing import CliRunner

from pickwise.cli.submit import command
from pickwise_server.client import ServerError, connect
from tests.server import models
from tests.server.wire import error_of, form, publish
from tests.support.live_server import PATIENCE

DEARER = models.DESK + "cost price;\n  5 when motor;\n"


async def refusal_of(request):
    with pytest.raises(ServerError) as refusal:
        await request
    return refusal.value.code


async def next_event(client):
    while (frame := await asyncio.wait_for(client.notices.get(), PATIENCE))["type"] != "notice":
        pass
    return frame


async def test_a_saved_version_is_private_and_a_stale_edit_is_refused(server, name):
    http, model = server.http, f"/api/models/{name}"
    saved = publish(server, name, publish="false", base="0", note="First <b>try</b>")
    assert (saved["note"], saved["private"], saved["live"]) == ("First <b>try</b>", True, None)
    assert name not in [each["name"] for each in http.get("/api/models").json()["models"]]
    assert name in [each["name"] for each in http.get("/api/versions").json()["versions"]]
    for route in ("configurations", "export", "move"):
        response = http.post(f"/api/{route}", json={"model": name, "version": 1})
        assert error_of(response) == (404, "not_found")
    async with connect(server.ws_url) as client:
        assert await refusal_of(client.open(name, version=1, preview="guess")) == "not_found"
        await client.open(name, version=1, preview=saved["preview"])

    for base, answer in [("0", 409), ("7", 409), ("", 400), ("one", 400)]:
        assert http.post(model, files=form(DEARER), data={"base": base}).status_code == answer
    assert http.post(f"{model}/publish", json={"version": 1, "live": 3}).status_code == 409
    assert http.post(f"{model}/publish", json={"version": 1, "live": 0}).json()["version"] == 1


async def test_a_withdrawn_version_is_closed_and_its_sessions_are_told(server, name, check_reply):
    http, model = server.http, f"/api/models/{name}"
    for number, text in enumerate([models.DESK, DEARER], 1):
        publish(server, name, text)
        server.wait_for_diagram(name, number)
    state = {"model": name, "version": 2, "choices": {"motor": True}}
    before = http.post("/api/configurations", json=state).json()
    saved = f"/api/configurations/{before['id']}"
    assert "withdrawn" not in before

    async with connect(server.ws_url) as client, connect(server.ws_url) as older:
        await client.open(name, withdrawals=True)
        await older.open(name, notices=True)
        whole = state | {
            "choices": (await older.request("complete"))[0]["configuration"]["choices"]
        }
        ordered = "/api/configurations/" + http.post("/api/configurations", json=whole).json()["id"]
        assert http.get(f"{ordered}/bill").is_success
        assert http.post(f"{model}/rollback?withdraw=true").json()["version"] == 1
        notices = [await next_event(client) for _ in range(2)]
        assert [(n["event"], n["version"]) for n in notices] == [("version", 1), ("withdrawn", 2)]
        check_reply(notices[1])
        assert (await next_event(older))["event"] == "version"
        for each in (client, older):
            await each.set("motor", True)
            assert await refusal_of(each.request("complete")) == "withdrawn"
        assert older.notices.empty()
        assert await refusal_of(older.open(name, version=2)) == "withdrawn"

        for route in ("configurations", "export"):
            assert error_of(http.post(f"/api/{route}", json=state)) == (410, "withdrawn")
        assert error_of(http.post(f"{saved}/move", json={"version": 2})) == (410, "withdrawn")
        assert http.get(saved).json() == before | {"withdrawn": True}
        assert error_of(http.get(f"{ordered}/bill")) == (410, "withdrawn")
        assert "motor" in [each["name"] for each in http.get(f"{saved}/model").json()["variables"]]
        assert "\nwithdrawn," in http.get(f"{saved}/export?format=csv").text
        assert http.post("/api/move", json=state).json()["change"]["price"] == -5
        moved = http.post(f"{saved}/move", json={}).json()
        assert (moved["version"], "withdrawn" in moved) == (1, False)

        http.post(f"{model}/versions/2/reinstate")
        assert (await next_event(client))["event"] == "reinstated"
        await client.request("complete")


MUG = """variable { small, large } size; bool lid;
rule {rule};
cost price; base 8; size { large: {large} }; 3 when lid;
validate "orders.csv";
"""
ORDERS = "size,lid,price\nsmall,true,11\nlarge,false,\n"


def mug(rule="true", large="2"):
    return MUG.replace("{rule}", rule).replace("{large}", large)


def test_a_version_that_fails_its_sheet_waits_for_its_review(server, name, tmp_path):
    http, model = server.http, f"/api/models/{name}"
    (tmp_path / "orders.csv").write_text(ORDERS)

    def submit(text):
        (path := tmp_path / f"{name}.cp").write_text(text)
        return CliRunner().invoke(command, [str(path), "--url", server.url, "--quiet"])

    assert submit(mug()).exit_code == 0
    states = [{"size": "small", "lid": True}] * 2 + [{"size": "large"}, {"lid": False}]
    saved = [
        http.post("/api/configurations", json={"model": name, "choices": choices}).json()["id"]
        for choices in states
    ]
    refused = submit(mug('"Lids": lid => size == large', large="4.5"))
    assert refused.exit_code == 1
    assert "orders.csv:2" in refused.output
    version = http.get(f"{model}/versions/2").json()
    assert (version["checks"], version["private"], version["live"]) == ("failed", True, 1)

    difference, validation, impact = (
        http.get(f"{model}/versions/2/{part}").json() for part in ("diff", "validation", "impact")
    )
    assert [difference[key] for key in ("both", "only_old", "only_new")] == ["3", "1", "0"]
    assert difference["costs"]["price"]["change"] == [0, 2.5]
    assert [(each["line"], "Lids" in each["reason"]) for each in validation["failures"]] == [
        (2, True)
    ]
    assert [impact[key] for key in ("checked", "broken", "repriced", "unpriced")] == [4, 2, 1, 0]
    assert [each["id"] for each in impact["examples"]] == [saved[1], saved[0], saved[2]]
    assert impact["examples"][2]["reason"] == "price goes from 10 to 12.5"
    assert http.post(f"{model}/publish", json={"version": 2}).json()["version"] == 2

    # New prices need no compile, and are held to the sheet all the same.
    assert submit(mug('"Lids": lid => size == large', large="9")).exit_code == 1
    repriced = http.get(f"{model}/versions/3").json()
    assert (repriced["job"]["reused"], repriced["checks"], repriced["live"]) == (True, "failed", 2)


def test_without_a_job_the_upload_runs_the_sheet(server, name):
    def upload(orders):
        files = form(mug(), costs=None, **{"orders.csv": orders})
        return server.http.post(
            f"/api/models/{name}", files=files, data={"compile": "false"}
        ).json()

    assert (upload("no column of the model\n1\n")["checks"], upload(ORDERS)["live"]) == (
        "failed",
        2,
    )
    assert (
        "orders.csv" in server.http.get(f"/api/models/{name}/versions/1/validation").json()["error"]
    )
