"""Listing, following and cancelling compile jobs."""

import asyncio
from datetime import datetime
from typing import Any

from pydantic import BaseModel, Field

from pickwise.compiler.report import Progress
from pickwise.runtime.deadline import Deadline
from pickwise_jobs.store import Job, Store
from pickwise_jobs.store.records import JobState
from pickwise_server.api.operation import Call, Operation
from pickwise_server.shapes import Problem

LONGEST_WAIT = 60  # seconds; many proxies cut a request that is silent for longer


class JobSummary(BaseModel):
    id: str
    model: str
    version: int | None
    state: JobState
    attempts: int
    reused: bool
    options: dict[str, Any]
    created: datetime
    error: Problem | None

    @staticmethod
    def of(job: Job) -> "JobSummary":
        return JobSummary.model_validate(vars(job))


class JobDetail(JobSummary):
    report: dict[str, Any] | None
    progress: list[Progress]
    next: int


class JobList(BaseModel):
    jobs: list[JobSummary]


class JobFilter(BaseModel):
    model: str | None = None
    state: JobState | None = None
    limit: int = Field(100, ge=1, le=1000)


class FollowQuery(BaseModel):
    since: int = Field(0, ge=0, lt=2**31)
    wait: float = Field(0, ge=0, le=LONGEST_WAIT)


def detail_of(store: Store, job: Job, since: int = 0) -> JobDetail:
    steps = store.jobs.points(job.id, since)
    report = None
    if job.state == "done" and job.diagram_key:
        report = store.content.report(job.diagram_key)
    progress = [Progress(**step) for step in steps]
    return JobDetail(
        **dict(JobSummary.of(job)), report=report, progress=progress, next=since + len(steps)
    )


async def list_jobs(call: Call) -> JobList:
    """List jobs, newest first."""
    query = call.query(JobFilter)
    recent = call.services.store.jobs.recent
    jobs = await call.services.stored(recent, query.model, query.state, query.limit)
    return JobList(jobs=[JobSummary.of(job) for job in jobs])


async def follow_job(call: Call) -> JobDetail:
    """Get a job, with its progress from step `since`; wait for news for up to `wait` seconds."""
    services, query = call.services, call.query(FollowQuery)
    deadline = Deadline(query.wait)
    while True:
        job = await services.stored(services.store.jobs.get, call.path["id"])
        detail = await services.stored(detail_of, services.store, job, query.since)
        is_over = deadline.has_passed or services.is_closing
        if detail.progress or not job.is_active or is_over:
            return detail
        await asyncio.sleep(min(services.settings.poll_seconds, deadline.remaining))


async def cancel_job(call: Call) -> JobDetail:
    """Cancel a job, unless it has ended."""
    services = call.services
    job = await services.stored(services.store.jobs.cancel, call.path["id"])
    return await services.stored(detail_of, services.store, job)


OPERATIONS = (
    Operation("GET", "/api/jobs", list_jobs, query=JobFilter),
    Operation("GET", "/api/jobs/{id}", follow_job, query=FollowQuery),
    Operation("POST", "/api/jobs/{id}/cancel", cancel_job),
)
