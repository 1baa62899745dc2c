import re
import shlex
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
README = (ROOT / "README.md").read_text(encoding="utf-8")


def snippet(language):
    (text,) = re.findall(rf"```{language}\n(.*?)```", README, re.DOTALL)
    return text


def test_the_readmes_product_works_as_shown(tmp_path):
    def python(*words):
        done = subprocess.run(
            [sys.executable, *words], cwd=tmp_path, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    (tmp_path / "blind.cp").write_text(snippet("cp"))
    for line in snippet("console").splitlines():
        python("-m", *shlex.split(line.removeprefix("$ ")))
    assert "wider than 1.8 m needs a motor." in python("-c", snippet("python"))


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_every_page_is_listed_and_every_link_leads_somewhere():
    pages = sorted((ROOT / "docs").rglob("*.md"))
    assert [page for page in pages if f"({page.relative_to(ROOT).as_posix()})" not in README] == []
    for page in [*ROOT.glob("*.md"), *pages]:
        links = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)", re.sub(r"`.*?`", "", prose(page)))
        for name, anchor in links:
            target = page.parent / name if name else page
            assert target.exists(), f"{page.name} links to {name}"
            assert not anchor or anchor in anchors(target), f"{page.name} links to {name}#{anchor}"
