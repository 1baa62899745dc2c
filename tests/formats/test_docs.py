"""Saves the files that the manual shows, and runs its commands on them."""

import doctest
import re
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from pickwise.cli.app import pickwise
from pickwise.formats import read_model
from pickwise.formats.files import limits

DOCS = Path(__file__).parents[2] / "docs"
BLOCK = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)


def run_commands(transcript):
    for command, expected in re.findall(r"^\$ pickwise (.*)\n([^$]*)", transcript, re.MULTILINE):
        result = CliRunner().invoke(pickwise, shlex.split(command))
        output = f"error: {result.exception}\n" if result.exit_code else result.output
        assert doctest.OutputChecker().check_output(expected, output, doctest.ELLIPSIS), output


@pytest.mark.parametrize(
    "page", ["tutorial.md", "language.md", "formats.md", "sheets.md", "reference/components.md"]
)
def test_the_snippets(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (path,) = DOCS.rglob(page)
    blocks = BLOCK.findall(path.read_text(encoding="utf-8"))
    models = [name for language, name, _ in blocks if name and language != "csv"]
    for language, name, content in blocks:
        if name:
            Path(name).write_text(content, encoding="utf-8")
        elif language == "console":
            run_commands(content)
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(content, {}, page, page, 0)
            assert doctest.DocTestRunner().run(example).failed == 0
    assert models
    assert all(read_model(name, max_instances=3).variables for name in models)


@pytest.mark.parametrize(
    ("page", "stem"),
    [("made-to-measure.md", "frame"), ("components.md", "shelving"), ("shop.md", "shop/*.")],
)
def test_a_how_to_quotes_its_example_and_prints_what_it_shows(page, stem, monkeypatch):
    monkeypatch.chdir(DOCS.parent)
    files = [*Path("examples").glob(f"{stem}*"), Path("examples/images/frame-oak.svg")]
    lines = {line for path in files for line in path.read_text(encoding="utf-8").splitlines()}
    for language, _, content in BLOCK.findall((DOCS / page).read_text("utf-8")):
        if language == "console":
            run_commands(content)
        elif language != "sh":
            assert set(content.splitlines()) <= lines


def test_the_stated_limits_are_those_in_force():
    page = (DOCS / "reference/formats.md").read_text(encoding="utf-8")
    in_force = [limit for limit in vars(limits).values() if isinstance(limit, limits.Limit)]
    stated = re.findall(r"^\| ([\d,]+) \| (.*) \|$", page, re.MULTILINE)
    assert stated == [(f"{limit.most:,}", limit.what) for limit in in_force]
