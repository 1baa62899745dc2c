"""Takes a model in: reads it in a supervised child, stores it, and queues its compile.

What a modeller asks about a stored version runs in such a child too.
"""

import hashlib
import logging
import threading
from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Self

from pickwise.diagram.pkw import MAGIC
from pickwise.errors import InputError
from pickwise.runtime.processes import pipes
from pickwise_jobs.queue.broker import Broker
from pickwise_jobs.queue.validation import empty_outcome, outcome_of, validation_arguments
from pickwise_jobs.store import Edit, Job, Store, Version, check_name
from pickwise_jobs.store.content import NewDiagram, NewSource
from pickwise_jobs.supervision import work
from pickwise_jobs.supervision.supervisor import ProcessLimits, Standby, supervise

if TYPE_CHECKING:
    from pickwise.formats import Source

log = logging.getLogger(__name__)

MAX_FILE_NAME_LENGTH = 500  # at 4 bytes a character, this fits a PostgreSQL index entry


class Intake:
    """Where uploads enter, from HTTP or from a Celery task.

    Methods block, and any thread may call them. `close` cancels those that are running.
    """

    def __init__(self, store: Store) -> None:
        self._store = store
        self._settings = store.settings
        self._closed = threading.Event()
        self._child_slots = threading.Semaphore(store.settings.concurrency)
        self._standby = Standby()
        self.broker = Broker(store.settings)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._closed.set()
        self._standby.close()

    def submit(
        self,
        name: str,
        source: "Source",
        options: Mapping[str, Any] = MappingProxyType({}),
        publish: bool = True,
        compile: bool = True,
        job_id: str | None = None,
        edit: Edit | None = None,
    ) -> Version:
        """Add a version, or find the one that has this source. A `.pkw` needs no compile,
        nor does a version that changes only labels or amounts per value.

        With `publish` it is served at once, unless a compiled version is being served; that one
        stays until this one is compiled too.
        """
        check_name(name)
        checked = self._settings.compile_options(options)
        plain = _plain_source(source)
        key = hashlib.sha256(pipes.encode(plain)).hexdigest()
        content, jobs = self._store.content, self._store.jobs
        may_reuse = compile and not source.files[source.main].startswith(MAGIC)
        earlier = jobs.reusable(name, key, checked) if may_reuse else []
        if not content.is_read_by_this_release(key):
            new, reused = self._read(key, plain, earlier)
        elif earlier:
            packed = content.packed_model(key)
            new, reused = None, self.in_child(work.reuse, packed_model=packed, earlier=earlier)
        else:
            new, reused = None, None
        diagram = NewDiagram(**reused) if reused else None
        version = jobs.accept(
            name, new or key, checked if compile else None, publish, job_id, edit, diagram
        )
        log.info("accepted a model", extra={"model": name, "version": version.number})
        self._dispatch(version.job)
        is_left_to_job = version.job is not None and version.job.is_active
        if (publish or compile) and not (version.passes_checks or is_left_to_job):
            self.validation(version)
            return self._store.models.version(name, version.number)
        return version

    def compile(self, version: Version, options: Mapping[str, Any]) -> Job:
        checked = self._settings.compile_options(options)
        job = self._store.jobs.add(version.model, version.number, checked)
        self._dispatch(job)
        return job

    def findings(self, version: Version) -> list[dict[str, Any]]:
        """What `pickwise check` says of a version. A complete answer is kept."""
        content = self._store.content
        findings = content.findings(version.source_key)
        if findings is None:
            packed, seconds = content.packed_model(version.source_key), self.answer_seconds
            findings = list(self.in_child(work.check, packed_model=packed, seconds=seconds))
            if all(finding["kind"] != "unchecked" for finding in findings):
                content.keep_findings(version.source_key, findings)
        return findings

    def validation(self, version: Version) -> dict[str, Any]:
        """How a version does on its test sheets. They are run now, unless that is known."""
        if not version.test_sheets:
            return empty_outcome()
        if version.validation and version.validation["final"]:
            return version.validation
        arguments = validation_arguments(self._store, version, self._compiled(version))
        outcome = outcome_of(version, lambda: self.in_child(work.validate, **arguments))
        self._store.models.keep_validation(version, outcome)
        return outcome

    def difference(self, old: Version, new: Version, examples: int) -> dict[str, Any]:
        """What `pickwise diff` says of two versions."""
        sides = {"old": self.for_child(old), "new": self.for_child(new)}
        limits = {"seconds": self.answer_seconds, "memory": self._settings.compile_memory_limit}
        return dict(self.in_child(work.diff, **sides, examples=examples, **limits))

    @property
    def answer_seconds(self) -> float:
        """For work that answers with what it has at a limit of its own, which has to come first."""
        return self._settings.read_time_limit / 2

    def for_child(self, version: Version) -> dict[str, bytes | None]:
        """The arguments of `work.stored_version`."""
        compiled = self._compiled(version)
        packed = b"" if compiled else self._store.content.packed_model(version.source_key)
        return {"compiled": compiled, "packed_model": packed}

    def in_child(self, function: Callable[..., Any], **arguments: Any) -> Any:
        """Run a piece of supervised work, under the limits of reading."""
        limits = ProcessLimits(self._settings.read_time_limit, self._settings.compile_memory_limit)
        with self._child_slots:
            return supervise(
                function, arguments, limits, should_stop=self._closed.is_set, standby=self._standby
            )

    def _compiled(self, version: Version) -> bytes | None:
        return self._store.content.diagram(version.diagram_key) if version.diagram_key else None

    def _dispatch(self, job: Job | None) -> None:
        if job and job.state == "queued":
            self.broker.send(job.id)

    def _read(
        self, key: str, source: work.Data, earlier: list[work.Data]
    ) -> tuple[NewSource, work.Data | None]:
        """The source, and its diagram if one of the `earlier` ones serves."""
        found = self.in_child(work.read_upload, **source, earlier=earlier)
        compiled, reused = found.pop("compiled", None), found.pop("reused", None)
        files = {} if compiled else source["files"]
        listing = {**source, "files": {name: len(data) for name, data in files.items()}}
        diagram = compiled and NewDiagram(
            **{"content": source["files"][source["main"]], **compiled}
        )
        content, packed = self._store.content, found["packed_model"]
        if content.has_source(key) and content.packed_model(key) != packed:
            # An earlier release read these files otherwise. Its versions stay as they were stored.
            key = hashlib.sha256(key.encode() + packed).hexdigest()
        return NewSource(key, listing, files, **found, diagram=diagram), reused


def _plain_source(source: "Source") -> dict[str, Any]:
    for name in source.files:
        if not (name.isprintable() and 0 < len(name) <= MAX_FILE_NAME_LENGTH):
            raise InputError(
                f"{name[:100]!r} cannot name a file: "
                f"use 1 to {MAX_FILE_NAME_LENGTH} printable characters"
            )
    if source.main not in source.files:
        raise InputError(f"the model file {source.main[:100]!r} is not among the files")
    return {
        "main": source.main,
        "files": dict(sorted(source.files.items())),
        "costs": list(source.costs),
        "cost_columns": list(source.cost_columns),
        # Left out unless given, so that a source keeps the key that it is stored under.
        **({"encoding": source.encoding} if source.encoding else {}),
        **({} if source.max_instances is None else {"max_instances": source.max_instances}),
    }
