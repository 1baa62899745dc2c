"""Bills, markets, languages and catalogues over the socket and HTTP, and what buyers never see."""

import json
import re

import pytest

from pickwise_server.client import connect
from tests.server.wire import TOKEN, exchange, form, socket_to
from tests.support.live_server import LiveServer
from tests.support.signs import CHOICES, LAPTOPS, MATERIALS, NET_LINES, SIGN, TEXTS, TOTALS

OPERATOR = {"Authorization": f"Bearer {TOKEN}"}
WHOLE = {"model": "sign", "choices": CHOICES, "texts": TEXTS}
# The internal cost's name, the rule that uses it, its amounts, and all its totals.
SECRETS = r"(?i)wholesale|margin|\b(4099|7919|6007|3571|10106|12018|13677|15589)\b"


@pytest.fixture(scope="module")
def signs(tmp_path_factory):
    settings = {"PICKWISE_EXAMPLES": "false", "PICKWISE_TOKEN": TOKEN}
    with LiveServer(tmp_path_factory.mktemp("signs"), env=settings) as live:
        live.http.headers.pop("Authorization", None)
        sheet = ("translations", ("fr.csv", "text,fr\nWidth,Largeur\n"))
        live.http.post("/api/models/sign", files=[*form(SIGN, None), sheet], headers=OPERATOR)
        live.http.post(
            "/api/models/laptops",
            files={"model": ("laptops.csv", LAPTOPS)},
            data={"cost_column": "Price"},
            headers=OPERATOR,
        )
        for name in ("sign", "laptops"):
            live.wait_for_diagram(name)
        yield live


@pytest.mark.parametrize("engine", ["diagram", "search"])
async def test_lines_grow_into_the_bill(signs, check_reply, engine):
    async with connect(signs.ws_url) as client:
        frames = await client.open("sign", lines=True, shop=True, costs=["net"], engine=engine)
        assert [text["name"] for text in frames[0]["texts"]] == ["engraving", "reference"]
        assert (frames[1]["asked"], len(frames[1]["picture"])) == (["reference"], 1)
        frames += await client.set("lit", True)
        assert client.answer.lines == {"net": NET_LINES[:2]}
        frames += (chosen := await client.request("choose", choices=CHOICES))
        assert (chosen[0]["asked"], chosen[-2]["complete"]) == (["engraving", "reference"], False)
        frames += await client.request("write", name="engraving", text=TEXTS["engraving"])
        assert frames[-2]["complete"] and client.answer.texts == TEXTS
        frames.append(reply := await client.ask("bill"))
    assert (reply["bill"]["lines"], reply["bill"]["materials"]) == ({"net": NET_LINES}, MATERIALS)
    for frame in frames:
        check_reply(frame)


async def test_a_client_that_asks_for_nothing_new_gets_nothing_new(signs):
    async with connect(signs.ws_url) as client:
        frames = await client.open("sign", choices=CHOICES)
    assert not {"texts", "asked", "picture", "languages", "lines"} & set().union(*frames)


async def test_a_session_has_its_market_and_its_language(signs, check_reply):
    async with connect(signs.ws_url) as client:
        options = {"shop": True, "ranges": True, "choices": {"lit": True}}
        await client.open("sign", costs=["francs", "net"], language=["xx", "de-CH"], **options)
        model = client.answer.model
        assert [cost["label"] for cost in model["costs"]] == ["Franken", "Net"]
        assert (model["language"], model["languages"]) == ("de", ["de", "fr"])
        assert (model["label"], model["variables"][1]["labels"]["brass"]) == (
            "Türschild",
            "Messing",
        )
        assert list(client.answer.totals) == ["francs", "net"]
        check_reply(why := await client.ask("why", variable="width", value=120))
        assert why["explanation"]["rules"][0]["message"].startswith("Eine Lampe")
        assert why["explanation"]["room"] == {"runs": [["150", "400"]], "exact": True}
        check_reply(moved := await client.ask("price_change", cost="net", since={}))
        assert moved["change"] == 46.5
        await client.open("sign", language="fr")
        assert client.answer.model["variables"][0]["label"] == "Largeur"


