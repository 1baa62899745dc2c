import re
from pathlib import Path

PAGE = Path(__file__).parents[2] / "docs" / "explanations.md"


def test_the_snippets_run_and_print_what_the_page_shows(capsys):
    page = PAGE.read_text(encoding="utf-8")
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), {})
    assert f"```text\n{capsys.readouterr().out}```" in page
