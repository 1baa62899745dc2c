"""The two encodings of the one protocol."""

from collections.abc import Sequence
from typing import Any, Protocol

import msgpack
import pydantic_core

from pickwise_server.errors import BadRequestError

Frame = dict[str, Any]


class Encoding(Protocol):
    def encode(self, frame: Frame) -> str | bytes: ...

    def decode(self, message: str | bytes) -> Frame: ...


class Json:
    def encode(self, frame: Frame) -> str:
        return pydantic_core.to_json(frame).decode()

    def decode(self, message: str | bytes) -> Frame:
        if not isinstance(message, str):
            raise BadRequestError("this connection takes JSON in text frames, not binary frames")
        try:
            return _as_frame(pydantic_core.from_json(message))
        except ValueError as error:
            raise BadRequestError(f"the frame is not JSON: {error}") from None


class MessagePack:
    def encode(self, frame: Frame) -> bytes:
        return bytes(msgpack.packb(frame))

    def decode(self, message: str | bytes) -> Frame:
        if not isinstance(message, bytes):
            raise BadRequestError("this connection takes msgpack in binary frames, not text frames")
        try:
            return _as_frame(msgpack.unpackb(message))
        except (ValueError, TypeError, OverflowError, msgpack.UnpackException):
            raise BadRequestError(
                "the frame is not one msgpack value with text keys, or is nested too deeply"
            ) from None


def _as_frame(value: object) -> Frame:
    if not isinstance(value, dict):
        raise BadRequestError(f"a frame must be an object, not {type(value).__name__}")
    return value


DEFAULT_ENCODING = Json()
ENCODINGS: dict[str, Encoding] = {
    "pickwise.v1.msgpack": MessagePack(),
    "pickwise.v1.json": DEFAULT_ENCODING,
}


def negotiate(offered: Sequence[str]) -> tuple[str | None, Encoding]:
    """The client's first subprotocol that we speak, and its encoding."""
    name = next((name for name in offered if name in ENCODINGS), None)
    return name, ENCODINGS[name] if name else DEFAULT_ENCODING
