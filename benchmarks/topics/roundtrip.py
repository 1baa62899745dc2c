"""From a request to its `domains` frame, beside a bare Starlette WebSocket echo."""

import random
import socket
import statistics
import time
from collections.abc import Iterator
from pathlib import Path

from websockets.client import ClientProtocol
from websockets.frames import Frame
from websockets.uri import parse_uri

from benchmarks.harness import Options, Table, Timing
from benchmarks.servers import echo_server, next_click, pickwise_server, served_models
from pickwise_server.client import Answer
from pickwise_server.protocol.encodings import ENCODINGS

SUBPROTOCOL = "pickwise.v1.msgpack"
ENCODING = ENCODINGS[SUBPROTOCOL]


class Wire:
    """A blocking client with no loop or thread, whose own time would flatter the ratio."""

    def __init__(self, url: str) -> None:
        uri = parse_uri(url)
        self.socket = socket.create_connection((uri.host, uri.port), timeout=60)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._protocol = ClientProtocol(uri, subprotocols=[SUBPROTOCOL], max_size=None)
        self._protocol.send_request(self._protocol.connect())
        self._flush()
        self._protocol.receive_data(self.socket.recv(2**16))
        self._protocol.events_received()
        self._messages: list[bytes] = []

    def send(self, request: dict) -> None:
        self._protocol.send_binary(ENCODING.encode(request))
        self._flush()

    def receive(self) -> dict:
        while not self._messages:
            self._protocol.receive_data(self.socket.recv(2**16))
            frames: list[Frame] = self._protocol.events_received()
            self._messages += [
                bytes(frame.data) for frame in frames if frame.opcode.name == "BINARY"
            ]
        return ENCODING.decode(self._messages.pop(0))

    def _flush(self) -> None:
        self.socket.sendall(b"".join(self._protocol.data_to_send()))


def run(options: Options) -> Iterator[Table]:
    columns = ("Model", "Echo (ms)", "Domains (ms)", "Ratio", "Worst (ms)", "All layers (ms)")
    note = "Medians over seeded clicks in msgpack; each request also goes to the echo, in turn."
    table = Table("Request to domains frame", columns, note=note, plot=columns[1:3])
    for pkw in served_models(options):
        echoes, domains, whole = _time_clicks(pkw, 200 if options.quick else 3000)
        echo, first = statistics.median(echoes), Timing.of(domains)
        milliseconds = [1000 * first.worst, 1000 * statistics.median(whole)]
        table.rows.append(
            (pkw.stem, 1000 * echo, 1000 * first.median, first.median / echo, *milliseconds)
        )
    yield table


def _time_clicks(pkw: Path, clicks: int) -> tuple[list[float], list[float], list[float]]:
    rng, answer = random.Random(1), Answer()
    echoes, domains, whole = [], [], []
    with pickwise_server(pkw) as server, echo_server() as bare:
        ours, theirs = Wire(server.url), Wire(bare.url)
        request = {"op": "open", "model": pkw.stem}
        for number in range(clicks + 1):
            request["id"] = number
            start = time.perf_counter()
            theirs.send(request)
            theirs.receive()
            echoes.append(time.perf_counter() - start)

            start = time.perf_counter()
            ours.send(request)
            frames = [ours.receive()]
            domains.append(time.perf_counter() - start)
            while frames[-1]["type"] != "done":
                frames.append(ours.receive())
            whole.append(time.perf_counter() - start)
            for frame in frames:
                answer.apply(frame)
            request = next_click(rng, answer.choices, answer.domains)
        ours.socket.close()
        theirs.socket.close()
    return echoes[1:], domains[1:], whole[1:]
