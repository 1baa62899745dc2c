import pytest
import sqlalchemy as sa

from pickwise.errors import InputError
from pickwise_jobs.errors import NoSpaceError, StoreError
from pickwise_jobs.settings import JobSettings
from pickwise_jobs.store import Store
from tests.jobs.store.stored import fill_disk, served, succeed, upload
from tests.support.live_server import free_port
from tests.support.services import private_database


def test_a_write_that_fails_for_lack_of_space_changes_nothing(tmp_path):
    with Store(JobSettings.load(data_dir=tmp_path)) as store:
        succeed(store, upload(store, "a"))
        fill_disk(store)
        with pytest.raises(NoSpaceError):
            upload(store, "b" * 500_000)
        assert served(store) == len(store.models.versions("car")) == 1
    with Store(JobSettings.load(data_dir=tmp_path)) as store:
        assert upload(store, "b" * 500_000).number == 2


@pytest.mark.cluster
def test_postgres_reporting_a_full_disk_in_mid_upload_changes_nothing():
    fault = """
        CREATE FUNCTION no_space() RETURNS trigger LANGUAGE plpgsql
            AS 'BEGIN RAISE disk_full; END';
        CREATE TRIGGER no_space BEFORE INSERT ON jobs EXECUTE FUNCTION no_space()
    """
    with private_database() as url, Store(JobSettings.load(database_url=url)) as store:
        with store.database.write() as write:
            write.execute(sa.text(fault))
        with pytest.raises(NoSpaceError):
            upload(store, "a")
        assert store.models.all() == []


def test_a_file_that_is_no_database_is_named_and_left_alone(tmp_path):
    (tmp_path / "pickwise.db").write_text("notes " * 100)
    with pytest.raises(StoreError, match=r"pickwise\.db: file is not a database"):
        Store(JobSettings.load(data_dir=tmp_path))
    assert (tmp_path / "pickwise.db").read_text() == "notes " * 100
    with pytest.raises(InputError, match="cannot make the data folder"):
        Store(JobSettings.load(data_dir=tmp_path / "pickwise.db" / "inside"))


def test_a_database_that_does_not_answer_is_named_without_its_password():
    url = f"postgres://shop:hunter2@127.0.0.1:{free_port()}/shop?sslpassword=hunter3"
    with pytest.raises(StoreError, match=r"shop:\*\*\*@127") as caught:
        Store(JobSettings.load(database_url=url))
    assert "hunter" not in str(caught.value)
