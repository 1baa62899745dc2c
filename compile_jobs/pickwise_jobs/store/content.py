"""Sources and diagrams: large, never changed, and stored once under a digest of their input."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

import sqlalchemy as sa

from pickwise_jobs.errors import NotFoundError
from pickwise_jobs.store.database import Database, Write
from pickwise_jobs.store.keys import text_key
from pickwise_jobs.store.schema import diagrams, files, sources, versions

RELEASE = version("pickwise")


@dataclass(frozen=True)
class NewDiagram:
    summary: dict[str, Any]
    report: dict[str, Any]
    content: bytes


@dataclass(frozen=True)
class NewSource:
    key: str
    listing: dict[str, Any]
    files: Mapping[str, bytes]
    overview: dict[str, Any]
    no_solution: bool
    packed_model: bytes
    warnings: Sequence[str] = ()
    diagram: NewDiagram | None = None  # if the upload was a .pkw


class Content:
    def __init__(self, database: Database) -> None:
        self._database = database

    def has_source(self, source_key: str) -> bool:
        with self._database.read() as connection:
            return has(connection, sources, source_key)

    def is_read_by_this_release(self, source_key: str) -> bool:
        query = sa.select(sources.c.read_by).filter_by(key=source_key)
        with self._database.read() as connection:
            return bool(connection.scalar(query) == RELEASE)

    def packed_model(self, source_key: str) -> bytes:
        return bytes(self._fetch("source", sources.c.packed_model, sources.c.key == source_key))

    def file(self, source_key: str, name: str) -> bytes:
        place = (files.c.source_key == source_key) & (files.c.name == text_key(name))
        return bytes(self._fetch(f"file {name[:100]!r}", files.c.content, place))

    def diagram(self, diagram_key: str) -> bytes:
        """The bytes of a `.pkw` file."""
        return bytes(self._fetch("diagram", diagrams.c.content, diagrams.c.key == diagram_key))

    def report(self, diagram_key: str) -> dict[str, Any]:
        return dict(self._fetch("diagram", diagrams.c.report, diagrams.c.key == diagram_key))

    def findings(self, source_key: str) -> list[dict[str, Any]] | None:
        """What `check` found, or None if this release's has not run."""
        query = sa.select(sources.c.findings).filter_by(key=source_key, checked_by=RELEASE)
        with self._database.read() as connection:
            found = connection.scalar(query)
        return None if found is None else list(found)

    def keep_findings(self, source_key: str, findings: list[dict[str, Any]]) -> None:
        checked = {"findings": findings, "checked_by": RELEASE}
        with self._database.write() as write:
            write.execute(sources.update().filter_by(key=source_key).values(checked))

    def _fetch(self, what: str, column: sa.Column[Any], place: sa.ColumnElement[bool]) -> Any:
        with self._database.read() as connection:
            row = connection.execute(sa.select(column).where(place)).first()
        if row is None:
            raise NotFoundError(f"there is no such {what}")
        return row[0]


def has(connection: sa.Connection, table: sa.Table, key: str) -> bool:
    return connection.scalar(sa.select(table.c.key).filter_by(key=key)) is not None


def add_source(write: Write, source: NewSource) -> None:
    reading = {"warnings": list(source.warnings), "read_by": RELEASE}
    if write.execute(sources.update().filter_by(key=source.key).values(reading)).rowcount:
        return
    columns = ("key", "listing", "overview", "no_solution", "packed_model")
    write.execute(sources.insert(), {name: getattr(source, name) for name in columns} | reading)
    for name, content in source.files.items():
        write.execute(files.insert(), {"source_key": source.key, "name": name, "content": content})
    if source.diagram:
        add_diagram(write, source.key, source.key, source.diagram)


def add_diagram(write: Write, key: str, source_key: str, diagram: NewDiagram) -> None:
    if not has(write.connection, diagrams, key):
        write.execute(diagrams.insert(), {"key": key, "source_key": source_key, **vars(diagram)})


def drop_unused(write: Write) -> None:
    """Delete the sources that no version uses, with their files and diagrams."""
    write.execute(sources.delete().where(sources.c.key.not_in(sa.select(versions.c.source_key))))
