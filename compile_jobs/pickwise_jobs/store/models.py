"""Models and their versions."""

from dataclasses import fields
from typing import Any

import sqlalchemy as sa

from pickwise.errors import ConflictError, NoSolutionError
from pickwise_jobs.errors import NotFoundError, WithdrawnError
from pickwise_jobs.store import content, publishing
from pickwise_jobs.store.database import Database, Write
from pickwise_jobs.store.keys import number_key, text_key
from pickwise_jobs.store.records import Edit, Job, ModelEntry, Version, job_from
from pickwise_jobs.store.schema import (
    clock,
    configurations,
    diagrams,
    jobs,
    models,
    sources,
    versions,
)

NO_SOLUTION = "the model has no solution; `pickwise check` shows which rules clash"

_IS_PUBLISHED = versions.c.number == models.c.published
_VERSIONS: sa.Select[Any] = (
    sa.select(
        versions,
        models.c.published,
        sources.c.listing,
        sources.c.overview.label("overview"),
        sources.c.warnings,
        sources.c.no_solution,
        sources.c.validation,
        diagrams.c.summary,
        *(jobs.c[field.name].label(f"job.{field.name}") for field in fields(Job)),
    )
    .join(models, models.c.name == versions.c.model)
    .join(sources, sources.c.key == versions.c.source_key)
    .outerjoin(diagrams, diagrams.c.key == versions.c.diagram_key)
    .outerjoin(jobs, jobs.c.id == versions.c.job_id)
    .order_by(versions.c.number.desc())
)
_siblings = versions.alias()
_IS_LATEST = versions.c.number == (
    sa.select(sa.func.max(_siblings.c.number))
    .where(_siblings.c.model == versions.c.model)
    .scalar_subquery()
)


class Models:
    def __init__(self, database: Database) -> None:
        self._database = database

    def all(self) -> list[ModelEntry]:
        with self._database.read() as connection:
            return _entries(connection, sa.true())

    def get(self, name: str) -> ModelEntry:
        with self._database.read() as connection:
            return _entry(connection, name)

    def versions(self, name: str) -> list[Version]:
        """A model's versions, newest first."""
        with self._database.read() as connection:
            _entry(connection, name)
            return _find(connection, versions.c.model == name)

    def version(self, name: str, number: int | None = None) -> Version:
        """The version with that number, or else the published one."""
        with self._database.read() as connection:
            return find_version(connection, name, number)

    def publish(
        self, name: str, number: int, live: int | None = None, withdraw: bool = False
    ) -> Version:
        """Serve that version from now on, by search if it has no diagram.

        `live` is the version that must be served until now, 0 for none. `withdraw` withdraws the
        one that it replaces.
        """
        with self._database.write() as write:
            version = find_version(write.connection, name, number)
            if version.no_solution:
                raise NoSolutionError(NO_SOLUTION)
            if version.withdrawn:
                raise ConflictError(f"version {number} is withdrawn; reinstate it first")
            if live not in (None, version.live or 0):
                now = f"version {version.live}" if version.live else "no version"
                raise ConflictError(f"{now} is live by now; review the difference again")
            publishing.publish(write, name, number)
            if withdraw and version.live and not version.published:
                publishing.withdraw(write, name, version.live)
            return find_version(write.connection, name, number)

    def roll_back(self, name: str, withdraw: bool = False) -> Version:
        """Go back to the version that was published before; repeat to go further back."""
        with self._database.write() as write:
            current = find_version(write.connection, name, None)
            earlier = publishing.strike(write, name, current.number)
            if earlier is None:
                raise ConflictError(f"no version of {name!r} was published before this one")
            publishing.publish(write, name, earlier)
            if withdraw:
                publishing.withdraw(write, name, current.number)
            return find_version(write.connection, name, earlier)

    def withdraw(self, name: str, number: int) -> Version:
        with self._database.write() as write:
            find_version(write.connection, name, number)
            publishing.withdraw(write, name, number)
            return find_version(write.connection, name, number)

    def reinstate(self, name: str, number: int) -> Version:
        """Undo a withdrawal. This publishes nothing."""
        with self._database.write() as write:
            find_version(write.connection, name, number)
            publishing.reinstate(write, name, number)
            return find_version(write.connection, name, number)

    def keep_validation(self, version: Version, validation: dict[str, Any]) -> Version:
        """Note how a version did on its checks, and publish it if it waited only for that."""
        with self._database.write() as write:
            name, number = version.model, version.number
            job = find_version(write.connection, name, number).job
            publishing.keep_validation(write, version.source_key, validation)
            if job is None or job.state == "done":
                publishing.publish_if_awaited(write, name, number)
            return find_version(write.connection, name, number)

    def delete(self, name: str) -> None:
        """Delete a model with its versions, jobs and saved configurations."""
        with self._database.write() as write:
            _entry(write.connection, name)
            delete_configurations(write, configurations.c.model == name)
            write.execute(jobs.delete().filter_by(model=name))
            write.execute(versions.delete().filter_by(model=name))
            publishing.touch(write, name, published=None)
            content.drop_unused(write)