@pytest.mark.parametrize("engine", ["diagram", "search"])
async def test_no_frame_tells_a_buyer_of_an_internal_cost(signs, engine):
    everything = {"lines": True, "shop": True, "lowest": True, "ranges": True, "engine": engine}
    requests = [
        {"op": "open", "model": "sign", "costs": ["wholesal"]},
        {"op": "open", "model": "sign", "costs": ["x"]},
        {"op": "open", "model": "sign", "token": "guess"},
        {"op": "open", "model": "sign", "frontier": ["price", "x"]},
        {"op": "open", "model": "sign", "language": "de", **everything},
        {"op": "set", "variable": "width", "value": 100},
        {"op": "why", "variable": "plate", "value": "brass"},
        {"op": "set", "variable": "plate", "value": "brass"},
        {"op": "repairs", "variable": "plate", "value": "brass"},
        {"op": "bound", "cost": "wholesal", "max": 1},
        {"op": "bound", "cost": "net", "max": 1},
        {"op": "bound", "cost": "net", "max": 43},
        {"op": "why", "variable": "engraved", "value": True},
        {"op": "reset"},
        {"op": "complete"},
        {"op": "best", "cost": "francs"},
        {"op": "sample", "n": 5},
        {"op": "point", "point": [500, 500]},
        {"op": "alternatives", "variables": ["plate"]},
        {"op": "curve", "variable": "width"},
        {"op": "restore", "choices": CHOICES, "texts": TEXTS},
        {"op": "price_change", "cost": "price", "since": {}},
        {"op": "bill"},
    ]
    async with socket_to(signs) as socket:
        replies = [await exchange(socket, id=n, **each) for n, each in enumerate(requests)]
    assert replies[-1][0]["bill"]["totals"]["price"] == TOTALS["price"]
    assert "This combination is not offered." in json.dumps(replies[6])
    assert not re.findall(SECRETS, json.dumps(replies))


async def test_the_tokens_holder_sees_it(signs):
    async with socket_to(signs, additional_headers=OPERATOR) as socket:
        by_header = await exchange(socket, id=1, op="open", **WHOLE)
    async with socket_to(signs) as socket:
        by_field = await exchange(socket, id=1, op="open", token=TOKEN, **WHOLE)
        refused = await exchange(socket, id=2, op="open", model="sign", costs=["wholesale"])
    assert by_header == by_field and by_field[2]["totals"]["wholesale"] == [15589, 15589]
    assert refused[0]["message"].startswith("there is no cost 'wholesale'")


def test_a_shop_fetches_the_bill_that_was_saved(signs):
    asked = WHOLE | {"costs": ["price"], "language": "de"}
    saved = signs.http.post("/api/configurations", json=asked).json()
    address = f"/api/configurations/{saved['id']}"
    reply = signs.http.get(f"{address}/bill").json()
    assert reply["published"] and reply["bill"] == saved["bill"]
    assert (reply["bill"]["totals"], reply["bill"]["texts"]) == ({"price": 175.17}, TEXTS)
    assert signs.http.get(f"{address}/bill", headers=OPERATOR).json()["bill"]["totals"] == TOTALS
    rows = signs.http.get(f"{address}/export?format=csv").text.splitlines()
    assert {"line,price,MwSt.,27.97,EUR,,", "material,PLATE-brass,Platte,308,mm,,"} <= set(rows)
    assert "text,engraving,Gravur,'=Dr. <Müller,,," in rows
    moved = signs.http.post(f"{address}/move", json={}).json()
    assert (moved["bill"], moved["texts"], moved["costs"]) == (saved["bill"], TEXTS, ["price"])
    unfinished = signs.http.post("/api/configurations", json={"model": "sign"}).json()
    assert signs.http.get(f"/api/configurations/{unfinished['id']}/bill").status_code == 409


def test_no_route_tells_a_buyer_of_an_internal_cost(signs):
    saved = signs.http.post("/api/configurations", json=WHOLE, headers=OPERATOR).json()
    assert saved["bill"]["totals"] == TOTALS
    own, version = f"/api/configurations/{saved['id']}", "/api/models/sign/versions/1"
    pages = [own + end for end in ("", "/bill", "/export", "/export?format=csv", "/move")]
    pages += [version + end for end in ("", "/source/desk.cp", "/images/desk.cp", "/pkw", "/check")]
    pages += ["/api/models", "/api/models/sign", "/api/configurations", "/api/export", "/api/jobs"]
    replies = list(map(signs.http.get, pages))
    for route in ("configurations", "export", "export?format=csv", "move"):
        for more in ({}, {"costs": ["x"]}, {"bounds": {"wholesal": {"max": 1}}}):
            replies.append(signs.http.post(f"/api/{route}", json=WHOLE | more))
    replies.append(signs.http.post(f"{own}/move", json={}))
    assert all(reply.status_code < 500 for reply in replies)
    text = re.sub(r'"(id|created)": ?"[^"]*"', "", "".join(reply.text for reply in replies))
    assert "175.17" in text and not re.findall(SECRETS, text)


async def test_a_catalogue_lists_and_names_its_products(signs, check_reply):
    async with connect(signs.ws_url) as client:
        frames = await client.open("laptops", shop=True)
        assert frames[0]["catalogue"] == {"title": ["Brand", "Model"], "numbers": ["Inches", "RAM"]}
        frames += await client.request("keep", variable="Brand", values=["Bolt", "Core"])
        frames.append(page := await client.ask("products", sort="Price", descending=True, limit=2))
    assert [product["name"] for product in page["products"]] == ["Bolt Flash Max", "Core One"]
    assert (page["total"], page["counts"]["Brand"]["Acme"]) == (3, 2)
    for frame in frames:
        check_reply(frame)
