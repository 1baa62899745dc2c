"""What a version would do if it were published: its difference, its tests, and saved orders."""

from typing import Any

from pydantic import BaseModel, Field

from pickwise_server.api.models import VERSION
from pickwise_server.api.operation import Call, Operation
from pickwise_server.runtime.threads import Lane
from pickwise_server.saved.impact import Impact, impact_of
from pickwise_server.shapes import VersionNumber


class Comparison(BaseModel):
    old: VersionNumber | None = Field(None, alias="from")
    examples: int = Field(3, ge=0, le=100)


class Difference(BaseModel):
    same: bool | None
    both: str | None
    only_old: str | None
    only_new: str | None
    costs: dict[str, dict[str, Any]]
    changes: list[dict[str, Any]]
    examples: list[dict[str, Any]]
    notes: list[str]


class Failure(BaseModel):
    file: str
    line: int
    reason: str


class Validation(BaseModel):
    passed: bool
    sheets: list[str]
    rows: int
    failed: int
    failures: list[Failure]
    warnings: list[str]
    error: str | None


async def diff_version(call: Call) -> Difference:
    """Tell how a version differs from the published one, or from another."""
    services, asked, new = call.services, call.query(Comparison), await call.version()
    old = await services.registry.version(new.model, asked.old)
    compare = services.intake.difference
    return Difference(
        **await services.threads.call(Lane.UPLOADS, compare, old, new, asked.examples)
    )


async def validate_version(call: Call) -> Validation:
    """Tell how a version does on the test sheets that it carries."""
    services, version = call.services, await call.version()
    return Validation(
        **await services.threads.call(Lane.UPLOADS, services.intake.validation, version)
    )


async def get_impact(call: Call) -> Impact:
    """Count the saved configurations that a version would break or price otherwise."""
    services, version = call.services, await call.version()
    return await services.threads.call(
        Lane.UPLOADS, impact_of, services.store, services.intake, version
    )


OPERATIONS = (
    Operation("GET", VERSION + "/diff", diff_version, query=Comparison),
    Operation("GET", VERSION + "/validation", validate_version),
    Operation("GET", VERSION + "/impact", get_impact),
)
