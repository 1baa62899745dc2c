"""Two servers serve all tests that need none of their own: one as on a laptop, one as in a shop."""

import itertools

import pytest
from jsonschema import Draft202012Validator

from pickwise_server.client import connect
from tests.server.wire import SHOP, TOKEN, publish, serving_desk
from tests.support.live_server import LiveServer

_names = itertools.count()


@pytest.fixture(scope="package")
def server(tmp_path_factory):
    """Has the compiled model `desk`."""
    with LiveServer(tmp_path_factory.mktemp("laptop"), env={"PICKWISE_EXAMPLES": "false"}) as live:
        publish(live, "desk")
        live.wait_for_diagram("desk")
        yield live


@pytest.fixture(scope="package")
def shop(tmp_path_factory):
    """Has `desk` too, a token, an embedding origin and tight limits."""
    settings = {
        "PICKWISE_TOKEN": TOKEN,
        "PICKWISE_ALLOWED_ORIGINS": SHOP,
        "PICKWISE_ALLOWED_HOSTS": "*.shop.example",
        "PICKWISE_MAX_UPLOAD_MIB": "1",
        "PICKWISE_MAX_FRAME_KIB": "16",
        "PICKWISE_MAX_CONNECTIONS": "8",
        "PICKWISE_MAX_SAVED_CONFIGURATIONS": "2",
        "PICKWISE_MAX_SAVED_PER_ADDRESS": "1",
        "PICKWISE_REQUEST_RATE": "50",
        "PICKWISE_FRAME_RATE": "100",
        "PICKWISE_QUERY_MEMORY_LIMIT": "16",
        "PICKWISE_LOG_LEVEL": "debug",
    }
    with serving_desk(tmp_path_factory.mktemp("shop"), settings) as live:
        yield live


@pytest.fixture
def name():
    """A model name that no other test uses."""
    return f"model-{next(_names)}"


@pytest.fixture
async def desk(server):
    """A client with `desk` open."""
    async with connect(server.ws_url) as client:
        await client.open("desk")
        yield client


@pytest.fixture(scope="package")
def check_reply(server):
    """Holds a frame to the schema that the server publishes."""
    schema = server.http.get("/api/frames.json").json()
    Draft202012Validator.check_schema(schema)
    return Draft202012Validator({"$ref": "#/$defs/Reply", "$defs": schema["$defs"]}).validate
