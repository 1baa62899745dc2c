"""Which version buyers get: publishing, rolling back and withdrawing."""

from pydantic import BaseModel, Field

from pickwise_server.api.models import (
    MODEL,
    VERSION,
    ModelSummary,
    VersionSummary,
    summarize_model,
    summarize_version,
)
from pickwise_server.api.operation import Call, Operation
from pickwise_server.shapes import Shape, VersionNumber


class Publication(Shape):
    version: VersionNumber
    live: int | None = Field(None, ge=0, lt=2**31)
    withdraw: bool = False


class Rollback(BaseModel):
    withdraw: bool = False


async def publish_version(call: Call) -> ModelSummary:
    """Publish a version, or roll back to it."""
    services, asked = call.services, await call.body(Publication)
    version = await services.stored(
        services.store.models.publish, call.path["name"], asked.version, asked.live, asked.withdraw
    )
    return await summarize_model(call, version)


async def roll_back(call: Call) -> ModelSummary:
    """Go back to the version that was published before this one."""
    services, withdraw = call.services, call.query(Rollback).withdraw
    version = await services.stored(services.store.models.roll_back, call.path["name"], withdraw)
    return await summarize_model(call, version)


async def withdraw_version(call: Call) -> VersionSummary:
    """Close a version to buyers."""
    withdraw, path = call.services.store.models.withdraw, call.path
    return await summarize_version(
        call, await call.services.stored(withdraw, path["name"], path["version"])
    )


async def reinstate_version(call: Call) -> VersionSummary:
    """Undo a withdrawal, without publishing the version."""
    reinstate, path = call.services.store.models.reinstate, call.path
    return await summarize_version(
        call, await call.services.stored(reinstate, path["name"], path["version"])
    )


OPERATIONS = (
    Operation("POST", MODEL + "/publish", publish_version, body=Publication),
    Operation("POST", MODEL + "/rollback", roll_back, query=Rollback),
    Operation("POST", VERSION + "/withdraw", withdraw_version),
    Operation("POST", VERSION + "/reinstate", reinstate_version),
)
