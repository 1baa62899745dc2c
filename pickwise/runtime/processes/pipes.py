"""Messages between a parent and its child: plain data and flat arrays, as a stream of msgpack.

The parent sends requests, and None to cancel the last one. The child sends `[kind, body]`: any
number of the kinds `progress` and `warning`, then one `result` or `error` for each request.
"""

from collections.abc import Iterator
from typing import IO, Any

import msgpack

_ANY_TEXT = "surrogatepass"  # file names need not be valid Unicode
_DTYPES = ("bool", "int32", "int64")
_PIPE_BYTES = 2**16  # what a pipe holds on Linux, and so the most that one read gives


def encode(message: object) -> bytes:
    return bytes(msgpack.packb(message, default=_pack_array, unicode_errors=_ANY_TEXT))


def messages(pipe: IO[bytes]) -> Iterator[Any]:
    """Each message until the other side is gone. A buffered `pipe` would wait for more."""
    yield from msgpack.Unpacker(
        pipe, read_size=_PIPE_BYTES, max_buffer_size=0, ext_hook=_array, unicode_errors=_ANY_TEXT
    )


def write(pipe: IO[bytes], encoded: bytes) -> None:
    """Write all of it: an unbuffered pipe may take only some at a time."""
    rest = memoryview(encoded)
    while rest:
        rest = rest[pipe.write(rest) :]


def _pack_array(array: Any) -> object:
    return msgpack.ExtType(_DTYPES.index(array.dtype.name), array.tobytes())


def _array(code: int, data: bytes) -> object:
    import numpy as np  # a command that only supervises starts without it

    return np.frombuffer(data, _DTYPES[code]).copy()
