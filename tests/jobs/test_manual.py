import re

from pickwise_jobs.queue.tasks import Submission
from pickwise_server.settings import ServerSettings
from tests.jobs.manual import MANUAL


def test_the_manual_gives_every_setting_with_its_default():
    stated = dict(re.findall(r"^\| `PICKWISE_(\w+)` \|(.*?)\|", MANUAL, re.MULTILINE))
    assert set(stated) == {name.upper() for name in ServerSettings.model_fields}
    for name, field in ServerSettings.model_fields.items():
        text, default = stated[name.upper()].strip(" `"), field.default
        if isinstance(default, bool | str):
            assert text == str(default).lower(), name
        elif isinstance(default, int | float):
            assert float(text) == default, name


def test_the_manual_gives_every_keyword_of_the_task():
    section = MANUAL.partition("| Keyword")[2].partition("\n\n")[0]
    assert [name for name in Submission.model_fields if f"`{name}`" not in section] == []
