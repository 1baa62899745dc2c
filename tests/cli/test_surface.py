"""The flags are a promise: add to these lists, but never change or remove."""

import json
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from pickwise.cli.app import COMMANDS, pickwise

ROOT = Path(__file__).parents[2]
MANUAL = (ROOT / "docs/reference/cli.md").read_text(encoding="utf-8")

SOURCES = "--costs --translations --cost-column --encoding --max-instances"
COMPILING = """--strategy --backend --sift-threshold --sift-ratio --sift-growth --time-limit
    --memory-limit --processes"""
ANSWERING = "--engine --time-limit --memory-limit --json -q --quiet"
FLAGS = {
    "serve": f"{SOURCES} --host --port --data-dir",
    "compile": f"{SOURCES} {COMPILING} -o --output --report --json -q --quiet",
    "query": f"""{SOURCES} --set --exclude --max --min --epsilon --frontier --no-frontier --why
        --repairs --alternatives --states --complete --cheapest --dearest --top --point --counts
        --probabilities --weight --sample --seed --engine --method --order --time-limit
        --memory-limit --step-limit --lowest --ranges --curve --stretches --json
        --bill --text --language""",
    "check": f"{SOURCES} --ignore --time-limit --memory-limit --all --json",
    "diff": f"{SOURCES} {ANSWERING} --old-costs --new-costs --examples",
    "validate": f"{SOURCES} {ANSWERING}",
    "convert": f"{SOURCES} -o --output --to --drop-costs --language",
    "submit": f"""{SOURCES} {COMPILING} --name --url --server --token -o --output --wait --no-wait
        --json -q --quiet""",
    "worker": "--data-dir --concurrency --queue",
}


@pytest.mark.parametrize("name", COMMANDS)
def test_the_flags_are_pinned_and_documented(name):
    parameters = pickwise.get_command(None, name).params
    flags = {flag for p in parameters for flag in p.opts + p.secondary_opts if flag[0] == "-"}
    assert flags == set(FLAGS[name].split())
    assert flags <= set(re.findall(r"`(-[\w-]+)", MANUAL))


def test_help_imports_neither_numpy_nor_numba():
    words = [sys.executable, "-X", "importtime", "-m", "pickwise", "--help"]
    done = subprocess.run(words, capture_output=True, text=True, check=True)
    assert "query" in done.stdout and "pickwise.cli" in done.stderr
    assert not re.search("numpy|numba", done.stderr)


@pytest.mark.slow
def test_the_examples_of_the_manual_run_and_print_what_it_shows(tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    output = None
    for kind, block in re.findall(r"```(\w+)\n(.*?)```", MANUAL, re.DOTALL):
        if kind == "text":
            assert output == block
        elif kind == "json":
            assert json.loads(output) == json.loads(block)
        else:
            for line in block.splitlines():
                words = [sys.executable, "-m", *shlex.split(line)]
                output = subprocess.check_output(words, cwd=tmp_path, text=True)
    assert output is not None
