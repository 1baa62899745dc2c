"""Every error that Pickwise raises on purpose.

PickwiseError
├── InputError          a file, name, value or setting is wrong
├── NoSolutionError     the model allows no product at all
├── ConflictError       a choice or bound would leave no product
├── UnsupportedError    this engine or format cannot do what was asked
├── LimitError          a time, memory or size limit was reached
├── CrashError          a child process died without an answer
└── CancelledError      the caller asked for the work to stop
"""

import difflib
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from typing import Any

Nearest = dict[str, str | None]  # the possible values `below` and `above` a refused number


@dataclass(frozen=True, slots=True)
class Location:
    """A place in a source file. Lines and columns start at 1; 0 means unknown."""

    file: str
    line: int = 0
    column: int = 0

    def __str__(self) -> str:
        return ":".join([self.file, *(str(n) for n in (self.line, self.column) if n)])


class PickwiseError(Exception):
    """`message` gives the cause and how to mend it; `code` names the kind on the wire.

    An error that refuses a number has the `nearest` values that are possible instead. One in an
    uploaded source has the `others` that were found in it.
    """

    code = "error"
    nearest: Nearest | None = None
    others: Sequence["PickwiseError"] = ()

    def __init__(self, message: str, location: Location | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.location = location

    def __str__(self) -> str:
        return f"{self.location}: {self.message}" if self.location else self.message


class InputError(PickwiseError):
    code = "bad_input"


class NoSolutionError(PickwiseError):
    code = "no_solution"


class ConflictError(PickwiseError):
    """`repairs` lists the ways to make room for the refused change, best first."""

    code = "conflict"
    repairs: Sequence[Any] = ()

    def find_repairs(self, *, moves: bool) -> Sequence[Any]:
        """The repairs with or without `moves`, as `Session.repairs` takes that."""
        return self.repairs


class UnsupportedError(PickwiseError):
    code = "unsupported"


class LimitError(PickwiseError):
    code = "limit"


class CancelledError(PickwiseError):
    code = "cancelled"


class CrashError(PickwiseError):
    code = "crashed"


def error_to_data(error: PickwiseError) -> dict[str, Any]:
    """The plain form in which an error travels between processes, and is stored."""
    location = error.location and asdict(error.location)
    others = {"others": list(map(error_to_data, error.others))} if error.others else {}
    return {"code": error.code, "message": error.message, "location": location, **others}


def error_from_data(data: dict[str, Any]) -> PickwiseError:
    """Rebuild an error, as the most general class that has its code."""
    kinds = [PickwiseError]
    for kind in kinds:
        kinds += kind.__subclasses__()
    kind = next((kind for kind in kinds if kind.code == data["code"]), PickwiseError)
    error = kind(data["message"], Location(**data["location"]) if data.get("location") else None)
    error.code = data["code"]
    error.others = list(map(error_from_data, data.get("others", ())))
    return error


def suggest(name: str, known: Iterable[str]) -> str:
    """Return "; did you mean 'x'?" for the known name nearest to `name`, or nothing."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    # Matching is quadratic in the name's length, and the name may come from a stranger.
    near = difflib.get_close_matches(name[:100].casefold(), by_folded, n=1)
    return f"; did you mean {by_folded[near[0]]!r}?" if near else ""
