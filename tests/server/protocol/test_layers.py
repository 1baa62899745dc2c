import asyncio
import contextlib
import random

import pytest

from pickwise_server.client import Answer, ServerError, connect
from tests.server import models
from tests.server.wire import (
    exchange,
    frames_until_end,
    publish,
    receive,
    send,
    socket_to,
    types,
    variant,
)


def random_request(rng):
    variable = rng.choice(list(models.DOMAINS))
    pick = {"variable": variable, "value": rng.choice(models.DOMAINS[variable])}
    price = {"min": rng.choice([None, 150, 300]), "max": rng.choice([None, 200, 330, 500])}
    if None not in price.values() and price["min"] > price["max"]:
        price["min"] = None
    return rng.choice(
        [
            *[{"op": "set", **pick}] * 3,
            {"op": "exclude", **pick},
            {"op": "include", **pick},
            *[{"op": "unset", "variable": variable}] * 2,
            {"op": "bound", "cost": "price", **price},
            {"op": "bound", "cost": "weight", "max": rng.choice([None, 20, 27])},
            {"op": rng.choice(["undo", "undo", "redo", "reset"])},
        ]
    )


@pytest.mark.parametrize("encoding", ["msgpack", "json"])
async def test_an_upload_is_compiled_and_its_frames_add_up(server, name, encoding, check_reply):
    job = publish(server, name, variant(name))["job"]
    assert server.wait_for_job(job["id"])["state"] == "done"
    server.wait_for_diagram(name)
    rng = random.Random(encoding)
    async with connect(server.ws_url, encoding) as client:
        frames = await client.open(name)
        assert types(frames) == ["model", "domains", "costs", "count", "frontier", "done"]
        for _ in range(60):
            models.assert_right(client.answer)
            revision = frames[-1]["rev"]
            try:
                frames = await client.request(**random_request(rng))
            except ServerError as refusal:
                assert refusal.code == "conflict"
                check_reply(refusal.frame)
                continue
            order = [kind for kind in types(frames) if kind not in ("count", "frontier", "budget")]
            assert order == ["domains", "costs", "done"] and types(frames)[1] == "costs"
            assert {frame["rev"] for frame in frames} == {revision + 1}
            assert "budget" in types(frames) or not client.answer.bounds
    for frame in frames:
        check_reply(frame)


@pytest.mark.parametrize("encoding", ["msgpack", "json"])
async def test_lowest_follows_the_budget_for_a_client_that_asks(server, encoding, check_reply):
    rng, raised = random.Random(encoding), 0
    async with connect(server.ws_url, encoding) as client:
        frames = await client.open("desk", lowest=True, bounds={"weight": {"max": 20}})
        assert frames[1]["pending"] == ["costs", "count", "frontier", "budget", "lowest"]
        assert types(frames)[-3:] == ["budget", "lowest", "done"]
        for _ in range(80):
            answer = client.answer
            assert answer.lowest == models.lowest(answer) and answer.lowest_exact
            raised += answer.lowest["price"]["min"] > answer.totals["price"][0]
            with contextlib.suppress(ServerError):
                frames = await client.request(**random_request(rng))
        assert raised > 5
        assert (await client.request("refresh"))[-2]["changed"] == {}
    for frame in frames:
        check_reply(frame)


async def test_alternatives_are_priced_within_the_budget_for_such_a_client(desk, check_reply):
    state = {"choices": {"top": "glass"}, "bounds": {"weight": {"max": 20}}}
    await desk.open("desk", **state)
    plain = (await desk.ask("alternatives", variables=["top"]))["alternatives"]["top"]
    assert plain["oak"] == {"costs": {"price": 230.5, "weight": 20}, "over_budget": False}
    await desk.open("desk", lowest=True, **state)
    check_reply(reply := await desk.ask("alternatives", variables=["top"]))
    offers = reply["alternatives"]["top"]
    within = {"lowest": {"price": 255.5, "weight": 20}, "exact": True}
    assert (offers["oak"], offers["pine"]) == (plain["oak"] | within, plain["pine"])


async def test_json_is_spoken_when_no_subprotocol_is_named(server, check_reply):
    async with socket_to(server) as socket:
        frames = await exchange(socket, id="a", op="open", model="desk", choices={"motor": True})
    assert frames[0]["variables"][0] == {
        "name": "top",
        "kind": "enumeration",
        "values": ["pine", "oak", "glass"],
    }
    assert (frames[0]["engine"], frames[0]["version"]) == ("diagram", 1)
    assert frames[1]["choices"] == {"motor": "true"}
    assert frames[1]["pending"] == ["costs", "count", "frontier"]
    assert frames[-1] == {"type": "done", "id": "a", "rev": 1, "superseded": False}
    for frame in frames:
        check_reply(frame)


async def test_only_what_differs_is_sent(desk):
    frames = await desk.set("motor", 1)
    assert frames[0]["changed"] == {"legs": ["steel"], "drawers": ["0", "1"], "motor": ["true"]}
    frames = await desk.set("legs", "steel")
    assert types(frames) == ["domains", "costs", "done"]
    assert frames[0]["changed"] == {} and not any(frames[1]["changed"].values())


async def test_open_starts_from_nothing(desk):
    await desk.bound("price", max=200)
    frames = await desk.open("desk")
    assert frames[1]["changed"] == models.DOMAINS and "count" in types(frames)
    models.assert_right(desk.answer)


async def test_a_lifted_bound_gets_one_last_budget_frame(desk):
    await desk.bound("price", max=200)
    assert desk.answer.over_budget["top"] == ["oak", "glass"]
    *_, budget, _ = await desk.bound("price")
    assert (budget["type"], budget["exact"], budget["changed"]["top"]) == ("budget", True, [])
    assert "budget" not in types(await desk.set("top", "oak"))


