"""Jobs as workers see them.

A worker holds a job on a lease, which it renews while it lives. Only the holder's word counts,
so neither a message that arrives twice nor a worker that returns from the dead can do harm.
"""

import uuid
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from pickwise.errors import CrashError, NoSolutionError, PickwiseError
from pickwise_jobs.settings import JobSettings
from pickwise_jobs.store import content, publishing
from pickwise_jobs.store.database import Database, Write, current_time
from pickwise_jobs.store.jobs import end_job, update_job
from pickwise_jobs.store.keys import text_key
from pickwise_jobs.store.models import find_version
from pickwise_jobs.store.records import ACTIVE, Job, job_from
from pickwise_jobs.store.schema import jobs, points


@dataclass(frozen=True)
class Lease:
    token: str
    job: Job  # as it was before this attempt
    source_key: str
    diagram_key: str


class Leases:
    def __init__(self, database: Database, settings: JobSettings) -> None:
        self._database = database
        self._settings = settings

    def claim(self, job_id: str) -> Lease | None:
        """None unless the job is waiting and nobody is making the same diagram."""
        with self._database.write() as write:
            waiting = _select(write, id=text_key(job_id), state="queued")
            if not waiting or _select(write, diagram_key=waiting[0].diagram_key, state="running"):
                return None
            job, token = waiting[0], uuid.uuid4().hex
            attempt = {"attempts": job.attempts + 1, "lease": token, "started": write.now}
            update_job(write, job.id, state="running", due=self._due(write), **attempt)
            source_key = find_version(write.connection, job.model, job.version).source_key
            return Lease(token, job, source_key, str(job.diagram_key))

    def renew(self, lease: Lease, progress: Sequence[dict[str, Any]] = ()) -> bool:
        """False if the job was cancelled, deleted or given to another worker."""
        with self._database.write() as write:
            if not _holds(write, lease):
                return False
            write.execute(jobs.update().filter_by(id=lease.job.id).values(due=self._due(write)))
            if progress:
                _add_points(write, lease.job.id, progress)
            return True

    def finish(
        self, lease: Lease, diagram: content.NewDiagram, validation: dict[str, Any] | None = None
    ) -> bool:
        """Store the diagram, and end every job that waits for it."""
        with self._database.write() as write:
            if not _holds(write, lease):
                return False
            content.add_diagram(write, lease.diagram_key, lease.source_key, diagram)
            if validation:
                publishing.keep_validation(write, lease.source_key, validation)
            for job in _select(write, jobs.c.state.in_(ACTIVE), diagram_key=lease.diagram_key):
                end_job(write, job, "done", reused=job.id != lease.job.id)
            return True

    def fail(self, lease: Lease, error: PickwiseError) -> None:
        """A crash may be chance, so it gets another attempt; any other error would repeat."""
        with self._database.write() as write:
            for job in _select(write, id=lease.job.id, lease=lease.token):
                if isinstance(error, CrashError):
                    self._retry(write, job, error.message)
                else:
                    end_job(write, job, "failed", error)
                if isinstance(error, NoSolutionError):
                    publishing.mark_no_solution(write, lease.source_key)

    def release(self, lease: Lease) -> None:
        """Hand a job back when the worker shuts down. This costs it no attempt."""
        with self._database.write() as write:
            if _holds(write, lease):
                _requeue(write, lease.job.id, attempts=lease.job.attempts)

    def overdue(self, limit: int) -> list[str]:
        """Take back the jobs of dead workers, and name up to `limit` that need a new message."""
        with self._database.read() as connection:
            is_late = jobs.c.state.in_(ACTIVE) & (jobs.c.due <= current_time(connection))
            late_states = set(connection.scalars(sa.select(jobs.c.state).where(is_late)))
        if not ("running" in late_states or (late_states and limit)):
            return []
        with self._database.write() as write:
            for job in _select(write, jobs.c.due <= write.now, state="running"):
                self._retry(write, job, "its worker stopped answering")
            late = [job.id for job in _select(write, jobs.c.due <= write.now, state="queued")]
            chosen = jobs.c.id.in_(late[:limit])
            write.execute(jobs.update().where(chosen).values(due=self._due(write)))
            return late[:limit]

    def _retry(self, write: Write, job: Job, cause: str) -> None:
        if job.attempts < self._settings.max_attempts:
            _requeue(write, job.id)
        else:
            message = f"the job was given up after {job.attempts} attempts: {cause}"
            end_job(write, job, "failed", CrashError(message))

    def _due(self, write: Write) -> float:
        return write.now + self._settings.lease_seconds


def _select(write: Write, *conditions: sa.ColumnElement[bool], **equal: Any) -> list[Job]:
    query = jobs.select().filter_by(**equal).where(*conditions).order_by(jobs.c.created)
    return [job_from(row) for row in write.execute(query).mappings()]


def _holds(write: Write, lease: Lease) -> bool:
    return bool(_select(write, id=lease.job.id, lease=lease.token))


def _requeue(write: Write, job_id: str, **changes: Any) -> None:
    update_job(write, job_id, state="queued", lease=None, due=write.now, started=None, **changes)


def _add_points(write: Write, job_id: str, progress: Sequence[dict[str, Any]]) -> None:
    start = write.execute(sa.select(sa.func.count()).where(points.c.job_id == job_id)).scalar_one()
    rows = [
        {"job_id": job_id, "position": position, "progress": point}
        for position, point in enumerate(progress, start)
    ]
    write.execute(points.insert(), rows)
    update_job(write, job_id, progress=progress[-1])
