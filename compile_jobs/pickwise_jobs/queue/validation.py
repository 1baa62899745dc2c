"""Runs the test sheets that a version carries, for a job or for whoever asks first."""

from collections.abc import Callable
from typing import Any

from pickwise.errors import CancelledError, InputError, PickwiseError
from pickwise_jobs.store import Store, Version

Data = dict[str, Any]


def validation_arguments(store: Store, version: Version, compiled: bytes | None) -> Data:
    """Those of `work.validate`."""
    content, key = store.content, version.source_key
    return {
        "compiled": compiled,
        "packed_model": b"" if compiled else content.packed_model(key),
        "files": {name: content.file(key, name) for name in version.test_sheets},
        "encoding": version.source.get("encoding", ""),
    }


def outcome_of(version: Version, validate: Callable[[], Data]) -> Data:
    """What the store keeps. A sheet that cannot be run has not been passed."""
    try:
        return {**validate(), "error": None, "final": True}
    except CancelledError:
        raise
    except PickwiseError as error:
        # A limit or a crash may not come again, so such an outcome is not `final`.
        cause = {"error": str(error), "final": isinstance(error, InputError)}
        return {**empty_outcome(), "passed": False, "sheets": version.test_sheets, **cause}


def empty_outcome() -> Data:
    """That of a version which carries no sheet."""
    lists: Data = {"sheets": [], "failures": [], "warnings": []}
    return {"passed": True, "rows": 0, "failed": 0, **lists, "error": None, "final": True}
