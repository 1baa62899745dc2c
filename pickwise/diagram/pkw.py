"""The `.pkw` file: a compiled product with its model. Nothing in it is pickled.

| Bytes | What |
|---|---|
| 8 | `MAGIC` |
| 4 | the header's length; like all numbers, little-endian |
| ... | the header, in msgpack: the version, the report, sizes, cases, and each section's length |
| ... | the sections: the packed outline and model, and the diagram's raw arrays |
| 32 | SHA-256 of all that comes before |
"""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import msgpack
import numpy as np

from pickwise.diagram.cases import pack_cases, unpack_cases
from pickwise.diagram.diagram import Diagram
from pickwise.errors import InputError
from pickwise.model import Model
from pickwise.model.codec import pack_model, pack_outline, unpack_outline

MAGIC = b"\x89PKW\r\n\x1a\n"  # as in PNG, a transfer as text changes it
FORMAT_VERSION = 2  # 1 has no `cases`

_LENGTH_BYTES = 4
_DIGEST_BYTES = 32
_ARRAY_TYPES = {"constants": "<i8", "starts": "<i4", "left": "<i4", "right": "<i4"}


@dataclass(frozen=True, eq=False)
class Contents:
    """What a file holds. The whole model stays packed: it may be large, and few queries need it."""

    outline: Model
    packed_model: bytes
    diagram: Diagram
    report: dict[str, Any]


def pack(model: Model, diagram: Diagram, report: Mapping[str, Any]) -> bytes:
    sections = {"outline": pack_outline(model), "model": pack_model(model)}
    for name, stored_type in _ARRAY_TYPES.items():
        sections[name] = getattr(diagram, name).astype(stored_type).tobytes()
    header = msgpack.packb(
        {
            "version": FORMAT_VERSION,
            "report": report,
            "value_count": int(diagram.value_count),
            "constant_count": len(diagram.constants),
            "cases": pack_cases(diagram.cases),
            "sections": {name: len(section) for name, section in sections.items()},
        }
    )
    length = len(header).to_bytes(_LENGTH_BYTES, "little")
    body = b"".join((MAGIC, length, header, *sections.values()))
    return body + hashlib.sha256(body).digest()


def unpack(data: bytes) -> Contents:
    """Read a file's bytes. Raises `InputError` for anything but a sound file."""
    from pickwise.diagram.validate import find_fault  # packing does without Numba

    contents = unpack_own(data)
    if fault := find_fault(contents.diagram, contents.outline):
        raise damaged(fault)
    return contents


def unpack_own(data: bytes) -> Contents:
    """Read bytes that have been checked before. No query may run on a diagram that has not."""
    if not data.startswith(MAGIC):
        raise InputError("this is not a .pkw file; make one with `pickwise compile`")
    body = memoryview(data)[:-_DIGEST_BYTES]
    if hashlib.sha256(body).digest() != data[-_DIGEST_BYTES:]:
        raise damaged("it is cut short or its checksum is wrong")
    try:
        return _read_contents(body[len(MAGIC) :])
    except (ValueError, TypeError, LookupError, AttributeError, OverflowError) as error:
        raise damaged("its header does not describe its contents") from error


def damaged(cause: str) -> InputError:
    return InputError(f"the .pkw file is damaged: {cause}; copy it again or compile it anew")


def _read_contents(body: memoryview) -> Contents:
    end = _LENGTH_BYTES + int.from_bytes(body[:_LENGTH_BYTES], "little")
    header = msgpack.unpackb(body[_LENGTH_BYTES:end])
    if header["version"] > FORMAT_VERSION:
        raise InputError("the .pkw file was written by a newer Pickwise; upgrade to open it")
    sections = {}
    for name, length in header["sections"].items():
        sections[name], end = body[end : end + length], end + length
    if end != len(body) or type(header["value_count"]) is not int:
        raise ValueError("inconsistent header")
    outline = unpack_outline(bytes(sections["outline"]))
    arrays = {
        name: np.frombuffer(sections[name], stored_type).astype(stored_type[1:])
        for name, stored_type in _ARRAY_TYPES.items()
    }
    constant_count = header["constant_count"]
    if not 0 < constant_count <= len(body):
        raise ValueError("inconsistent header")
    arrays["constants"] = arrays["constants"].reshape(constant_count, len(outline.costs))
    diagram = Diagram(header["value_count"], **arrays, cases=unpack_cases(header.get("cases", ())))
    return Contents(outline, bytes(sections["model"]), diagram, dict(header["report"]))
