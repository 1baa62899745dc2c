import json
import logging
import sys

import pytest

from pickwise.errors import InputError
from pickwise_jobs.logs import Formatter
from pickwise_jobs.names import check_name
from pickwise_jobs.settings import JobSettings


def test_a_flag_wins_over_its_variable_and_an_empty_variable_is_unset(monkeypatch):
    monkeypatch.setenv("PICKWISE_CONCURRENCY", "7")
    monkeypatch.setenv("PICKWISE_QUEUE", "slow")
    monkeypatch.setenv("PICKWISE_BROKER_URL", "")
    settings = JobSettings.load(concurrency=3, queue=None)
    assert (settings.concurrency, settings.queue, settings.embedded) == (3, "slow", True)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems have other folders")
def test_the_data_folder_is_the_users_own(monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.delenv("XDG_DATA_HOME", raising=False)
    assert JobSettings.load().data_dir == tmp_path / ".local/share/pickwise"
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    assert JobSettings.load().data_dir == tmp_path / "data/pickwise"


@pytest.mark.parametrize(
    ("platform", "variables", "folder"),
    [
        ("linux", {"XDG_DATA_HOME": "~/data"}, "data"),
        ("linux", {"XDG_DATA_HOME": "relative"}, "relative"),
        ("darwin", {"XDG_DATA_HOME": "/elsewhere"}, "Library/Application Support"),
        ("win32", {"LOCALAPPDATA": "~/moved"}, "moved"),
    ],
)
def test_data_is_found_where_the_first_release_put_it(
    monkeypatch, tmp_path, platform, variables, folder
):
    (tmp_path / folder / "pickwise").mkdir(parents=True)
    with monkeypatch.context() as patch:
        patch.chdir(tmp_path)
        patch.setattr(sys, "platform", platform)
        for name, text in {"HOME": str(tmp_path), **variables}.items():
            patch.setenv(name, text)
        found = JobSettings.load().data_dir
    assert found == tmp_path / folder / "pickwise"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("PICKWISE_CONCURRENCY", "0"),
        ("PICKWISE_COMPILE_TIME_LIMIT", "nan"),
        ("PICKWISE_QUEUE", "../up"),
        ("PICKWISE_LOG_LEVEL", "loud"),
        ("PICKWISE_BROKER_URL", "kafka://me:hunter2@127.0.0.1"),
        ("PICKWISE_BROKER_URL", "redis://:hunter2/x@127.0.0.1"),
        ("PICKWISE_DATABASE_URL", "postgresql://me:hunter2@x@127.0.0.1/shop"),
        ("PICKWISE_DATABASE_URL", "postgresql://me:hunter2@a:1,b:x/shop"),
        ("PICKWISE_BROKER_URL", "redis://:hunter2@a:1,b:2"),
        ("PICKWISE_BROKER_CA_FILE", "/no/such/file.pem"),
        ("PICKWISE_SAVED_EXPIRY_DAYS", "0"),
        ("PICKWISE_DATABASE_URL", "hunter2"),
        ("PICKWISE_DATABASE_URL", "sqlite:hunter2"),
    ],
)
def test_a_bad_setting_is_named_but_never_quoted(monkeypatch, name, text):
    monkeypatch.setenv(name, text)
    with pytest.raises(InputError, match=name) as caught:
        JobSettings.load()
    assert "hunter2" not in str(caught.value)


def test_settings_reach_another_process_unchanged(monkeypatch, tmp_path):
    settings = JobSettings.load(
        data_dir=tmp_path, broker_url="redis://:p@h", broker_verify=False, lease_seconds=0.5
    )
    for name, text in settings.job_environment().items():
        monkeypatch.setenv(name, text)
    assert JobSettings.load() == settings


def test_an_upload_may_lower_the_limits():
    options = JobSettings.load(compile_memory_limit=500).compile_options({"time_limit": "2.5"})
    assert (options.time_limit, options.memory_limit) == (2.5, 500)


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"time_limit": 601}, "at most 600"),
        ({"memory_limit": 10**30}, "at most 4096"),
        ({"stratgy": "paper"}, "did you mean 'strategy'"),
        ({"strategy": "best"}, "auto or paper"),
        ({"sift_threshold": [1]}, "sift_threshold"),
        ({"sift_ratio": float("nan")}, "sift_ratio"),
    ],
)
def test_bad_compile_options_are_refused(asked, cause):
    with pytest.raises(InputError, match=cause):
        JobSettings.load().compile_options(asked)


@pytest.mark.parametrize("as_json", [True, False])
def test_no_form_of_a_password_reaches_the_log(as_json):
    url = "amqp://shop:hunter%2F2@broker//"
    settings = JobSettings.load(broker_url=url, database_url="postgres://db/x?password=hunter3")
    failure = (OSError, OSError("login with hunter/2 failed"), None)
    record = {"msg": "lost %s", "args": (url,), "cause": "hunter3", "exc_info": failure}
    line = Formatter(settings, as_json).format(logging.makeLogRecord(record))
    assert "hunter" not in line
    assert "lost amqp://shop:***@broker" in (json.loads(line)["message"] if as_json else line)


def test_a_model_may_be_named_like_any_file_but_not_like_a_path():
    for name in ("linux-2.6.33.3", "Mégane (2026)", "<b>"):
        check_name(name)
    for name in ("", "..", "a/b", "a\\b", " a", "a\n", "x" * 101):
        with pytest.raises(InputError, match="cannot name a model"):
            check_name(name)
