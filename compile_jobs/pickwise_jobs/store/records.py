"""What the store hands out: frozen plain data. Times are seconds since the epoch."""

import hmac
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Literal

JobState = Literal["queued", "running", "done", "failed", "cancelled"]
ACTIVE: tuple[JobState, ...] = ("queued", "running")


@dataclass(frozen=True)
class Job:
    id: str
    model: str
    version: int | None  # None if the source, sent as a Celery task, was refused
    state: JobState
    options: dict[str, Any]
    attempts: int
    reused: bool  # done without compiling, since the diagram was there
    progress: dict[str, Any] | None  # the latest point, with the fields of `Progress`
    error: dict[str, Any] | None  # code, message, location
    created: float
    started: float | None
    finished: float | None
    diagram_key: str | None  # what it makes; there to be fetched once the job is done

    @property
    def is_active(self) -> bool:
        return self.state in ACTIVE


@dataclass(frozen=True)
class Version:
    """One source of a model. Another compile may give it another diagram, with the same answers.

    The keys are digests of the input, so whatever is cached under one stays right for ever.
    """

    model: str
    number: int
    created: float
    published: bool  # the one that new sessions get
    no_solution: bool  # known to allow no product
    source_key: str
    source: dict[str, Any]  # main, files {name: size}, costs, cost_columns; no files for a .pkw
    overview: dict[str, Any]  # label, description, image, variables, rules (counts), costs (names)
    warnings: list[str]  # what its reader assumed or passed over
    diagram_key: str | None  # None until it is compiled
    diagram: dict[str, Any] | None  # count (text), nodes, edges, seconds
    job: Job | None  # the latest
    live: int | None  # the number of the model's published version
    note: str
    private: bool  # kept from buyers until it is first published
    withdrawn: float | None  # since when
    preview_key: str | None  # opens it while it is private or withdrawn
    validation: dict[str, Any] | None  # None until its test sheets have been run

    @property
    def test_sheets(self) -> list[str]:
        return list(self.overview.get("checks", ()))

    @property
    def passes_checks(self) -> bool:
        """True also if it carries none."""
        return not self.test_sheets or bool(self.validation and self.validation["passed"])

    def is_previewed_with(self, key: str | None) -> bool:
        if key is None or self.preview_key is None:
            return False
        return hmac.compare_digest(key.encode(errors="replace"), self.preview_key.encode())


@dataclass(frozen=True)
class Edit:
    """What a modeller says of an upload."""

    note: str = ""
    base: int | None = None  # the version that must still be the latest; 0 if there must be none
    private: bool = False


@dataclass(frozen=True)
class ModelEntry:
    """A model's name with the two versions that a listing shows."""

    name: str
    published: Version | None  # None while it has only drafts, or no version with a solution
    latest: Version


@dataclass(frozen=True)
class SavedConfiguration:
    id: str
    model: str
    version: int
    state: dict[str, Any]  # choices, excluded, bounds
    quote: dict[str, Any]  # the prices as they were shown
    title: str
    created: float
    address: str | None  # of an anonymous buyer, while it counts towards their share
    withdrawn: bool = False  # its version is


@dataclass(frozen=True)
class Changes:
    """What a replica learns from one look at the store."""

    revision: int  # ask with this one next time
    models: list[str]  # with a version added, compiled, failed, published, withdrawn or deleted
    jobs: list[Job]


def job_from(row: Mapping[Any, Any], prefix: str = "") -> Job:
    return Job(**{field.name: row[prefix + field.name] for field in fields(Job)})
