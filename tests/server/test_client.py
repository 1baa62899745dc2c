import pytest

from pickwise_server.client import Answer, ServerError, connect
from tests.support.live_server import free_port


def test_the_client_reads_counts_of_any_length():
    answer = Answer()
    answer.apply({"type": "count", "count": "1" + "0" * 5000})
    assert answer.count == 10**5000


async def test_the_client_says_when_no_server_listens():
    with pytest.raises(ServerError, match="no connection"):
        async with connect(f"ws://127.0.0.1:{free_port()}/ws"):
            pass
