import asyncio
import json

import pytest

from pickwise_jobs.settings import JobSettings
from pickwise_jobs.store import Store
from pickwise_server.client import ServerError, connect
from pickwise_server.versions import drafts
from tests.server import models
from tests.server.wire import error_of, form, publish, types, variant
from tests.support.live_server import PATIENCE, LiveServer

CLASH = models.DESK + "  motor;\n  legs == wood;\n"


def compile_now(server, name, version=1):
    response = server.http.post(f"/api/models/{name}/versions/{version}/compile", json={})
    assert response.status_code == 202
    server.wait_for_diagram(name, version)


async def next_notice(client):
    return await asyncio.wait_for(client.notices.get(), PATIENCE)


async def test_search_serves_an_upload_until_its_diagram_takes_over(server, name):
    assert publish(server, name, variant(name), compile="false")["engine"] == "search"
    async with connect(server.ws_url) as client, connect(server.ws_url) as pinned:
        frames = await client.open(name)
        await pinned.open(name, engine="search")
        assert types(frames) == ["model", "domains", "done"]
        assert "why" in frames[0]["can"] and "count" not in frames[0]["can"]
        await client.set("top", "glass")
        assert client.answer.domains == models.values_in(models.desks({"top": "glass"}))
        for request in (
            {"op": "counts"},
            {"op": "bound", "cost": "price", "max": 500},
            {"op": "open", "model": name, "engine": "diagram"},
        ):
            with pytest.raises(ServerError) as refusal:
                await client.request(**request)
            assert refusal.value.code == "unsupported"

        compile_now(server, name)
        domains, *_ = await client.set("motor", True)
        assert domains["engine"] == "diagram" and "count" in domains["can"]
        assert client.answer.choices == {"top": "glass", "motor": "true"}
        models.assert_right(client.answer)
        await client.request("undo")
        await client.request("undo")
        assert client.answer.choices == {} and client.notices.empty()
        assert (await pinned.set("motor", True))[0]["engine"] == "search"


async def test_a_client_that_asks_for_notices_gets_the_diagram_at_once(server, name, check_reply):
    publish(server, name, variant(name), compile="false")
    async with connect(server.ws_url) as client:
        await client.open(name, choices={"legs": "wood"}, notices=True)
        server.http.post(f"/api/models/{name}/versions/1/compile")
        while (frame := await next_notice(client))["type"] != "done":
            check_reply(frame)
        assert (client.answer.engine, client.answer.choices) == ("diagram", {"legs": "wood"})
        models.assert_right(client.answer)


async def test_whatever_waits_for_a_slow_search_is_answered_by_the_diagram(server, name):
    publish(server, name, models.pigeons(11), costs=None, compile="false")
    roomy = {"crowded": False}
    async with (
        connect(server.ws_url) as opener,
        connect(server.ws_url) as changer,
        connect(server.ws_url) as asker,
    ):
        for client in (changer, asker):
            assert (await client.open(name, choices=roomy))[0]["engine"] == "search"
        opened, changed, asked, _ = await asyncio.gather(
            opener.open(name),
            changer.unset("crowded"),
            asker.ask("alternatives", variables=["crowded"]),
            asyncio.to_thread(compile_now, server, name),
        )
        assert opened[0]["engine"] == changed[0]["engine"] == "diagram"
        assert opener.answer.domains["crowded"] == changer.answer.domains["crowded"] == ["false"]
        assert opener.answer.count == changer.answer.count == 11**12
        assert list(asked["alternatives"]["crowded"]) == ["false"]
        assert (await changer.request("undo"))[0]["choices"] == {"crowded": "false"}


async def test_a_session_keeps_its_version_and_hears_of_another(server, name, check_reply):
    publish(server, name)
    async with connect(server.ws_url) as client:
        await client.open(name, notices=True)
        publish(server, name, models.DESK + "  top != oak;\n")
        notice = await next_notice(client)
        assert notice == {"type": "notice", "id": None, "event": "version", "version": 2}
        check_reply(notice)
        assert (await client.set("top", "oak"))[0]["published"] == 2

        await client.open(name)
        assert client.answer.domains["top"] == ["pine", "glass"]
        await client.open(name, version=1)
        assert client.answer.domains["top"] == models.DOMAINS["top"]
        assert server.http.post(f"/api/models/{name}/publish", json={"version": 1}).is_success
        assert (await client.open(name))[0]["version"] == 1


async def test_a_failed_compile_leaves_the_last_good_version_serving(server, name):
    publish(server, name)
    job = publish(server, name, variant(name), options=json.dumps({"time_limit": 0.001}))["job"]
    assert server.wait_for_job(job["id"])["error"]["code"] == "limit"
    assert server.http.get(f"/api/models/{name}").json()["version"] == 1
    async with connect(server.ws_url) as client:
        assert (await client.open(name, version=2))[0]["engine"] == "search"
        assert client.answer.domains == models.DOMAINS


async def test_a_model_with_no_solution_says_so(server, name):
    assert error_of(server.http.post(f"/api/models/{name}", files=form(CLASH))) == (
        422,
        "no_solution",
    )
    draft = server.http.post("/api/drafts", files=form(CLASH), data={"compile": "false"}).json()
    findings = server.http.get(f"/api/models/{draft['name']}/versions/1/check").json()["findings"]
    assert [rule["line"] for rule in findings[0]["rules"]] == [13, 15, 16]
    async with connect(server.ws_url) as client:
        with pytest.raises(ServerError) as refusal:
            await client.open(draft["name"])
    assert refusal.value.code == "no_solution"


async def test_a_draft_can_be_previewed_but_is_not_listed(server):
    draft = server.http.post("/api/drafts", files=form()).json()["name"]
    assert draft not in server.http.get("/api/models").text
    async with connect(server.ws_url) as client:
        for engine in ("search", "diagram"):
            assert (await client.open(draft, engine=engine))[0]["engine"] == engine
            assert client.answer.domains == models.DOMAINS


@pytest.mark.parametrize("limit", ["LIFETIME", "MAX_DRAFTS"])
def test_old_drafts_are_deleted_and_models_are_not(server, monkeypatch, limit):
    draft = server.http.post("/api/drafts", files=form()).json()["name"]
    monkeypatch.setattr(drafts, limit, 0)
    with Store(JobSettings(data_dir=server.data_dir)) as store:
        drafts.drop_old_drafts(store)
    assert server.http.get(f"/api/models/{draft}").status_code == 404
    assert server.http.get("/api/models/desk").is_success


async def test_a_session_outlives_its_deleted_model(server, name):
    publish(server, name)
    async with connect(server.ws_url) as client:
        await client.open(name)
        assert server.http.delete(f"/api/models/{name}").status_code == 204
        assert error_of(server.http.get(f"/api/models/{name}")) == (404, "not_found")
        await client.set("top", "oak")
        models.assert_right(client.answer)


@pytest.mark.slow
async def test_replicas_share_versions_and_resume_each_others_sessions(server, name):
    publish(server, name)
    with LiveServer(server.data_dir, env=server.env) as replica:
        async with connect(server.ws_url) as first, connect(replica.ws_url) as second:
            await first.open(name, excluded={"top": ["pine"]}, bounds={"price": {"max": 300}})
            state = {
                part: getattr(first.answer, part) for part in ("choices", "excluded", "bounds")
            }
            await second.open(name, version=1, notices=True, **state)
            assert second.answer == first.answer
            publish(server, name, variant(name))
            assert (await next_notice(second))["version"] == 2
