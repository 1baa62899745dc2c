import logging

from pickwise.formats import Source
from pickwise_jobs.queue.intake import Intake
from pickwise_jobs.reader_warnings import MAX_WARNINGS, collected_warnings
from pickwise_jobs.settings import JobSettings
from pickwise_jobs.store import Store, schema
from tests.jobs import samples


def test_files_that_an_earlier_release_stored_are_read_again_and_its_version_stays(tmp_path):
    files = {"m.cnf": samples.clause(2).encode(), "costs.csv": samples.REMARKED_COSTS.encode()}
    source = Source("m.cnf", files, ("costs.csv",))
    with Store(JobSettings.load(data_dir=tmp_path)) as store, Intake(store) as intake:

        def as_left_by_an_earlier_release(**columns):
            with store.database.write() as write:
                write.execute(schema.sources.update().values(read_by=None, **columns))

        first = intake.submit("car", source, compile=False)
        packed = store.content.packed_model(first.source_key)
        assert len(first.warnings) == 1
        as_left_by_an_earlier_release(warnings=None)
        assert intake.submit("car", source, compile=False) == first

        as_left_by_an_earlier_release(packed_model=b"misread")
        second, again = (intake.submit("car", source, compile=False) for _ in range(2))
        assert second == again and second.number == 2
        assert store.content.packed_model(second.source_key) == packed
        assert store.content.packed_model(store.models.version("car", 1).source_key) == b"misread"


def test_warnings_are_told_once_each_and_counted_past_the_limit():
    with collected_warnings() as warnings:
        for row in (0, *range(MAX_WARNINGS + 7)):
            logging.getLogger("pickwise.formats").warning("row %d", row)
    assert warnings == [*(f"row {row}" for row in range(MAX_WARNINGS)), "and 7 more warnings"]
