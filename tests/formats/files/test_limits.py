"""The limits that all readers share."""

import gzip

import pytest

from pickwise.errors import LimitError
from pickwise.formats.files import limits
from tests.formats.support import numbers, read, refusal, workbook


@pytest.mark.parametrize(
    ("template", "opener", "core", "closer"),
    [
        (
            '<featureModel><struct><feature name="a"/></struct>'
            "<constraints><rule>RULE</rule></constraints></featureModel>",
            *("<disj><not><var>a</var></not>", "<var>a</var>", "</disj>"),
        ),
        (
            '<instance><variables><var id="a">0 1</var></variables>'
            "<constraints><intension>RULE</intension></constraints></instance>",
            *("not(sub(1,", "a", "))"),
        ),
        ('{"variables": [{"name": "a"}], "rules": [{"expression": "RULE"}]}', "!(!", "a", ")"),
    ],
    ids=["featureide", "xcsp", "json"],
)
def test_a_rule_may_nest_6000_deep(template, opener, core, closer):
    assert numbers(read(template.replace("RULE", opener * 6000 + core + closer * 6000))) == {(1,)}


@pytest.mark.parametrize(
    "text",
    [
        "type t [0..2000000000];",
        "variable [1..400000] " + ", ".join(f"v{n}" for n in range(13)) + ";",
        "variable bool a; rule " + "(" * 100_001 + "a;",
        "variable bool a; rule a < " + "9" * 5000 + ";",
        "variable bool a; cost price; base 1000000000000000;",
        "variable bool a; rule all_different(" + "a + 1, " * 4000 + "a);",
        "p cnf 2000000000 0",
        "features\n A cardinality [1..2000000000]",
        "features\n Integer A\nconstraints\n A > 0 & A < 2000000000",
        "features\n A " + "{a " * 60 + "}" * 60,
        '<instance><variables><array id="x" size="[99999][99999]">1</array></variables></instance>',
        '<instance><domains><domain name="D">0..2000000000</domain></domains></instance>',
        "<a>" * 100_001,
        '{"variables": [{"name": "a", "range": [0, 2000000000]}]}',
        '{"variables": ' + "[" * 100_000,
    ],
    ids=lambda text: text[:30],
)
def test_limits(text):
    assert refusal(text, error=LimitError).startswith("model")


def test_the_size_limit_counts_unpacked_bytes(monkeypatch):
    monkeypatch.setattr(limits, "BYTES", limits.Limit(5000, "bytes"))
    assert "5,000 bytes" in refusal(gzip.compress(b" " * 5001), error=LimitError)
    assert "5,000 bytes" in refusal(workbook([["a" * 5001]]), error=LimitError)
