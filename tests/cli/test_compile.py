import dataclasses
import json
import os
import re
import signal
import subprocess
import sys

import pytest

import pickwise
from pickwise.cli.compile import command
from pickwise.compiler.options import CompileOptions
from tests.jobs import samples
from tests.jobs.processes import PICKWISE, assert_all_end, descendants, run

pty = pytest.importorskip("pty")
resource = pytest.importorskip("resource")


def test_it_writes_the_product_the_figures_and_the_report(tmp_path):
    samples.saved(tmp_path, "m.cnf", samples.clause(70))
    samples.saved(tmp_path, "costs.csv", "variable,value,price\n1,true,2.5\n")
    samples.saved(tmp_path, "json.py", "raise SystemExit('a file of the user was imported')")
    arguments = "m.cnf --costs costs.csv -o m.pkw --strategy paper --json --report report.json"
    result = subprocess.run(
        [sys.executable, "-P", "-X", "importtime", "-m", "pickwise", "compile", *arguments.split()],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stderr
    figures = json.loads(result.stdout)
    report = json.loads((tmp_path / "report.json").read_text())
    assert list(figures) == ["count", "nodes", "edges", "seconds"]
    assert figures["count"] == str(2**70 - 1) == str(pickwise.load(tmp_path / "m.pkw").count())
    assert (report["strategy"], report["edges"]) == ("paper", figures["edges"])
    assert all(f"m.cnf: {phase}" in result.stderr for phase in ("read", "conjoin"))
    imported = set(re.findall(r"\| +(\w+)$", result.stderr, re.MULTILINE))
    assert "click" in imported
    assert not imported & {"celery", "sqlalchemy", "pydantic", "numpy"}


@pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")
def test_it_reads_a_model_from_a_pipe(tmp_path):
    result = run("compile", "/dev/stdin", "-o", tmp_path / "m.pkw", input="p cnf 2 1\n1 x 0\n")
    assert re.search(r"error: \S+:2:.*'x'", result.stderr)


def test_every_option_is_a_flag():
    options = {field.name for field in dataclasses.fields(CompileOptions)}
    assert options <= {parameter.name for parameter in command.params}


@pytest.mark.parametrize(
    ("text", "flags", "status", "message"),
    [
        (samples.CONTRADICTION, [], 1, "no solution"),
        ("p cnf 2 1\n1 x 0\n", [], 2, r"m\.cnf:2"),
        (samples.clause(2), ["--sift-ratio", "7"], 2, "at most 1"),
        (samples.clause(2), ["-o", "m.cnf"], 2, "would overwrite"),
        (samples.clause(2), ["-o", "nowhere/m.pkw"], 2, "no folder nowhere"),
        (samples.endless(), ["--memory-limit", "60"], 3, "memory limit of 60 MiB"),
    ],
    ids=["no solution", "bad file", "bad option", "own source", "no folder", "memory"],
)
def test_a_failure_has_its_status_and_leaves_the_old_file(tmp_path, text, flags, status, message):
    samples.saved(tmp_path, "m.cnf", text)
    old = samples.saved(tmp_path, "m.pkw", "old")
    result = run("compile", "m.cnf", "-o", "m.pkw", *flags, cwd=tmp_path)
    assert (result.returncode, result.stdout, old.read_text()) == (status, "", "old")
    assert re.search(f"error: .*{message}", result.stderr)
    assert "Traceback" not in result.stderr


def test_the_time_limit_leaves_a_report_of_how_far_it_got(tmp_path):
    samples.saved(tmp_path, "m.cnf", samples.endless())
    flags = ["--time-limit", "0.8", "--report", "report.json", "--quiet"]
    result = run("compile", "m.cnf", "-o", "m.pkw", *flags, cwd=tmp_path)
    assert result.returncode == 3
    assert re.fullmatch(
        r"error: .*time limit of 0.8 s.* phase .*Raise the limit.*\n", result.stderr
    )
    assert json.loads((tmp_path / "report.json").read_text())["error"] in result.stderr
    assert not (tmp_path / "m.pkw").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="needs prlimit")
def test_a_write_that_runs_out_of_space_leaves_the_old_file(tmp_path):
    model = samples.saved(tmp_path, "m.cnf", samples.clause(70))
    old = samples.saved(tmp_path, "m.pkw", "old")
    with subprocess.Popen([*PICKWISE, "compile", model, "-o", old], stderr=subprocess.PIPE) as cli:
        cli.stderr.readline()  # the child has started, and is free to cache its kernels
        resource.prlimit(cli.pid, resource.RLIMIT_FSIZE, (500, 500))
        assert b"cannot write" in cli.stderr.read()
    assert (cli.returncode, old.read_text()) == (2, "old")
    assert sorted(tmp_path.iterdir()) == [model, old]


def test_a_terminal_shows_progress_and_ctrl_c_ends_everything(tmp_path):
    model = samples.saved(tmp_path, "m.cnf", samples.endless())
    screen, terminal = pty.openpty()
    arguments = ["compile", model, "-o", tmp_path / "m.pkw", "--strategy", "paper"]
    with subprocess.Popen(
        [*PICKWISE, *arguments],
        stderr=terminal,
        env={**os.environ, "TERM": "xterm", "COLUMNS": "120"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as cli:
        os.close(terminal)
        shown = b""
        while not re.search(rb"\d+/\d+ constraints, [\d,]+ nodes", shown):
            shown = shown[-200:] + os.read(screen, 4096)
        left = descendants(cli.pid)
        cli.send_signal(signal.SIGINT)
        assert cli.wait(60) == 130
    os.close(screen)
    assert_all_end(left)
    assert list(tmp_path.iterdir()) == [model]
