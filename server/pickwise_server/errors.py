"""The errors that only a server has, and how any error is told to a client.

PickwiseError
├── BadRequestError     a frame or body has the wrong shape
├── UnauthorizedError   the token is missing or wrong
├── ForbiddenError      the origin or host is not allowed, or no token is set
├── NotReadyError       the server should get no traffic now
└── TooManyError        a limit on rate or connections was reached
"""

import logging
from typing import Any

from pydantic import ValidationError

from pickwise.errors import LimitError, PickwiseError, error_to_data

logger = logging.getLogger(__name__)


class BadRequestError(PickwiseError):
    code = "bad_request"


class UnauthorizedError(PickwiseError):
    code = "unauthorized"


class ForbiddenError(PickwiseError):
    code = "forbidden"


class NotReadyError(PickwiseError):
    code = "unavailable"


class TooManyError(PickwiseError):
    code = "too_many"


MAX_PROBLEMS = 200  # far more than mistakes by hand come to
_UNION_MEMBERS = ("int", "float", "str", "bool", "constrained-str")


def invalid(error: ValidationError) -> BadRequestError:
    """Name the first wrong field, with everything that would have been accepted there."""
    if error.error_count() > MAX_PROBLEMS:  # even listing them would take long
        return BadRequestError(f"over {MAX_PROBLEMS} fields are unknown or of the wrong type")
    problems = [
        (".".join(str(part)[:100] for part in p["loc"] if part not in _UNION_MEMBERS), p["msg"])
        for p in error.errors(include_input=False, include_url=False)
    ]
    place = problems[0][0]
    first, *others = (message for where, message in problems if where == place)
    expected = " or ".join([first, *(other.removeprefix("Input should be ") for other in others)])
    return BadRequestError(f"{place or 'the body'}: {expected[0].lower()}{expected[1:]}")


def describe(error: Exception) -> dict[str, Any]:
    """What a client may know of an error. The cause of a fault goes to the log alone."""
    if isinstance(error, MemoryError):
        error = LimitError("the server has too little memory for this request")
    if isinstance(error, PickwiseError):
        return {name: field for name, field in error_to_data(error).items() if field is not None}
    logger.error("a request failed", exc_info=error)
    return {"code": "internal", "message": "the server failed; its log has the cause"}
