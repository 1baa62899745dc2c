import logging

import pickwise
from pickwise.formats import Source, read_source
from pickwise_jobs.queue.intake import Intake
from pickwise_jobs.reader_warnings import MAX_WARNINGS, collected_warnings
from pickwise_jobs.settings import JobSettings
from pickwise_jobs.store import Store, schema
from tests.diagram.building import enumerated_product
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


def test_new_prices_are_published_without_a_worker_and_new_rules_are_not(tmp_path):
    def priced(name, content, amount):
        sheet = f"variable,value,price\n1,true,{amount}\n".encode()
        return Source(name, {name: content, "costs.csv": sheet}, ("costs.csv",))

    def dearest(version):
        assert version.published and version.job.reused and version.diagram["count"] == "3"
        product = pickwise.Product.from_bytes(store.content.diagram(version.diagram_key))
        return product.session().costs()["price"]["max"]

    text = samples.clause(2).encode()
    compiled = enumerated_product(read_source(samples.source(text.decode()))).to_bytes()
    with Store(JobSettings.load(data_dir=tmp_path)) as store, Intake(store) as intake:
        first = intake.submit("car", priced("m.pkw", compiled, 5))
        assert dearest(intake.submit("car", priced("m.cnf", text, 7.25))) == 7.25
        intake.submit("draft", priced("m.cnf", text, 9), compile=False)
        assert dearest(intake.submit("car", priced("m.cnf", text, 9))) == 9
        assert dearest(first) == 5
        other_recipe = intake.submit("car", priced("m.cnf", text, 9), {"strategy": "paper"})
        other_rule = intake.submit("car", priced("m.cnf", text.replace(b"1 2 0", b"-1 2 0"), 9))
        assert other_recipe.job.state == other_rule.job.state == "queued"
