"""Errors of jobs and the store, and the plain form in which errors travel.

PickwiseError
├── InputError
│   └── NotFoundError   no such model, version, job or saved configuration
├── LimitError
│   └── FullError       no room for another job or saved configuration
├── StoreError          the database is away
│   └── NoSpaceError    its disk is full
└── CrashError          a child process died without an answer
    └── KilledError     from outside, as the kernel does when memory runs out; also a LimitError
"""

from dataclasses import asdict
from typing import Any

from pickwise.errors import (
    CancelledError,
    InputError,
    LimitError,
    Location,
    NoSolutionError,
    PickwiseError,
    UnsupportedError,
)


class NotFoundError(InputError):
    code = "not_found"


class FullError(LimitError):
    code = "full"


class StoreError(PickwiseError):
    code = "unavailable"


class NoSpaceError(StoreError):
    code = "no_space"


class CrashError(PickwiseError):
    code = "crashed"


class KilledError(CrashError, LimitError):
    pass


_KINDS = (InputError, NoSolutionError, UnsupportedError, LimitError, FullError, CancelledError)
_BY_CODE = {kind.code: kind for kind in _KINDS}


def error_to_data(error: PickwiseError) -> dict[str, Any]:
    location = error.location and asdict(error.location)
    return {"code": error.code, "message": error.message, "location": location}


def error_from_data(data: dict[str, Any]) -> PickwiseError:
    location = Location(**data["location"]) if data.get("location") else None
    error = _BY_CODE.get(data["code"], PickwiseError)(data["message"], location)
    error.code = data["code"]
    return error
