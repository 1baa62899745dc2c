"""Upgrades start from the database of 1.0.0; for PostgreSQL, from a copy of its rows."""

import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from pickwise.errors import InputError
from pickwise_jobs.errors import NotFoundError, StoreError
from pickwise_jobs.settings import JobSettings
from pickwise_jobs.store import schema
from pickwise_jobs.store.engines import create_engine
from pickwise_jobs.store.migrations import upgrade

RELEASED = Path(__file__).parents[2] / "fixtures/1.0.0"
SAVED_ID = (RELEASED / "saved-id.txt").read_text().strip()
# Another type for a column makes SQLite copy and drop the table, and PostgreSQL rewrite it.
REBUILD = """
    for table, column in (("models", "last_number"), ("versions", "number"), ("jobs", "attempts")):
        with op.batch_alter_table(table) as batch:
            batch.alter_column(column, type_=sa.BigInteger)
    for table, column in (("sources", "key"), ("diagrams", "key")):
        with op.batch_alter_table(table) as batch:
            batch.alter_column(column, type_=sa.String(200))
"""


def tables_of(engine):
    found = sa.MetaData()
    found.reflect(engine)
    return [table for table in found.sorted_tables if table.name != "alembic_version"]


def rows_of(engine, tables):
    with engine.connect() as connection:
        return {
            table.name: [
                dict(row)
                for row in connection.execute(
                    table.select().order_by(*table.primary_key)
                ).mappings()
            ]
            for table in tables
        }


@pytest.fixture
def released(database_url, tmp_path, monkeypatch):
    """Fills the test's database as 1.0.0 left it, and gives a check that those rows are intact."""
    shutil.copy(RELEASED / "pickwise.db", tmp_path)
    engine = create_engine(JobSettings.load(data_dir=tmp_path))
    stored = rows_of(engine, tables_of(engine))
    assert all(stored.values()) and len(stored) == len(schema.metadata.tables)
    if database_url:
        engine.dispose()
        engine = create_engine(JobSettings.load(database_url=database_url))
        with monkeypatch.context() as patch:
            patch.setattr(upgrade, "MIGRATION", "0001")
            upgrade.upgrade(engine)
        with engine.begin() as connection:
            for table in tables_of(engine):
                connection.execute(table.delete())
                connection.execute(table.insert(), stored[table.name])
    tables = tables_of(engine)
    before = rows_of(engine, tables)
    yield lambda: rows_of(engine, tables) == before
    engine.dispose()


@pytest.fixture
def add_migration(tmp_path, monkeypatch):
    def add(body):
        folder = shutil.copytree(upgrade.FOLDER, tmp_path / "migrations")
        (folder / "versions/next.py").write_text(
            "import sqlalchemy as sa\nfrom alembic import op\n"
            f"revision, down_revision = 'next', {schema.MIGRATION!r}\ndef upgrade():{body}"
        )
        monkeypatch.setattr(upgrade, "FOLDER", folder)
        monkeypatch.setattr(upgrade, "MIGRATION", "next")

    return add


def assert_up_to_date(store):
    with store.database.read() as connection:
        context = MigrationContext.configure(connection)
        assert compare_metadata(context, schema.metadata) == []
        assert context.get_current_revision() == schema.MIGRATION


def test_the_migrations_make_todays_tables(store):
    assert_up_to_date(store)


def test_the_released_database_is_upgraded_whole(released, open_store):
    store = open_store()
    assert_up_to_date(store)
    assert released()
    version, saved = store.models.version("desk"), store.saved.get(SAVED_ID)
    assert (version.overview["label"], version.warnings) == ("Desk", [])
    assert (saved.title, saved.address) == ("Study", None)

    with store.database.write() as write:
        write.execute(schema.sources.update().values(findings=[]))  # as 1.0.0 kept them
    assert store.content.findings(version.source_key) is None


def test_a_released_version_stays_on_offer_until_it_is_withdrawn(released, open_store):
    store = open_store()
    first = store.models.version("desk", 1)
    assert (first.note, first.private, first.withdrawn, first.passes_checks) == (
        "",
        False,
        None,
        True,
    )
    assert not store.saved.get(SAVED_ID).withdrawn
    assert store.models.withdraw("desk", 1).preview_key
    assert store.saved.get(SAVED_ID).withdrawn is True


def test_rebuilding_tables_keeps_every_row_and_the_foreign_keys(
    released, add_migration, open_store
):
    add_migration(REBUILD)
    store = open_store()
    assert released()
    columns = sa.inspect(store.database.engine).get_columns("versions")
    assert [str(each["type"]) for each in columns if each["name"] == "number"] == ["BIGINT"]
    with store.database.write() as write:
        write.execute(schema.versions.delete())
    with pytest.raises(NotFoundError):
        store.saved.get(SAVED_ID)


def test_a_migration_that_would_orphan_rows_changes_nothing(released, add_migration, open_store):
    add_migration(REBUILD + "    op.execute('DELETE FROM models')")
    with pytest.raises(StoreError, match=r"refer to nothing|foreign key"):
        open_store()
    assert released()


@pytest.mark.parametrize("start_from", [None, "released"])
def test_replicas_that_start_at_once_migrate_once(open_store, request, start_from):
    is_intact = request.getfixturevalue(start_from) if start_from else None
    together = threading.Barrier(4)

    def start(_):
        together.wait()
        return open_store().changes(None).revision

    with ThreadPoolExecutor(4) as threads:
        revisions = set(threads.map(start, range(4)))
    assert is_intact() if is_intact else revisions == {0}


def test_a_newer_database_is_refused(open_store):
    with open_store().database.write() as write:
        write.execute(sa.text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(InputError, match="newer Pickwise"):
        open_store()