def find_version(connection: sa.Connection, name: str, number: int | None) -> Version:
    which = _IS_PUBLISHED if number is None else versions.c.number == number_key(number)
    if found := _find(connection, (versions.c.model == text_key(name)) & which):
        return found[0]
    latest = _entry(connection, name).latest
    if number is not None:
        raise NotFoundError(f"{name!r} has no such version; its latest is {latest.number}")
    if latest.no_solution:
        raise NoSolutionError(NO_SOLUTION)
    raise NotFoundError(f"no version of {name!r} is published")


def require_on_offer(version: Version) -> None:
    """Refuse a version that buyers may not use. Of a private one they do not even learn."""
    if version.private:
        raise NotFoundError(f"{version.model!r} has no such version on offer")
    if version.withdrawn:
        raise withdrawn_error(version)


def withdrawn_error(version: Version) -> WithdrawnError:
    return WithdrawnError(
        f"version {version.number} of {version.model!r} has been withdrawn; "
        "move to the version on offer"
    )


def add_version(write: Write, name: str, source_key: str, edit: Edit) -> int:
    """Number a new version, unless one that stands for it has this very source."""
    same = (versions.c.model == name) & (versions.c.source_key == source_key)
    # An edit has to become the latest. Other uploads must not bring withdrawn files back to life.
    stands_in = _IS_LATEST | _IS_PUBLISHED | versions.c.withdrawn.is_not(None)
    if found := _find(write.connection, same & (stands_in if edit.base is None else _IS_LATEST)):
        return found[0].number
    if edit.base is not None:
        _require_latest(write, name, edit.base)
    last = write.execute(sa.select(models.c.last_number).filter_by(name=name)).scalar()
    if last is None:
        write.execute(models.insert().values(name=name, last_number=0, revision=write.revision))
    number: int = (last or 0) + 1
    row = {"model": name, "number": number, "created": write.now, "source_key": source_key}
    overview = write.execute(sa.select(sources.c.overview).filter_by(key=source_key)).scalar_one()
    if edit.private or overview.get("checks"):
        row |= {"private": True, "preview_key": publishing.new_preview_key()}
    write.execute(versions.insert().values(**row, awaited=False, note=edit.note))
    publishing.touch(write, name, last_number=number)
    return number


def delete_configurations(write: Write, which: sa.ColumnElement[bool]) -> int:
    deleted = write.execute(configurations.delete().where(which)).rowcount
    write.execute(clock.update().values(saved=clock.c.saved - deleted))
    return deleted


def _require_latest(write: Write, name: str, base: int) -> None:
    found = _find(write.connection, (versions.c.model == name) & _IS_LATEST)
    if not found:
        if base:
            raise ConflictError(f"{name!r} has been deleted; save it as a new model, with base 0")
    elif not base:
        raise ConflictError(
            f"the name {name!r} is taken; choose another, or add to that model "
            f"with base {found[0].number}"
        )
    elif (latest := found[0]).number != base:
        note = f" ({latest.note!r})" if latest.note else ""
        raise ConflictError(
            f"this edit began at version {base}, but the latest is version {latest.number}{note}; "
            f"take in its changes, and save with base {latest.number}"
        )


def _find(connection: sa.Connection, which: sa.ColumnElement[bool]) -> list[Version]:
    return [
        Version(
            model=row.model,
            number=row.number,
            created=row.created,
            published=row.published == row.number,
            no_solution=row.no_solution,
            source_key=row.source_key,
            source=row.listing,
            overview=row.overview,
            warnings=row.warnings or [],
            diagram_key=row.diagram_key,
            diagram=row.summary,
            job=job_from(row._mapping, "job.") if row.job_id else None,
            live=row.published,
            note=row.note or "",
            private=bool(row.private),
            withdrawn=row.withdrawn,
            preview_key=row.preview_key if row.private or row.withdrawn else None,
            validation=row.validation,
        )
        for row in connection.execute(_VERSIONS.where(which))
    ]


def _entries(connection: sa.Connection, which: sa.ColumnElement[bool]) -> list[ModelEntry]:
    found = _find(connection, which & (_IS_LATEST | _IS_PUBLISHED))
    latest = {version.model: version for version in reversed(found)}
    published = {version.model: version for version in found if version.published}
    return [ModelEntry(name, published.get(name), latest[name]) for name in sorted(latest)]


def _entry(connection: sa.Connection, name: str) -> ModelEntry:
    if found := _entries(connection, versions.c.model == text_key(name)):
        return found[0]
    raise NotFoundError(f"there is no model {name[:100]!r}")
