"""Wide numbers over the socket and in saved configurations."""

import json

import pytest

from pickwise_server.client import ServerError, connect
from tests.server.wire import publish

CABLE = """\
variable
  [1..6000] length;
  [1..3] cores;
  bool reel;
rule
  reel => length >= 2000;
  length <= 5000 || length > 5500;
cost price;
  base 10;
  30 when length > 3000;
  5 when reel;
"""
POSSIBLE = [["1", "5000"], ["5501", "6000"]]


@pytest.fixture(scope="module")
def cable(server):
    publish(server, "cable", CABLE, costs=None)
    server.wait_for_diagram("cable")
    return "cable"


async def test_a_wide_number_costs_a_few_bytes_in_every_frame(server, cable, check_reply):
    async with connect(server.ws_url) as client:
        frames = await client.open(cable, ranges=True, lowest=True)
        length, cores, _ = client.answer.model["variables"]
        assert length["range"] == {"min": "1", "max": "6000", "step": "1"}
        assert "values" not in length and cores["values"] == ["1", "2", "3"]
        assert client.answer.domains["length"] == POSSIBLE
        frames += await client.narrow("length", min=1500, max="4000")
        frames += await client.bound("price", max=20)
        frames += await client.set("reel", True)
        answer = client.answer
        assert answer.domains["length"] == [["2000", "4000"]]
        assert answer.over_budget["length"] == [["3001", "4000"]]
        assert (
            set(answer.costs["price"]) == set(answer.lowest["price"]["values"]) == {"cores", "reel"}
        )
        frames += await client.set("length", 2500)
        frames += (asked := await client.request("curve", variable="length"))
    assert asked[0]["curve"]["stretches"] == [
        {"first": "2000", "last": "3000", "costs": {"price": [15, 15]}, "lowest": {"price": 15}},
        {"first": "3001", "last": "4000", "costs": {"price": [45, 45]}, "lowest": {}},
    ]
    for frame in frames:
        check_reply(frame)
        assert len(json.dumps(frame)) < 700


async def test_a_client_that_does_not_ask_gets_every_value(server, cable):
    async with connect(server.ws_url) as client:
        model, domains, *_ = await client.open(cable)
        assert model["variables"][0].keys() == {"name", "kind", "values"}
        assert "narrowed" not in domains
        assert (
            len(domains["changed"]["length"]) == len(client.answer.costs["price"]["length"]) == 5500
        )


async def test_a_range_resumes_and_is_repaired(server, cable):
    async with connect(server.ws_url) as client:
        await client.open(cable, ranges=True, narrowed={"length": {"max": "900"}})
        with pytest.raises(ServerError) as refusal:
            await client.set("reel", True)
        await client.request("apply", repair=refusal.value.frame["repairs"][0])
        assert client.answer.choices == {"reel": "true"}
        await client.request("undo")
        assert client.answer.narrowed == {"length": {"max": "900"}}


def test_a_range_is_saved_exported_and_moved(server, cable):
    narrowed = {"length": {"min": "3500"}}
    saved = server.http.post("/api/configurations", json={"model": cable, "narrowed": narrowed})
    path = f"/api/configurations/{saved.json()['id']}"
    kept = server.http.get(path).json()
    assert (kept["narrowed"], kept["quote"]) == (narrowed, {"price": [40, 45]})
    assert "range,length,,,,3500," in server.http.get(f"{path}/export?format=csv").text
    plain = server.http.post("/api/export", json={"model": cable}).json()
    assert "narrowed" not in plain

    publish(server, "short-cable", CABLE, costs=None)
    state = {"model": "short-cable", "narrowed": narrowed}
    path = f"/api/configurations/{server.http.post('/api/configurations', json=state).json()['id']}"
    publish(server, "short-cable", CABLE.replace("1..6000", "1..3000"), costs=None)
    server.wait_for_diagram("short-cable")
    move = server.http.get(f"{path}/move?version=2").json()
    assert not move["holds"] and move["dropped"]["narrowed"] == narrowed


@pytest.mark.parametrize("ranges", [True, False])
async def test_reasons_in_numbers_go_to_those_who_asked(server, cable, check_reply, ranges):
    async with connect(server.ws_url) as client:
        await client.open(cable, ranges=ranges, choices={"length": 900})
        why = await client.ask("why", variable="length", value=5200)
        frames = [why, await client.ask("repairs", variable="reel", value=True)]
        for choice in (("length", 5200), ("length", 7000), ("reel", True)):
            with pytest.raises(ServerError) as refusal:
                await client.set(*choice)
            frames.append(refusal.value.frame)
    _, repairs, in_gap, too_long, conflict = frames
    told = [each.get("nearest") for each in (why["explanation"], in_gap, too_long)]
    told += [each["repairs"][0].get("moves") for each in (repairs, conflict)]
    gap, moved = {"below": "5000", "above": "5501"}, {"length": "2000"}
    expected = [gap, gap, {"below": "6000", "above": None}, moved, moved]
    assert told == (expected if ranges else [None] * 5)
    for frame in frames:
        check_reply(frame)
