"""A model as bytes, for `.pkw` files, the store and other processes.

`whole` builds on `outline`, both on `conditions`, and all check what they read with `soundness`.
"""

import zlib
from collections.abc import Callable
from typing import Any

import msgpack

from pickwise.errors import InputError, LimitError
from pickwise.model.codec.outline import outline_fields, read_outline
from pickwise.model.codec.soundness import require
from pickwise.model.codec.whole import model_fields, read_model
from pickwise.model.model import Model

FORMAT_VERSION = 2


MAX_UNPACKED_BYTES = 512 * 2**20  # far above any real model; a small file must not fill memory


def pack_model(model: Model) -> bytes:
    return _compress(model_fields(model))


def pack_outline(model: Model) -> bytes:
    """All that a diagram's queries need: no rules and no conditional costs."""
    return _compress(outline_fields(model))


def unpack_model(data: bytes) -> Model:
    return _decode(data, read_model)


def unpack_outline(data: bytes) -> Model:
    return _decode(data, read_outline)


def _compress(fields: dict[str, Any]) -> bytes:
    return zlib.compress(msgpack.packb({"version": FORMAT_VERSION, **fields}), 1)


def _decode(data: bytes, read: Callable[[dict[str, Any]], Model]) -> Model:
    try:
        stream = zlib.decompressobj()
        packed = stream.decompress(data, MAX_UNPACKED_BYTES)
        if stream.unconsumed_tail:
            raise LimitError(f"the stored model unpacks to over {MAX_UNPACKED_BYTES >> 20} MiB")
        require(stream.eof)
        fields = msgpack.unpackb(packed, use_list=False)
        if fields["version"] > FORMAT_VERSION:
            raise InputError("the model was stored by a newer Pickwise; upgrade to open it")
        return read(fields)
    except (zlib.error, ValueError, TypeError, LookupError) as error:
        raise InputError("the stored model is damaged; compile it again from its source") from error
