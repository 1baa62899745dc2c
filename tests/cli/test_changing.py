"""`pickwise diff` and `pickwise validate`, on the files of their how-to."""

import json
import re
import shlex
import subprocess
import sys

import pytest
from click.testing import CliRunner

import pickwise
from pickwise.cli import diff
from pickwise.compiler.report import Progress
from pickwise_jobs.supervision import supervisor
from tests.formats.test_docs import BLOCK, DOCS

BLOCKS = BLOCK.findall((DOCS / "changing.md").read_text(encoding="utf-8"))


@pytest.fixture
def run(tmp_path):
    for _, name, content in BLOCKS:
        if name:
            (tmp_path / name).write_text(content, encoding="utf-8")

    def command(line, **options):
        words = [sys.executable, "-m", "pickwise", *shlex.split(line)]
        return subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, **options)

    return command


def test_the_how_to_prints_what_it_shows(run):
    transcript = "".join(content for language, _, content in BLOCKS if language == "console")
    commands = re.findall(r"^\$ pickwise (.*)\n([^$]*)", transcript, re.MULTILINE)
    assert len(commands) == 2
    for line, shown in commands:
        done = run(line)
        assert (done.returncode, done.stderr + done.stdout) == (1, shown)


def test_json_from_a_compiled_version(run, tmp_path):
    pickwise.compile_model(pickwise.read_model(tmp_path / "live.cp")).save(tmp_path / "live.pkw")
    done = run("diff live.pkw live.cp --json")
    assert done.returncode == 0
    expected = {"both": "10", "only_old": "0", "only_new": "0"}
    assert json.loads(done.stdout).items() >= expected.items()
    assert json.loads(done.stdout)["costs"] == {"price": {"change": [0, 0]}}

    (tmp_path / "new.csv").write_text("engine;towbar\nelectric;yes\npetrol;no\nsteam;\n")
    done = run("validate live.pkw new.csv --json")
    answer = json.loads(done.stdout)
    assert (done.returncode, answer["rows"]) == (1, 3) and "validate, 3 rows" in done.stderr
    assert [failure["line"] for failure in answer["failures"]] == [2, 4]


def test_a_missing_sheet_prints_no_answer(run):
    done = run("validate live.cp order.csv --json --quiet")
    assert (done.returncode, done.stdout) == (2, "") and "did you mean 'orders.csv'" in done.stderr


def test_search_answers_where_a_compile_has_been_killed(run, tmp_path, monkeypatch):
    def supervise(work, arguments, limits, tell):
        if arguments["options"]["engine"] == "diagram":
            tell(Progress("conjoin", 1.0))
            raise pickwise.LimitError("the memory limit of 9 MiB was reached. Raise it.")
        return work(tell, **arguments)

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(supervisor, "supervise", supervise)
    result = CliRunner().invoke(diff.command, ["live.cp", "van.cp", "--quiet"])
    assert result.exit_code == 1
    for words in ("out of reach", "memory limit of 9 MiB", "rule `towing`", "-150 to 0"):
        assert words in result.output
