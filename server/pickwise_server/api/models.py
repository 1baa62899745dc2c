"""Models and their versions: listing, compiling and deleting."""

from datetime import UTC, datetime
from typing import Any, Literal

from pydantic import BaseModel, RootModel

from pickwise_jobs.store import Version
from pickwise_server.api.jobs import JobDetail, JobSummary, detail_of
from pickwise_server.api.operation import Call, Operation
from pickwise_server.protocol.description import image_url
from pickwise_server.runtime.threads import Lane
from pickwise_server.versions.drafts import is_draft

MODEL = "/api/models/{name}"
VERSION = MODEL + "/versions/{version:int}"


class ModelSummary(BaseModel):
    name: str
    label: str
    description: str
    image: str
    version: int
    engine: Literal["diagram", "search"]
    variables: int
    costs: list[str]


class VersionSummary(ModelSummary):
    published: bool
    no_solution: bool
    created: datetime
    job: JobSummary | None
    warnings: list[str]
    languages: list[str]
    note: str
    live: int | None
    private: bool
    withdrawn: datetime | None
    preview: str | None
    checks: Literal["none", "pending", "passed", "failed"]


class ModelList(BaseModel):
    models: list[ModelSummary]


class VersionList(BaseModel):
    versions: list[VersionSummary]


class Options(RootModel[dict[str, Any]]):
    """Compile options, by name."""


class Findings(BaseModel):
    findings: list[dict[str, Any]]


async def summarize_model(call: Call, version: Version) -> ModelSummary:
    overview = version.overview
    return ModelSummary(
        name=version.model,
        label=overview["label"],
        description=overview["description"],
        image=image_url(version, overview["image"]),
        version=version.number,
        engine=await call.services.registry.engine_of(version),
        variables=overview["variables"],
        costs=overview["costs"],
    )


async def summarize_version(call: Call, version: Version) -> VersionSummary:
    return VersionSummary(
        **dict(await summarize_model(call, version)),
        published=version.published,
        no_solution=version.no_solution,
        created=datetime.fromtimestamp(version.created, UTC),
        job=JobSummary.of(version.job) if version.job else None,
        warnings=version.warnings,
        languages=version.overview.get("languages", []),
        note=version.note,
        live=version.live,
        private=version.private,
        withdrawn=datetime.fromtimestamp(version.withdrawn, UTC) if version.withdrawn else None,
        preview=version.preview_key,
        checks=_checks_of(version),
    )


def _checks_of(version: Version) -> Literal["none", "pending", "passed", "failed"]:
    if version.validation is None:
        return "pending" if version.test_sheets else "none"
    return "passed" if version.passes_checks else "failed"


async def list_models(call: Call) -> ModelList:
    """List the published models."""
    entries = await call.services.stored(call.services.store.models.all)
    shown = [entry.published for entry in entries if entry.published and not is_draft(entry.name)]
    return ModelList(models=[await summarize_model(call, version) for version in shown])


async def get_model(call: Call) -> ModelSummary:
    """Get a model's published version, and the engine that serves it."""
    return await summarize_model(call, await call.version())


async def delete_model(call: Call) -> None:
    """Delete a model with its versions, jobs and saved configurations."""
    await call.services.stored(call.services.store.models.delete, call.path["name"])


async def list_latest(call: Call) -> VersionList:
    """List the latest version of each model, published or not."""
    entries = await call.services.stored(call.services.store.models.all)
    latest = [entry.latest for entry in entries if not is_draft(entry.name)]
    return VersionList(versions=[await summarize_version(call, version) for version in latest])


async def list_versions(call: Call) -> VersionList:
    """List a model's versions, newest first."""
    versions = await call.services.stored(call.services.store.models.versions, call.path["name"])
    return VersionList(versions=[await summarize_version(call, version) for version in versions])


async def get_version(call: Call) -> VersionSummary:
    """Get a version."""
    return await summarize_version(call, await call.version())


async def compile_version(call: Call) -> JobDetail:
    """Compile a version with the given options."""
    services, options = call.services, (await call.body(Options)).root
    job = await services.stored(services.intake.compile, await call.version(), options)
    return await services.stored(detail_of, services.store, job)


async def check_version(call: Call) -> Findings:
    """Find dead and forced values, redundant rules, unused variables and clashes."""
    services, version = call.services, await call.version()
    findings = await services.threads.call(Lane.UPLOADS, services.intake.findings, version)
    return Findings(findings=findings)


OPERATIONS = (
    Operation("GET", "/api/models", list_models, public=True),
    Operation("GET", MODEL, get_model, public=True),
    Operation("DELETE", MODEL, delete_model, status=204),
    Operation("GET", "/api/versions", list_latest),
    Operation("GET", MODEL + "/versions", list_versions),
    Operation("GET", VERSION, get_version),
    Operation("POST", VERSION + "/compile", compile_version, status=202, body=Options),
    Operation("GET", VERSION + "/check", check_version),
)
