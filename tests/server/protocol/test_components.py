"""Components and suggestions over the socket."""

import pytest

from pickwise_server.client import ServerError, connect
from tests.server.wire import form

CART = """component Box "Box" { [1..3] size; bool lid when size > 1; cost price; base 5; }
variable Box boxes[0..3] "Boxes"; { a, b, c } tags choose [0..2];
rule "The cart takes 4.": sum(boxes.size) <= 4;"""


async def test_instances_are_described_edited_and_priced(server, check_reply):
    server.http.post("/api/models/cart", files=form(CART, None))
    server.wait_for_diagram("cart")
    async with connect(server.ws_url) as client:
        frames = await client.open("cart")
        assert not {"components", "lists", "optional", "suggested"} & set().union(*frames)
        frames = await client.open("cart", components=True)
        (boxes,), (tags,) = frames[0]["components"], frames[0]["lists"]
        assert (boxes["count"], boxes["instances"][1]["label"]) == ("count(boxes)", "Box 2")
        assert (tags["most"], "boxes[0].lid" in frames[0]["optional"]) == (2, True)

        frames += await client.request("add", component="boxes")
        frames += await client.request("suggest", choices={"boxes[0].size": 3})
        assert client.answer.suggested == ["boxes[0].size"]
        frames.append(await client.ask("alternatives", variables=["count(boxes)"]))
        assert frames[-1]["alternatives"]["count(boxes)"]["3"]["displaces"]
        frames += await client.set("boxes[0].size", 3)
        with pytest.raises(ServerError) as refused:
            await client.request("duplicate", instance="boxes[0]")
        frames.append(refused.value.frame)
        assert "The cart takes 4." in [r["message"] for r in frames[-1]["explanation"]["rules"]]
        frames.append(await client.ask("instances"))
        assert frames[-1]["instances"] == {"boxes[0]": {"costs": {"price": 5}, "fixed": False}}
        frames += await client.request("remove", instance="boxes[0]")
        assert client.answer.choices == {"count(boxes)": "0"}
    for frame in frames:
        check_reply(frame)
