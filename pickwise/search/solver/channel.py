"""Messages between a solver process and its parent: msgpack, with flat arrays."""

import io
from collections.abc import Iterator
from typing import IO, Any

import msgpack
import numpy as np
from numpy.typing import NDArray

DTYPES = [np.dtype(np.bool_), np.dtype(np.int32), np.dtype(np.int64)]


def send(stream: IO[bytes], message: object) -> None:
    stream.write(msgpack.packb(message, default=_pack_array))
    stream.flush()


def received(stream: IO[bytes]) -> Iterator[Any]:
    """Each message as it arrives, until the other side is gone."""
    # Unbuffered, since a buffered read would wait for more than has been sent.
    with io.FileIO(stream.fileno(), closefd=False) as raw:
        yield from msgpack.Unpacker(raw, read_size=1 << 16, max_buffer_size=0, ext_hook=_array)


def _pack_array(array: NDArray[Any]) -> object:
    return msgpack.ExtType(DTYPES.index(array.dtype), array.tobytes())


def _array(code: int, data: bytes) -> NDArray[Any]:
    return np.frombuffer(data, DTYPES[code]).copy()
