"""What the store needs from its database, whatever the database's own defaults are."""

from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import psycopg
import pytest
import sqlalchemy as sa

from pickwise.errors import InputError
from pickwise_jobs.errors import StoreError
from pickwise_jobs.settings import JobSettings
from pickwise_jobs.store import Store
from tests.jobs.store.stored import served, upload
from tests.support.live_server import free_port
from tests.support.services import private_database

on_postgres = pytest.mark.parametrize(
    "database_url", [pytest.param("postgres", marks=pytest.mark.cluster)], indirect=True
)


def test_a_write_gives_up_on_a_lock_that_is_never_freed(open_store):
    holder, hasty = open_store(lock_time_limit=600), open_store(lock_time_limit=0.5)
    with holder.database.write():
        with pytest.raises(StoreError, match="locked"):
            upload(hasty, "a")
        assert hasty.models.all() == []
    assert upload(holder, "a").number == 1


@on_postgres
def test_a_read_gives_up_on_a_locked_table(open_store, database_url):
    store = open_store(lock_time_limit=0.5)
    with psycopg.connect(database_url) as administrator:
        administrator.execute("LOCK TABLE versions")
        with pytest.raises(StoreError, match="locked"):
            store.models.all()


@on_postgres
def test_a_frozen_writer_is_thrown_out_and_the_others_go_on(open_store):
    frozen, other = open_store(lock_time_limit=1), open_store()
    with pytest.raises(StoreError), frozen.database.write():
        upload(other, "a")
    assert served(frozen) == 1


@pytest.mark.cluster
def test_the_isolation_level_and_client_encoding_are_our_own():
    with private_database() as url:
        with psycopg.connect(url, autocommit=True) as administrator:
            for default in (
                "default_transaction_isolation = serializable",
                "client_encoding = 'LATIN1'",
            ):
                administrator.execute(f"ALTER DATABASE {administrator.info.dbname} SET {default}")
        with Store(JobSettings.load(database_url=url)) as store, ThreadPoolExecutor(4) as threads:
            versions = threads.map(lambda n: upload(store, str(n), name="自転車"), range(8))
            assert sorted(version.number for version in versions) == list(range(1, 9))
            with store.database.write() as write:
                level = write.execute(sa.text("SHOW transaction_isolation")).scalar()
            assert level == "read committed"


@pytest.mark.cluster
@pytest.mark.parametrize("encoding", ["SQL_ASCII", "LATIN1"])
def test_a_database_in_another_encoding_keeps_what_it_can_and_refuses_the_rest(encoding):
    options = f"TEMPLATE template0 ENCODING '{encoding}' LOCALE 'C'"
    with private_database(options) as url, Store(JobSettings.load(database_url=url)) as store:
        assert upload(store, "a", name="Mégane").model == "Mégane"
        state = {"choices": {"色": "赤"}}
        assert store.saved.get(store.saved.add("Mégane", 1, state, {}).id).state == state
        if encoding == "LATIN1":
            with pytest.raises(InputError, match="UTF8"):
                upload(store, "a", name="自転車")


@on_postgres
def test_of_several_hosts_the_one_that_answers_is_taken(open_store, database_url):
    upload(open_store(), "a")
    parts, away = urlsplit(database_url), f"127.0.0.1:{free_port()}"
    login, _, host = parts.netloc.rpartition("@")
    for url in (
        f"postgresql://{login}@{away},[::1]:{free_port()},{host}{parts.path}",
        f"postgresql://{login}@{parts.path}?host={away}&host={host}",
    ):
        with Store(JobSettings.load(database_url=url)) as store:
            assert served(store) == 1
        read_only = f"{url}{'&' if '?' in url else '?'}options=-cdefault_transaction_read_only%3Don"
        with pytest.raises(StoreError, match="cannot open"):
            Store(JobSettings.load(database_url=read_only))
