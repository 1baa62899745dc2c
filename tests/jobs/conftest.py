import contextlib

import psycopg
import pytest

from pickwise_jobs.settings import JobSettings
from pickwise_jobs.store import Store
from tests.support.services import private_database


@pytest.fixture(scope="session")
def postgres_url():
    with private_database() as url:
        yield url


@pytest.fixture(params=["sqlite", pytest.param("postgres", marks=pytest.mark.cluster)])
def database_url(request):
    """Of a database that is empty at first; None stands for SQLite in the test's folder."""
    if request.param == "sqlite":
        yield None
        return
    url = request.getfixturevalue("postgres_url")
    yield url
    with psycopg.connect(url) as connection:
        connection.execute("DROP SCHEMA public CASCADE; CREATE SCHEMA public")


@pytest.fixture
def open_store(database_url, tmp_path):
    """Opens stores with the given settings, all on the test's database."""
    with contextlib.ExitStack() as stores:
        yield lambda **settings: stores.enter_context(
            Store(JobSettings.load(data_dir=tmp_path, database_url=database_url, **settings))
        )


@pytest.fixture
def store(open_store):
    return open_store()
