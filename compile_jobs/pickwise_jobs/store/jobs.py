"""Jobs as those see them who add, follow and cancel them. Workers go through `leases`."""

import hashlib
import json
import uuid
from dataclasses import asdict
from typing import Any

import sqlalchemy as sa

from pickwise.compiler.options import CompileOptions
from pickwise.errors import NoSolutionError, PickwiseError, error_to_data
from pickwise_jobs.errors import FullError, NotFoundError
from pickwise_jobs.settings import JobSettings
from pickwise_jobs.store import content, publishing
from pickwise_jobs.store.database import Database, Write
from pickwise_jobs.store.keys import text_key
from pickwise_jobs.store.models import NO_SOLUTION, add_version, find_version
from pickwise_jobs.store.records import Edit, Job, JobState, Version, job_from
from pickwise_jobs.store.schema import diagrams, jobs, models, points, sources, versions

# These say how much a compile may spend, not what it makes.
_RESOURCE_OPTIONS = ("time_limit", "memory_limit", "processes")


class Jobs:
    def __init__(self, database: Database, settings: JobSettings) -> None:
        self._database = database
        self._settings = settings

    def accept(
        self,
        name: str,
        source: content.NewSource | str,
        options: CompileOptions | None,
        publish: bool,
        job_id: str | None = None,
        edit: Edit | None = None,
        diagram: content.NewDiagram | None = None,
    ) -> Version:
        """Store an upload, all or nothing. `source` is only its key if the store has it already.

        With no `options` there is no job, and the version is served by search. With the
        `diagram` that the job would make, it is done at once.
        """
        with self._database.write() as write:
            if isinstance(source, content.NewSource):
                content.add_source(write, source)
                source = source.key
            elif not content.has(write.connection, sources, source):
                raise NotFoundError("the model was deleted during this upload; send it again")
            number = add_version(write, name, source, edit or Edit())
            version = find_version(write.connection, name, number)
            if version.no_solution and publish:
                raise NoSolutionError(NO_SOLUTION)
            if options and diagram:
                content.add_diagram(write, _recipe_key(source, options), source, diagram)
            if options or _is_precompiled(version):
                self._add(write, version, options or CompileOptions(), job_id)
            if publish and not version.withdrawn:
                publishing.publish_when_ready(write, name, number, compiles=options is not None)
            return find_version(write.connection, name, version.number)

    def reusable(self, name: str, source_key: str, options: CompileOptions) -> list[dict[str, Any]]:
        """The `summary` and `content` of the diagrams that might spare a new source its compile.

        These are the latest and the published one, if these options made them.
        """
        place = versions.c.model == text_key(name)
        compiled = sa.select(versions.c.source_key, versions.c.diagram_key).where(
            place, versions.c.diagram_key.is_not(None)
        )
        published = sa.select(models.c.published).filter_by(name=text_key(name)).scalar_subquery()
        queries = (
            compiled.order_by(versions.c.number.desc()).limit(1),
            compiled.where(versions.c.number == published),
        )
        is_plain = _recipe_key("", options) == _recipe_key("", CompileOptions())
        with self._database.read() as connection:
            if content.has(connection, diagrams, _recipe_key(source_key, options)):
                return []
            keys = [
                key
                for query in queries
                for source, key in connection.execute(query)
                if key == _recipe_key(source, options) or (key == source and is_plain)
            ]
            found = sa.select(diagrams.c.summary, diagrams.c.content).where(
                diagrams.c.key.in_(keys)
            )
            rows = connection.execute(found)
            return [{"summary": summary, "content": bytes(data)} for summary, data in rows]

    def add(self, name: str, number: int, options: CompileOptions) -> Job:
        """Compile a stored version, or give the job that does or did just that."""
        with self._database.write() as write:
            version = find_version(write.connection, name, number)
            return find_job(write.connection, self._add(write, version, options, None))

    def refuse(self, job_id: str, name: str, error: PickwiseError) -> None:
        """Leave the reason under the id of a Celery task, which has no other way to answer."""
        with self._database.write() as write:
            if not _has_job(write.connection, job_id):
                _insert(write, job_id, model=text_key(name[:100]), options={})
                end_job(write, find_job(write.connection, job_id), "failed", error)

    def exists(self, job_id: str) -> bool:
        with self._database.read() as connection:
            return _has_job(connection, job_id)

    def get(self, job_id: str) -> Job:
        with self._database.read() as connection:
            return find_job(connection, job_id)

    def recent(
        self, model: str | None = None, state: str | None = None, limit: int = 100
    ) -> list[Job]:
        """Newest first."""
        asked = {"model": model, "state": state}
        which = {name: text_key(text) for name, text in asked.items() if text is not None}
        query = jobs.select().filter_by(**which).order_by(jobs.c.created.desc()).limit(limit)
        with self._database.read() as connection:
            return [job_from(row) for row in connection.execute(query).mappings()]

    def points(self, job_id: str, start: int = 0) -> list[dict[str, Any]]:
        """The progress so far. It only grows; a later attempt's `seconds` begin again at 0."""
        query = (
            sa.select(points.c.progress)
            .where(points.c.job_id == text_key(job_id))
            .where(points.c.position >= min(max(start, 0), 2**31 - 1))
            .order_by(points.c.position)
        )
        with self._database.read() as connection:
            return list(connection.scalars(query))

    def cancel(self, job_id: str) -> Job:
        """A job that has ended stays as it is. A worker notices within a second."""
        with self._database.write() as write:
            job = find_job(write.connection, job_id)
            if job.is_active:
                end_job(write, job, "cancelled")
            return find_job(write.connection, job_id)

    def totals(self) -> dict[str, tuple[int, float]]:
        """For each state, how many jobs are in it and how many seconds they ran."""
        seconds = sa.func.coalesce(sa.func.sum(jobs.c.finished - jobs.c.started), 0.0)
        query = sa.select(jobs.c.state, sa.func.count(), seconds).group_by(jobs.c.state)
        with self._database.read() as connection:
            return {state: (count, total) for state, count, total in connection.execute(query)}

    def _add(
        self, write: Write, version: Version, options: CompileOptions, job_id: str | None
    ) -> str:
        key = _diagram_key(version, options)
        if job_id and _has_job(write.connection, job_id):
            return job_id
        if not job_id and version.job and _covers(version.job, key, options):
            return version.job.id
        job_id = job_id or uuid.uuid4().hex
        _insert(
            write,
            job_id,
            model=version.model,
            version=version.number,
            diagram_key=key,
            options=asdict(options),
            due=write.now + self._settings.lease_seconds,
        )
        place = publishing.this_version(version.model, version.number)
        write.execute(versions.update().where(place).values(job_id=job_id))
        publishing.touch(write, version.model)
        if content.has(write.connection, diagrams, key):
            end_job(write, find_job(write.connection, job_id), "done", reused=True)
        else:
            self._require_room(write)
        return job_id

    def _require_room(self, write: Write) -> None:
        queued = sa.select(sa.func.count()).where(jobs.c.state == "queued")
        limit = self._settings.max_queued_jobs
        if write.execute(queued).scalar_one() > limit:
            raise FullError(f"{limit} jobs are waiting already; try again when some have run")


