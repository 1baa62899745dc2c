import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from pickwise.cli.check import command
from pickwise_jobs.supervision import supervisor

FLAWED = """\
type
  Size {small, medium, large};
variable
  Size size;
  bool frame, lamp, spare;
rule
  frame;
  frame >> (size != small);
  lamp >> (size == large);
  lamp >> (size != medium);
"""


def run_check(folder, source, *flags):
    (folder / "bike.cp").write_text(source)
    command = [sys.executable, "-m", "pickwise", "check", "bike.cp", *flags]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


@pytest.fixture
def check_here(tmp_path, monkeypatch):
    """The command without its two processes, for the tests of what it prints."""
    monkeypatch.setattr(supervisor, "supervise", lambda work, named, _: work(id, **named))
    monkeypatch.chdir(tmp_path)

    def check(source, *flags):
        (tmp_path / "bike.cp").write_text(source)
        return CliRunner().invoke(command, ["bike.cp", *flags], catch_exceptions=False)

    return check


def test_the_command_gives_each_finding_its_file_and_line(tmp_path):
    done = run_check(tmp_path, FLAWED, "--json")
    found = [(f["kind"], f["file"], f["line"]) for f in json.loads(done.stdout)["findings"]]
    assert done.returncode == 1
    assert found == [
        ("dead_value", "bike.cp", 4),
        ("forced_value", "bike.cp", 5),
        ("redundant_rule", "bike.cp", 10),
        ("unused_variable", "bike.cp", 5),
    ]


def test_the_command_shows_the_rules_that_clash(check_here):
    done = check_here(FLAWED + "  size == small;\n")
    assert done.exit_code == 1
    assert [line.split()[-1] for line in done.stdout.splitlines() if "rule:" in line] == [
        f"(bike.cp:{line})" for line in (7, 8, 11)
    ]


def test_the_command_shortens_long_lists(check_here):
    names = [f"part{number}" for number in range(30)]
    done = check_here(f"variable bool {', '.join(names)}; rule {'; '.join(names)};")
    assert "Forced values (30)" in done.stdout and "and 10 more" in done.stdout


def test_the_exit_status_tells_a_clean_model_from_an_unfinished_check(check_here):
    clean = "variable\n  bool a, b;\nrule\n  a;\n  a || b;\n"
    done = check_here(clean, "--ignore", "forced_value", "--ignore", "redundant_rule")
    assert (done.exit_code, done.stdout) == (0, "bike.cp: no findings\n")
    done = check_here(clean, "--time-limit", "1e-9")
    assert done.exit_code == 3 and "were not checked" in done.stdout


def test_the_command_names_a_hidden_variable_that_is_left_open(check_here):
    done = check_here("variable\n  bool lamp, wired hidden;\nrule\n  lamp >> wired;\n")
    assert done.exit_code == 1
    assert "Undetermined hidden variables (1)\n  bike.cp:2:14: wired is hidden" in done.stdout


def test_the_command_keeps_to_its_memory_limit(tmp_path):
    done = run_check(tmp_path, FLAWED, "--memory-limit", "20")
    assert done.returncode == 3 and "memory limit of 20 MiB" in done.stderr
