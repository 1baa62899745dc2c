"""Messages between the supervisor and its child: plain data, as a stream of msgpack."""

from collections.abc import Iterator
from typing import IO, Any

import msgpack

_ANY_TEXT = "surrogatepass"  # file names need not be valid Unicode


def encode(message: object) -> bytes:
    return bytes(msgpack.packb(message, unicode_errors=_ANY_TEXT))


def messages(pipe: IO[bytes]) -> Iterator[Any]:
    """`pipe` must be unbuffered, so that a read returns what is there."""
    yield from msgpack.Unpacker(pipe, read_size=2**16, max_buffer_size=0, unicode_errors=_ANY_TEXT)


def write(pipe: IO[bytes], encoded: bytes) -> None:
    """An unbuffered pipe may take only a part at a time."""
    rest = memoryview(encoded)
    while rest:
        rest = rest[pipe.write(rest) :]