def find_job(connection: sa.Connection, job_id: str) -> Job:
    row = connection.execute(jobs.select().filter_by(id=text_key(job_id))).mappings().first()
    if row is None:
        raise NotFoundError(f"there is no job {job_id[:100]!r}")
    return job_from(row)


def update_job(write: Write, job_id: str, **changes: Any) -> None:
    write.execute(jobs.update().filter_by(id=job_id).values(revision=write.revision, **changes))


def end_job(
    write: Write,
    job: Job,
    state: JobState,
    error: PickwiseError | None = None,
    reused: bool = False,
) -> None:
    outcome = {"state": state, "error": error and error_to_data(error), "reused": reused}
    update_job(write, job.id, **outcome, finished=write.now, lease=None, due=None)
    if state == "done" and job.version and job.diagram_key:
        publishing.attach_diagram(write, job.model, job.version, job.diagram_key)
    else:
        publishing.touch(write, job.model)


def _has_job(connection: sa.Connection, job_id: str) -> bool:
    return connection.scalar(sa.select(jobs.c.id).filter_by(id=job_id)) is not None


def _insert(write: Write, job_id: str, **columns: Any) -> None:
    start = {"state": "queued", "attempts": 0, "reused": False, "created": write.now}
    write.execute(jobs.insert().values(id=job_id, revision=write.revision, **start, **columns))


def _covers(job: Job, diagram_key: str, options: CompileOptions) -> bool:
    """One that still runs under other limits may fail where a new one would not."""
    is_under_way = job.is_active and job.options == asdict(options)
    return job.diagram_key == diagram_key and (job.state == "done" or is_under_way)


def _is_precompiled(version: Version) -> bool:
    return not version.source["files"]


def _diagram_key(version: Version, options: CompileOptions) -> str:
    if _is_precompiled(version):
        return version.source_key
    return _recipe_key(version.source_key, options)


def _recipe_key(source_key: str, options: CompileOptions) -> str:
    recipe = {
        name: value
        for name, value in asdict(options).items()
        # Leaving defaults out keeps the key when a later release adds an option.
        if name not in _RESOURCE_OPTIONS and value != getattr(CompileOptions, name)
    }
    text = json.dumps([source_key, recipe], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()
