"""The tables of today's release. A change here needs a migration; a test compares the two."""

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    Double,
    ForeignKey,
    ForeignKeyConstraint,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
)

MIGRATION = "0003"  # the newest one

metadata = MetaData()
Json = JSON(none_as_null=True)

# One row. Every write begins by raising it, which puts the writers in one order.
clock = Table(
    "clock",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    Column("revision", BigInteger, nullable=False),
    Column("saved", BigInteger, nullable=False),  # how many configurations; counting is too slow
)

sources = Table(
    "sources",
    metadata,
    Column("key", Text, primary_key=True),
    Column("listing", Json, nullable=False),
    Column("outline", Json, key="overview", nullable=False),  # 1.0.0 reads it by this name
    Column("no_solution", Boolean, nullable=False),
    Column("findings", Json),
    Column("packed_model", LargeBinary, nullable=False),
    Column("warnings", Json),
    Column("read_by", Text),  # the release whose readers last made this model of these files
    Column("checked_by", Text),  # the release that `findings` are from
    Column("validation", Json),  # how it did on the test sheets that it carries
)

files = Table(
    "files",
    metadata,
    Column("source_key", Text, ForeignKey("sources.key", ondelete="CASCADE"), primary_key=True),
    Column("name", Text, primary_key=True),
    Column("content", LargeBinary, nullable=False),
)

diagrams = Table(
    "diagrams",
    metadata,
    Column("key", Text, primary_key=True),
    Column("source_key", Text, ForeignKey("sources.key", ondelete="CASCADE"), nullable=False),
    Column("summary", Json, nullable=False),
    Column("report", Json, nullable=False),
    Column("content", LargeBinary, nullable=False),
)

# A deleted model keeps its row, so that a version number never means two things.
models = Table(
    "models",
    metadata,
    Column("name", Text, primary_key=True),
    Column("last_number", Integer, nullable=False),
    Column("published", Integer),
    Column("revision", BigInteger, nullable=False, index=True),
)

versions = Table(
    "versions",
    metadata,
    Column("model", Text, ForeignKey("models.name"), primary_key=True),
    Column("number", Integer, primary_key=True),
    Column("created", Double, nullable=False),
    Column("source_key", Text, ForeignKey("sources.key"), nullable=False, index=True),
    Column("diagram_key", Text, ForeignKey("diagrams.key"), index=True),
    Column("job_id", Text),
    Column("awaited", Boolean, nullable=False),  # to be published once it is compiled
    Column("published_at", BigInteger),  # a revision; rolling back follows these
    Column("note", Text),
    Column("private", Boolean),  # kept from buyers until it is first published
    Column("withdrawn", Double),  # when
    Column("preview_key", Text),  # opens it while it is private or withdrawn
)

jobs = Table(
    "jobs",
    metadata,
    Column("id", Text, primary_key=True),
    Column("model", Text, nullable=False),
    Column("version", Integer),
    Column("diagram_key", Text, index=True),
    Column("options", Json, nullable=False),
    Column("state", Text, nullable=False, index=True),
    Column("attempts", Integer, nullable=False),
    Column("reused", Boolean, nullable=False),
    Column("lease", Text),  # known only to the attempt that is running
    Column("due", Double),  # when the lease ends or, if queued, the message counts as lost
    Column("progress", Json),
    Column("error", Json),
    Column("created", Double, nullable=False, index=True),
    Column("started", Double),
    Column("finished", Double),
    Column("revision", BigInteger, nullable=False, index=True),
    ForeignKeyConstraint(
        ["model", "version"], ["versions.model", "versions.number"], ondelete="CASCADE"
    ),
    Index("ix_jobs_version", "model", "version"),
)

points = Table(
    "points",
    metadata,
    Column("job_id", Text, ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
    Column("position", Integer, primary_key=True),
    Column("progress", Json, nullable=False),
)

configurations = Table(
    "configurations",
    metadata,
    Column("id", Text, primary_key=True),
    Column("model", Text, nullable=False),
    Column("version", Integer, nullable=False),
    Column("state", Json, nullable=False),
    Column("quote", Json, nullable=False),
    Column("label", Text, key="title", nullable=False),  # 1.0.0 reads it by this name
    Column("created", Double, nullable=False),
    Column("address", Text),  # of an anonymous buyer, while it counts towards their share
    ForeignKeyConstraint(
        ["model", "version"], ["versions.model", "versions.number"], ondelete="CASCADE"
    ),
    Index("ix_configurations_version", "model", "version"),
    Index("ix_configurations_address", "address", "created"),
    Index("ix_configurations_created", "created", "id"),
)
