import codecs
import gzip
import random
import tracemalloc
from decimal import Decimal
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pickwise
from pickwise.changes.validate import blame, cells, judges
from pickwise.changes.validate.run import validate_source
from pickwise.formats import Source, read_source
from pickwise.formats.files import streams
from pickwise.formats.sheets import long_sheets
from tests.formats.support import read, workbook
from tests.support import brute_force
from tests.support.random_measures import random_measures
from tests.support.random_models import random_model

SEEDS = st.integers(0, 2**32)
FEWER = settings(max_examples=settings().max_examples // 6)

DESK = """
variable
  { pine, "Größe L" formerly large } top;
  [800..2000 step 100] width unit "mm";
  bool motor "Height motor";
rule
  heavy: motor => top != pine;
  wide: top != pine => width >= 1200;
cost price unit "EUR" decimals 2;
  base 1000;
  "Top": amount 0.255 * width;
cost margin internal;
  motor { true: 40 };
"""
ORDERS = """\
top,width,motor,price
pine,800,false,1204
Größe L,1500,true,1382.5
pine,900,true,
,1000,true,
,,true,1300
"""
FAILURES = [
    (4, "top = pine with motor is not possible (rule `heavy`, model:7)"),
    (5, "width = 1000 with motor is not possible (rule `heavy`, model:7; rule `wide`, model:8)"),
    (6, "the lowest price is 1306.00 EUR, not 1300"),
]


@pytest.fixture(scope="module")
def desk():
    return pickwise.compile_model(read(DESK))


@pytest.fixture(scope="module")
def run(desk, tmp_path_factory):
    path = tmp_path_factory.mktemp("sheets") / "orders"

    def validate(content, product=desk, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return pickwise.validate(product, path, **options)

    return validate


def failures(validation):
    return [(failure.line, failure.reason) for failure in validation.failures]


def check(run, model, product, seed):
    """Rows of products and of any values, whole and in part, with right and wrong expectations."""
    rng, variables = random.Random(seed), model.variables
    priced = {each: brute_force.totals(model, each) for each in brute_force.solutions(model)}
    lines = [",".join((*(v.name for v in variables), *(c.name for c in model.costs), "expect"))]
    failing, products = [], list(priced)
    for line in range(2, 32):
        row = rng.choice([rng.choice(products), [rng.randrange(len(v.values)) for v in variables]])
        share = rng.choice([0.3, 0.7, 1])
        picks = {index: at for index, at in enumerate(row) if rng.random() < share}
        left = [t for each, t in priced.items() if all(each[v] == at for v, at in picks.items())]
        lowest = [min(totals) for totals in zip(*left, strict=True)] or [0] * len(model.costs)
        stated = [total + rng.choice([0] * 8 + [-1, 1]) for total in lowest]
        expects = rng.random() < 0.7
        if expects != bool(left) or (expects and stated != lowest):
            failing.append(line)
        values = (v.values[picks[at]] if at in picks else "" for at, v in enumerate(variables))
        pairs = zip(stated, model.costs, strict=True)
        amounts = (f"{Decimal(total).scaleb(-cost.decimals):f}" for total, cost in pairs)
        lines.append(",".join((*values, *amounts, "possible" if expects else "impossible")))
    found = run("\n".join(lines), product)
    assert (found.rows, [failure.line for failure in found.failures]) == (30, failing)


@given(SEEDS)
def test_option_lists_against_brute_force(run, seed):
    model = random_model(seed, costs=2, solvable=True)
    check(run, model, pickwise.compile_model(model, processes=1), seed)


@FEWER
@given(SEEDS)
def test_totals_of_totals_against_brute_force(run, seed):
    model = random_measures(seed)
    product = pickwise.compile_model(model, processes=1)
    check(run, model, product, seed)
    with mock.patch.object(judges, "is_wide", bool):  # whole products are then calculated
        check(run, model, product, seed)


@FEWER
@given(SEEDS)
def test_search_against_brute_force(run, seed):
    model = random_model(seed, costs=1, solvable=True)
    check(run, model, pickwise.search_product(model, isolated=False), seed)


def test_each_failure_has_its_line_and_reason(run):
    found = run(ORDERS)
    assert (found.rows, found.failed, found.passed, found.warnings) == (5, 3, False, ())
    assert failures(found) == FAILURES
    heard = []
    assert failures(run(ORDERS, most_failures=1, on_failure=heard.append)) == FAILURES[:1]
    assert len(heard) == 3


@pytest.mark.parametrize(
    "content",
    [
        codecs.BOM_UTF8 + ORDERS.replace("\n", "\r\n").encode(),
        ORDERS.replace("\n", "\r").encode("utf-16"),
        ORDERS.replace(",", ";").replace("1382.5", "1.382,50 €").encode("cp1252"),
        gzip.compress(ORDERS.replace(",", "\t").encode()),
        ORDERS.replace("top,width,motor,price", "Top, Width (mm),Height motor,Price [EUR]"),
        ORDERS.replace("Größe L,1500,true", "large,1500 mm,YES").replace(",1000", "*,1000"),
        workbook([line.split(",") for line in ORDERS.splitlines()]),
    ],
    ids=["excel", "utf-16", "german", "compressed", "headings", "spellings", "xlsx"],
)
def test_a_sheet_as_people_save_it(run, content):
    assert failures(run(content)) == FAILURES


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_lines_are_counted_across_pieces_and_batches(run, monkeypatch, encoding):
    monkeypatch.setattr(streams, "PIECE_BYTES", 509)
    monkeypatch.setattr(long_sheets, "BATCH_CELLS", 30)
    header, plain = ",note,top,motor\r\n", ',"two\r\nlines",pine,no\r\n\r\n' * 100
    text = f"Orders of May\r\n{header}{plain}{header},,Größe L,yes\r\n,,pine,yes\r\n{plain},,pine"
    found = run(text.encode(encoding))
    assert (found.rows, [failure.line for failure in found.failures]) == (203, [305])
    assert len(found.warnings) == 1 + (encoding == "cp1252")


def test_cells_that_name_nothing(run):
    found = run(
        "top,width,price,expect,colour\n"
        "oak,,,,red\n"
        "oak,,,impossible\n"
        "#REF!,,,impossible\n"
        "pine,850\n"
        "pine,800,much\n"
        "pine,800,1204 USD\n"
        "pine,800,1204.0001\n"
        "pine,,,perhaps\n"
        "pine,,,Impossible\n"
    )
    causes = "no value 'oak'", "error", "in steps of 100", "a number", "USD", "1204.00", "perhaps"
    assert [line for line, _ in failures(found)] == [2, *range(4, 11)]
    for failure, cause in zip(found.failures, (*causes, "this is possible"), strict=True):
        assert cause in failure.reason
    assert "'colour' names no" in found.warnings[0] and ":3: this is imp" in found.warnings[1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        ("tpo,colour\npine,red", ":1: no column is named after .* did you mean 'top'"),
        ("top,TOP\npine,pine", ":1:2: the columns 'top' and 'TOP' stand for the same"),
        ("top,width\n" + "pine,800\n" * 99 + "pine,800,9", ":101:3: '9' is in a column without"),
        ('top,width\n"pine,800\n', ":2: a quoted cell is not closed"),
        ("top\nGröße L\n".encode() * 40_000 + b"\xff\n", ":80001: this is not readable as utf-8"),
        (gzip.compress(ORDERS.encode())[:-12], "damaged or cut short"),
    ],
    ids=["empty", "header", "twice", "wide", "quote", "damaged", "cut"],
)
def test_a_sheet_that_cannot_be_read(run, content, message):
    with pytest.raises(pickwise.InputError, match=message):
        run(content)


def test_internal_costs_and_a_sheet_without_rows(run):
    assert failures(run("motor margin\ntrue 40\nfalse 40")) == [
        (3, "the lowest margin is 0, not 40")
    ]
    assert "there is no row" in run("top,width\n").warnings[0]


def test_components_by_their_paths(run):
    model = read("component Bag { [1..3] size; cost price; 2 per size; } variable Bag bag[0..2];")
    sheet = "count(bag),bag[0].size,bag[1].size,price\n1,3,(none),6\n,,2,6\n1,,2,\n"
    ((line, reason),) = failures(run(sheet, model))
    assert line == 4 and reason.startswith("count(bag) = 1 with bag[1].size = 2 is not possible")


def test_failures_are_still_listed_once_the_time_for_reasons_is_up(run, monkeypatch):
    monkeypatch.setattr(blame, "PATIENCE", 0)
    assert failures(run(ORDERS))[:2] == [(4, blame.PLAIN_REASON), (5, blame.PLAIN_REASON)]


def test_memory_does_not_grow_with_the_rows(run, desk, tmp_path, monkeypatch):
    monkeypatch.setattr(streams, "PIECE_BYTES", 4096)
    monkeypatch.setattr(long_sheets, "BATCH_CELLS", 500)
    monkeypatch.setattr(cells, "REMEMBERED_CELLS", 200)

    def peak(count):
        (path := tmp_path / "long.csv").write_text(
            "top,price\n" + "".join(f"pine,{number}.5\n" for number in range(count))
        )
        reports = []
        tracemalloc.start()
        try:
            found = pickwise.validate(desk, path, most_failures=0, on_progress=reports.append)
            assert found.failed == count and reports[0].phase == "validate"
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(10)
    assert peak(6_000) < 1.5 * peak(1_000)


def test_a_carried_sheet_is_used_but_never_compiled_in():
    files = {"model": f'{DESK} validate "a.csv";'.encode(), "a.csv": ORDERS.encode()}
    model = read_source(source := Source("model", files))
    assert failures(pickwise.validate(model)) == FAILURES
    stored = pickwise.Product.from_bytes(pickwise.compile_model(model).to_bytes())
    assert stored.model.test_sheets == ("a.csv",) and not stored.model.sheet_contents
    assert failures(validate_source(stored, source)) == FAILURES
    with pytest.raises(pickwise.InputError, match=r"does not hold its sheets \('a.csv'\)"):
        pickwise.validate(stored)
    with pytest.raises(pickwise.InputError, match="carries no sheet"):
        pickwise.validate(read(DESK))
