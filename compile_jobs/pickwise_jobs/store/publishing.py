"""Which version of a model new sessions get. Each rule runs inside its caller's transaction."""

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
    write.execute(versions.update().where(place).values(published_at=write.revision))
    touch(write, model, published=number)


def publish_when_ready(write: Write, model: str, number: int) -> None:
    """Serve this version now or, if a compiled one is being served, once it is compiled too."""
    served = write.execute(
        sa.select(versions.c.number, versions.c.diagram_key)
        .join(models, models.c.name == versions.c.model)
        .where(models.c.name == model, versions.c.number == models.c.published)
    ).first()
    place = this_version(model, number)
    is_compiled = write.execute(sa.select(versions.c.diagram_key).where(place)).scalar()
    if is_compiled or served is None or served.diagram_key is None or served.number == number:
        publish(write, model, number)
    else:
        write.execute(versions.update().where(place).values(awaited=True))


def attach_diagram(write: Write, model: str, number: int, diagram_key: str) -> None:
    place = this_version(model, number)
    write.execute(versions.update().where(place).values(diagram_key=diagram_key))
    if write.execute(sa.select(versions.c.awaited).where(place)).scalar():
        publish(write, model, number, keep_newer_waiting=True)
    touch(write, model)


def withdraw(write: Write, model: str, number: int) -> int | None:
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
        withdraw(write, user["model"], user["number"])
