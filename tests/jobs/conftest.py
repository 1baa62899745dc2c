import contextlib

import pytest
import sqlalchemy as sa

from pickwise_jobs.settings import JobSettings
from pickwise_jobs.store import Store
from tests.cluster.services import private_database


@pytest.fixture(scope="session")
def postgres_url():
    with private_database() as url:
        yield url


@pytest.fixture(params=["sqlite", pytest.param("postgres", marks=pytest.mark.cluster)])
def open_store(request, tmp_path):
    """Opens stores with the given settings, all on one database that is empty at first."""
    url = request.getfixturevalue("postgres_url") if request.param == "postgres" else None
    with contextlib.ExitStack() as stores:
        yield lambda **settings: stores.enter_context(
            Store(JobSettings.load(data_dir=tmp_path, database_url=url, **settings))
        )
    if url:
        engine = sa.create_engine(url.replace("://", "+psycopg://", 1), poolclass=sa.NullPool)
        with engine.begin() as connection:
            connection.exec_driver_sql("DROP SCHEMA public CASCADE; CREATE SCHEMA public")


@pytest.fixture
def store(open_store):
    return open_store()