async def test_a_refusal_is_one_frame_and_changes_nothing(server):
    async with socket_to(server) as socket:
        await exchange(socket, id=1, op="open", model="desk", bounds={"price": {"max": 200}})
        (refusal,) = await exchange(socket, id=2, op="set", variable="top", value="oak")
        frames = await exchange(socket, id=3, op="refresh")
    assert refusal["code"] == "conflict"
    assert refusal["repairs"][0]["give_up"]["bounds"] == {"price": {"max": 200}}
    assert {frame["id"] for frame in frames} == {3}
    assert (frames[0]["rev"], frames[0]["choices"], frames[0]["changed"]) == (2, {}, {})


async def test_the_frontier_can_be_over_other_costs(desk):
    points = desk.answer.frontier
    *_, frontier, _ = await desk.request("refresh", frontier=["weight", "price"])
    assert frontier["costs"] == ["weight", "price"]
    assert frontier["points"] == sorted(point[::-1] for point in points)
    with pytest.raises(ServerError, match="did you mean 'price'"):
        await desk.request("refresh", frontier=["weight", "prize"])


async def test_a_flood_of_clicks_ends_each_request_once_and_adds_up(server):
    rng, answer, clicks = random.Random(7), Answer(), 400
    async with socket_to(server) as socket:

        async def flood():
            await send(socket, id=0, op="open", model="desk")
            for click in range(1, clicks):
                await send(socket, id=click, **random_request(rng))
            await send(socket, id=clicks, op="refresh")

        _, frames = await asyncio.gather(flood(), frames_until_end(socket, clicks))
    ends = [frame["id"] for frame in frames if frame["type"] in ("done", "error")]
    assert sorted(ends) == list(range(clicks + 1))
    for frame in frames:
        answer.apply(frame)
        if frame["type"] == "done" and not frame["superseded"]:
            models.assert_right(answer)


async def test_a_wide_model_gives_the_same_layers_from_threads(server, name):
    publish(server, name, "p cnf 1500 1\n-1 2 0\n", costs=None)
    server.wait_for_diagram(name)
    async with connect(server.ws_url) as client:
        await client.open(name)
        assert (len(client.answer.domains), client.answer.count) == (1500, 3 * 2**1498)
        domains, count, _ = await client.set("1", 1)
        assert (domains["changed"], count["count"]) == (
            {"1": ["true"], "2": ["true"]},
            str(2**1498),
        )
        with pytest.raises(ServerError, match="at most 333 products"):
            await client.ask("sample", n=1000)


@pytest.fixture(scope="module")
def seesaw(server):
    """A model whose frontier has 2**40 points."""
    publish(server, "seesaw", *models.seesaw(40))
    server.wait_for_diagram("seesaw")
    return "seesaw"


async def test_a_newer_request_supersedes_slow_layers(server, seesaw):
    nearly_all = {f"s{switch}": True for switch in range(38)}
    async with socket_to(server) as socket:
        await send(socket, id=1, op="open", model=seesaw)
        await send(socket, id=2, op="choose", choices=nearly_all)
        frames = await frames_until_end(socket, 2)
    first = [frame for frame in frames if frame["id"] == 1]
    assert frames[: len(first)] == first
    assert first[-1]["superseded"] and "frontier" not in types(first)
    assert len(frames[-2]["points"]) == 4 and not frames[-1]["superseded"]


async def halfway_state(client, chosen):
    """Bounds that, without the gift, only an exact split of the open switches would meet."""
    choices = {f"s{switch}": True for switch in range(chosen)}
    async for frame in client.stream("open", model="seesaw", choices=choices):
        if frame["type"] == "costs":
            break
    price, weight = (client.answer.totals[cost][1] for cost in models.COSTS)
    half = weight // 2
    return {
        "choices": choices,
        "bounds": {"price": {"max": price - weight + half}, "weight": {"max": half}},
    }


async def test_an_approximate_budget_comes_before_a_slow_exact_one(server, seesaw):
    exactness = []
    async with connect(server.ws_url) as client:
        async for frame in client.stream("restore", **await halfway_state(client, chosen=16)):
            exactness += [frame["exact"]] if frame["type"] == "budget" else []
            if True in exactness:
                break
    assert exactness == [False, True]
    assert client.answer.over_budget == {"gift": ["false"]}


async def test_slow_queries_do_not_hold_up_another_user(server, seesaw, desk):
    async with socket_to(server) as socket:
        await send(socket, id=1, op="open", model=seesaw, choices={"s0": True})
        while (await receive(socket))["type"] != "count":
            pass
        await desk.set("top", "oak")
        frames = await exchange(socket, id=2, op="choose", choices={f"s{n}": 0 for n in range(40)})
    models.assert_right(desk.answer)
    assert (frames[0]["id"], frames[0].get("superseded")) == (1, True)


async def test_past_the_memory_limit_the_approximate_answer_stays(shop, check_reply):
    publish(shop, "seesaw", *models.seesaw(40))
    shop.wait_for_diagram("seesaw")
    async with connect(shop.ws_url) as client:
        state = await halfway_state(client, chosen=0)
        frames = await client.open("seesaw", epsilon=0.1, lowest=True, **state)
    assert not next(frame["exact"] for frame in frames if frame["type"] == "budget")
    assert client.answer.over_budget == {}
    missing = {entry["layer"]: entry["code"] for entry in frames[-1]["incomplete"]}
    assert missing == {"frontier": "limit", "budget": "limit", "lowest": "limit"}
    assert not client.answer.exact and not client.answer.lowest_exact
    check_reply(frames[-1])
