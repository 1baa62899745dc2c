import asyncio
import csv
import io

import pytest

from tests.server import models
from tests.server.wire import error_of, exchange, publish, socket_to, variant

STATE = {
    "choices": {"top": "glass"},
    "excluded": {"motor": ["true"]},
    "bounds": {"price": {"max": 400}},
}


def save(server, model, **fields):
    response = server.http.post("/api/configurations", json={"model": model, **fields})
    assert response.status_code == 201, response.text
    return response.json()


def rows_of(response):
    assert response.headers["content-type"].startswith("text/csv")
    return list(csv.reader(io.StringIO(response.content.decode("utf-8-sig"))))


def test_a_saved_configuration_keeps_its_state_version_and_prices(server):
    saved = save(server, "desk", title="For the study", **STATE)
    assert saved.items() >= {**STATE, "version": 1, "title": "For the study"}.items()
    assert saved["values"] == {"top": "glass", "legs": "steel", "drawers": "0", "motor": "false"}
    assert saved["quote"] == {"price": [315, 315], "weight": [15, 15]}
    url = f"/api/configurations/{saved['id']}"
    assert len(saved["id"]) >= 22
    assert server.http.get(url).json() == server.http.get(f"{url}/export").json() == saved
    assert server.http.delete(url).status_code == 204
    assert error_of(server.http.get(url)) == (404, "not_found")


@pytest.mark.parametrize(
    ("body", "refusal"),
    [
        ({"model": "desk", "choices": {"top": "glass", "legs": "wood"}}, (409, "conflict")),
        ({"model": "desk", "choices": {"top": "marble"}}, (400, "bad_input")),
        ({"model": "desk", "quote": {"price": [1, 1]}}, (400, "bad_request")),
        ({"model": "chair"}, (404, "not_found")),
        ([], (400, "bad_request")),
    ],
)
def test_what_cannot_be_bought_cannot_be_saved(server, body, refusal):
    assert error_of(server.http.post("/api/configurations", json=body)) == refusal


@pytest.mark.parametrize(
    "bounds",
    [
        {"weight": {"max": 20}},
        {"price": {"min": 200, "max": 300}},
        {"price": {"max": 300}, "weight": {"max": 23}},
    ],
)
def test_a_quote_holds_only_totals_within_the_bounds(server, bounds):
    within = [desk for desk in models.desks() if models.fits(desk, bounds)]
    quote = save(server, "desk", bounds=bounds)["quote"]
    assert quote == {cost: models.span(within, cost) for cost in models.COSTS}
    body = {"model": "desk", "bounds": bounds}
    rows = rows_of(server.http.post("/api/export?format=csv", json=body))
    assert ["total", "price", "", "", "", *map(str, quote["price"])] in rows


def test_search_quotes_only_a_whole_product(server, name):
    publish(server, name, variant(name), compile="false")
    assert save(server, name)["quote"] == {}
    whole = save(server, name, choices={"top": "glass", "motor": True})
    assert whole["quote"]["price"] == [615, 615]


def test_export_as_a_spreadsheet(server):
    saved = save(server, "desk", **STATE)
    rows = rows_of(server.http.get(f"/api/configurations/{saved['id']}/export?format=csv"))
    assert ["chosen", "top", "", "glass", "", "", ""] in rows
    assert ["follows", "legs", "", "steel", "", "", ""] in rows
    assert ["excluded", "motor", "", "true", "", "", ""] in rows
    assert ["bound", "price", "", "", "", "", "400"] in rows
    assert ["total", "price", "", "", "", "315", "315"] in rows
    assert rows == rows_of(
        server.http.post("/api/export?format=csv", json={"model": "desk", **STATE})
    )


def test_exported_names_cannot_become_formulas(server, name):
    text = 'type\n T {"@SUM(A1)", "a;+b"};\n N [-1..-1];\nvariable\n T "=1+1";\n N n;\nrule\n'
    publish(server, name, text, costs=None, compile="false")
    body = {"model": name, "excluded": {"=1+1": ["a;+b"]}}
    rows = rows_of(server.http.post("/api/export?format=csv", json=body))
    assert [(row[1], row[3]) for row in rows[1:]] == [
        ("'=1+1", "'@SUM(A1)"),
        ("'=1+1", "a;'+b"),
        ("n", "-1"),
    ]


@pytest.fixture(scope="module")
def revised(server):
    """Version 2 has no pine, no motor under oak, and dearer steel."""
    publish(server, "revised")
    amounts = {**models.AMOUNTS, ("legs", "steel"): (55.1, 6)}
    del amounts["top", "pine"]
    text = models.DESK.replace("pine, ", "") + "  (top == oak) >> !motor;\n"
    publish(server, "revised", text, models.sheet(amounts))
    server.wait_for_diagram("revised", 2)
    return "revised"


def test_a_move_that_holds_shows_the_change_in_price(server, revised):
    saved = save(server, revised, version=1, **STATE)
    url = f"/api/configurations/{saved['id']}"
    plan = server.http.get(f"{url}/move").json()
    assert (plan["from"], plan["to"], plan["holds"], plan["state"]) == (1, 2, True, STATE)
    assert plan["change"] == {"price": 0.1, "weight": 0}
    moved = server.http.post(f"{url}/move", json={}).json()
    assert (moved["version"], moved["quote"]["price"]) == (2, [315.1, 315.1])
    assert moved["id"] != saved["id"] and server.http.get(url).json() == saved


def test_links_and_moves_follow_renames(server):
    publish(server, "renamed", "variable { pine, oak } top; bool motor;", None)
    saved = save(server, "renamed", choices={"top": "pine"}, excluded={"motor": ["true"]})
    text = "variable { fir formerly pine, oak } top; bool lift formerly motor;"
    publish(server, "renamed", text, None)
    server.wait_for_diagram("renamed", 2)
    plan = server.http.get(f"/api/configurations/{saved['id']}/move").json()
    now = {"choices": {"top": "fir"}, "excluded": {"lift": ["true"]}, "bounds": {}}
    assert (plan["holds"], plan["reasons"], plan["state"]) == (True, [], now)

    async def follow_link():
        async with socket_to(server) as socket:
            state = {part: saved[part] for part in now}
            return await exchange(socket, id=1, op="open", model="renamed", **state)

    frames = asyncio.run(follow_link())
    assert any(frame.get("state", frame).get("choices") == now["choices"] for frame in frames)


def test_a_move_drops_as_little_as_it_can_and_only_with_consent(server, revised):
    choices = {"top": "oak", "drawers": "1", "motor": "true"}
    saved = save(server, revised, version=1, choices=choices, excluded={"top": ["pine"]})
    url = f"/api/configurations/{saved['id']}/move"
    plan = server.http.get(url).json()
    assert not plan["holds"] and plan["dropped"]["excluded"] == {"top": ["pine"]}
    assert plan["dropped"]["choices"] == {"motor": "true"}
    assert "no value 'pine'" in plan["reasons"][0] and "motor = true" in plan["reasons"][1]
    assert error_of(server.http.post(url, json={})) == (409, "conflict")
    moved = server.http.post(url, json={"accept": True}).json()
    assert moved["choices"] == {"top": "oak", "drawers": "1"}
    assert moved["quote"]["price"][0] == saved["quote"]["price"][0] + plan["change"]["price"]
