"""The first tables."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    clock = op.create_table(
        "clock",
        sa.Column("id", sa.Integer, primary_key=True, autoincrement=False),
        _required("revision", sa.BigInteger),
        _required("saved", sa.BigInteger),
    )
    op.bulk_insert(clock, [{"id": 1, "revision": 0, "saved": 0}])
    _create_content()
    _create_versions()
    _create_jobs()
    op.create_table(
        "configurations",
        sa.Column("id", sa.Text, primary_key=True),
        _required("model", sa.Text),
        _required("version", sa.Integer),
        _required("state", sa.JSON),
        _required("quote", sa.JSON),
        _required("label", sa.Text),
        _required("created", sa.Double),
        _belongs_to_version(),
        sa.Index("ix_configurations_version", "model", "version"),
    )


def _required(name: str, *details: Any, index: bool = False) -> sa.Column[Any]:
    return sa.Column(name, *details, nullable=False, index=index)


def _belongs_to(column: str) -> sa.ForeignKey:
    return sa.ForeignKey(column, ondelete="CASCADE")


def _belongs_to_version() -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint(
        ["model", "version"], ["versions.model", "versions.number"], ondelete="CASCADE"
    )


def _create_content() -> None:
    op.create_table(
        "sources",
        sa.Column("key", sa.Text, primary_key=True),
        _required("listing", sa.JSON),
        _required("outline", sa.JSON),
        _required("no_solution", sa.Boolean),
        sa.Column("findings", sa.JSON),
        _required("packed_model", sa.LargeBinary),
    )
    op.create_table(
        "files",
        sa.Column("source_key", sa.Text, _belongs_to("sources.key"), primary_key=True),
        sa.Column("name", sa.Text, primary_key=True),
        _required("content", sa.LargeBinary),
    )
    op.create_table(
        "diagrams",
        sa.Column("key", sa.Text, primary_key=True),
        _required("source_key", sa.Text, _belongs_to("sources.key")),
        _required("summary", sa.JSON),
        _required("report", sa.JSON),
        _required("content", sa.LargeBinary),
    )


def _create_versions() -> None:
    op.create_table(
        "models",
        sa.Column("name", sa.Text, primary_key=True),
        _required("last_number", sa.Integer),
        sa.Column("published", sa.Integer),
        _required("revision", sa.BigInteger, index=True),
    )
    op.create_table(
        "versions",
        sa.Column("model", sa.Text, sa.ForeignKey("models.name"), primary_key=True),
        sa.Column("number", sa.Integer, primary_key=True),
        _required("created", sa.Double),
        _required("source_key", sa.Text, sa.ForeignKey("sources.key"), index=True),
        sa.Column("diagram_key", sa.Text, sa.ForeignKey("diagrams.key"), index=True),
        sa.Column("job_id", sa.Text),
        _required("awaited", sa.Boolean),
        sa.Column("published_at", sa.BigInteger),
    )


def _create_jobs() -> None:
    op.create_table(
        "jobs",
        sa.Column("id", sa.Text, primary_key=True),
        _required("model", sa.Text),
        sa.Column("version", sa.Integer),
        sa.Column("diagram_key", sa.Text, index=True),
        _required("options", sa.JSON),
        _required("state", sa.Text, index=True),
        _required("attempts", sa.Integer),
        _required("reused", sa.Boolean),
        sa.Column("lease", sa.Text),
        sa.Column("due", sa.Double),
        sa.Column("progress", sa.JSON),
        sa.Column("error", sa.JSON),
        _required("created", sa.Double, index=True),
        sa.Column("started", sa.Double),
        sa.Column("finished", sa.Double),
        _required("revision", sa.BigInteger, index=True),
        _belongs_to_version(),
        sa.Index("ix_jobs_version", "model", "version"),
    )
    op.create_table(
        "points",
        sa.Column("job_id", sa.Text, _belongs_to("jobs.id"), primary_key=True),
        sa.Column("position", sa.Integer, primary_key=True),
        _required("progress", sa.JSON),
    )
