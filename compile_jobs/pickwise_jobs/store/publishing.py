"""Which version of a model new sessions get. Each rule runs inside its caller's transaction."""

import secrets
from typing import Any

import sqlalchemy as sa

from pickwise_jobs.store.database import Write
from pickwise_jobs.store.schema import models, sources, versions


def this_version(model: str, number: int) -> sa.ColumnElement[bool]:
    return (versions.c.model == model) & (versions.c.number == number)


def touch(write: Write, model: str, **changes: int | None) -> None:
    """Change a model's row, which also tells the replicas to look at it."""
    write.execute(models.update().filter_by(name=model).values(revision=write.revision, **changes))


def publish(write: Write, model: str, number: int, *, keep_newer_waiting: bool = False) -> None:
    """Serve this version. A person's decision also overrules uploads that are still compiling."""
    overruled = versions.c.number <= number if keep_newer_waiting else sa.true()
    write.execute(versions.update().filter_by(model=model).where(overruled).values(awaited=False))
    place = this_version(model, number)
    write.execute(versions.update().where(place).values(published_at=write.revision, private=False))
    touch(write, model, published=number)


def publish_when_ready(write: Write, model: str, number: int, *, compiles: bool) -> None:
    """Serve this version as soon as nothing speaks against it.

    It has to pass its checks, and one that `compiles` displaces a diagram only with its own.
    """
    served = write.execute(
        sa.select(versions.c.number, versions.c.diagram_key)
        .join(models, models.c.name == versions.c.model)
        .where(models.c.name == model, versions.c.number == models.c.published)
    ).first()
    place = this_version(model, number)
    is_compiled = write.execute(sa.select(versions.c.diagram_key).where(place)).scalar()
    displaces_diagram = served and served.diagram_key and served.number != number
    if (is_compiled or not compiles or not displaces_diagram) and _is_cleared(write, place):
        publish(write, model, number)
    else:
        write.execute(versions.update().where(place).values(awaited=True))


def attach_diagram(write: Write, model: str, number: int, diagram_key: str) -> None:
    place = this_version(model, number)
    write.execute(versions.update().where(place).values(diagram_key=diagram_key))
    publish_if_awaited(write, model, number)
    touch(write, model)


def publish_if_awaited(write: Write, model: str, number: int) -> None:
    place = this_version(model, number)
    is_awaited = write.execute(sa.select(versions.c.awaited).where(place)).scalar()
    if is_awaited and _is_cleared(write, place):
        publish(write, model, number, keep_newer_waiting=True)


def keep_validation(write: Write, source_key: str, validation: dict[str, Any]) -> None:
    write.execute(sources.update().filter_by(key=source_key).values(validation=validation))


def withdraw(write: Write, model: str, number: int) -> None:
    """Close a version to buyers. If it is served, the one published before takes its place."""
    place = this_version(model, number) & versions.c.withdrawn.is_(None)
    write.execute(
        versions.update().where(place).values(withdrawn=write.now, preview_key=new_preview_key())
    )
    strike(write, model, number)


def reinstate(write: Write, model: str, number: int) -> None:
    write.execute(versions.update().where(this_version(model, number)).values(withdrawn=None))
    touch(write, model)


def new_preview_key() -> str:
    return secrets.token_urlsafe(18)


def strike(write: Write, model: str, number: int) -> int | None:
    """Strike a version from the history of publishing, and serve the last one left in it."""
    marks = {"awaited": False, "published_at": None}
    write.execute(versions.update().where(this_version(model, number)).values(marks))
    last: int | None = write.execute(
        sa.select(versions.c.number)
        .where(versions.c.model == model, versions.c.published_at.is_not(None))
        .order_by(versions.c.published_at.desc())
        .limit(1)
    ).scalar()
    touch(write, model, published=last)
    return last


def mark_no_solution(write: Write, source_key: str) -> None:
    write.execute(sources.update().filter_by(key=source_key).values(no_solution=True))
    users = sa.select(versions.c.model, versions.c.number).filter_by(source_key=source_key)
    for user in write.execute(users).mappings().all():
        strike(write, user["model"], user["number"])


def _is_cleared(write: Write, place: sa.ColumnElement[bool]) -> bool:
    """Whether a version may be published without a person's word."""
    columns = (versions.c.withdrawn, sources.c.overview, sources.c.validation)
    query = sa.select(*columns).join(sources, sources.c.key == versions.c.source_key)
    withdrawn, overview, validation = write.execute(query.where(place)).mappings().one().values()
    return withdrawn is None and bool(
        not overview.get("checks") or (validation or {}).get("passed")
    )
