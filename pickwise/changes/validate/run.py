"""Tries a product against sheets, batch by batch, so that their length takes no memory."""

import io
import os
import time
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from typing import IO

import numpy as np
from numpy.typing import NDArray

from pickwise.changes.validate.blame import Blame
from pickwise.changes.validate.cells import EMPTY, Batch, CellReader
from pickwise.changes.validate.columns import Columns, Headings
from pickwise.changes.validate.judges import judge_of
from pickwise.changes.validate.validation import Failure, Validation
from pickwise.compiler.report import Progress
from pickwise.errors import InputError, Location
from pickwise.formats.files.code_pages import codec_of
from pickwise.formats.files.source import Source, opened
from pickwise.formats.files.text import excerpt, quoted
from pickwise.formats.sheets.long_sheets import read_long_sheet
from pickwise.model import ANY, Model
from pickwise.product import Product, compile_model

MOST_WARNINGS = 100  # an export of orders may have hundreds of other columns
REPORT_SECONDS = 0.1  # between reports of progress


def validate(
    model: Model | Product,
    sheet: str | os.PathLike[str] | None = None,
    *,
    encoding: str | None = None,
    most_failures: int | None = None,
    on_failure: Callable[[Failure], None] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Validation:
    """Try a model against a sheet of orders or test cases, or else against those that it carries.

    A `Model` is compiled first. The answer keeps up to `most_failures`; `on_failure` hears of each.
    """
    if not isinstance(model, Model | Product):
        raise InputError(f"expected a model or a product, not {type(model).__name__}")
    if not (most_failures is None or (isinstance(most_failures, int) and most_failures >= 0)):
        raise InputError(f"most_failures must be a whole number, not {most_failures!r}")
    if encoding:
        codec_of(encoding)

    def start() -> _Run:
        product = (
            compile_model(model, on_progress=on_progress) if isinstance(model, Model) else model
        )
        return _Run(product, encoding or "", most_failures, on_failure, on_progress)

    if sheet is None:
        contents = carried_sheets(model if isinstance(model, Model) else model.model)
        return start().over(contents)
    with opened(sheet) as stream:
        run = start()
        run.check(stream, os.fspath(sheet))
        return run.validation()


def carried_sheets(model: Model) -> Mapping[str, bytes]:
    """The contents of the model's own sheets, of which it must have some."""
    if not model.test_sheets:
        raise InputError('the model carries no sheet; give one, or add `validate "orders.csv";`')
    if not model.sheet_contents:
        names = ", ".join(map(quoted, model.test_sheets))
        raise InputError(f"a compiled product does not hold its sheets ({names}); give one")
    return model.sheet_contents


def validate_source(
    product: Product,
    source: Source,
    *,
    most_failures: int | None = 1000,
    on_progress: Callable[[Progress], None] | None = None,
) -> Validation:
    """Try a stored version against the sheets that it carries, if any."""
    for name in (name for name in product.model.test_sheets if name not in source.files):
        message = "the model is to be validated with this sheet, which did not come with it"
        raise InputError(f"{message}; upload the model's own files", Location(name))
    run = _Run(product, source.encoding, most_failures, None, on_progress)
    return run.over({name: source.files[name] for name in product.model.test_sheets})


class _Run:
    def __init__(
        self,
        product: Product,
        encoding: str,
        most_failures: int | None,
        on_failure: Callable[[Failure], None] | None,
        on_progress: Callable[[Progress], None] | None,
    ) -> None:
        self._outline = product.outline
        self._judge = judge_of(product)
        self._blame = Blame(product, self._judge)
        self._encoding = encoding
        self._most_failures = most_failures
        self._on_failure = on_failure
        self._on_progress = on_progress
        self._started, self._reported = time.monotonic(), -REPORT_SECONDS
        self._sheets: list[str] = []
        self._failures: list[Failure] = []
        self._warnings: list[str] = []
        self._rows = self._failed = 0

    def over(self, contents: Mapping[str, bytes]) -> Validation:
        for name, content in contents.items():
            self.check(io.BytesIO(content), name)
        return self.validation()

    def validation(self) -> Validation:
        counts = self._rows, self._failed
        return Validation((*self._sheets,), *counts, (*self._failures,), (*self._warnings,))

    def check(self, stream: IO[bytes], name: str) -> None:
        self._sheets.append(name)
        size, before, headings = _size_of(stream), self._rows, Headings(self._outline)
        start, batches = read_long_sheet(
            stream, name, headings.is_header, self._encoding, lambda w: self._warn(f"{name}: {w}")
        )
        columns = headings.columns(start, self._warn)
        reader, strangers = CellReader(self._outline, start, columns), set[str]()
        for batch in map(reader.read, batches):
            for at, reason in sorted(self._reasons(batch, columns)):
                self._fail(Failure(name, batch.rows[at][0], reason))
            # Such a row is impossible indeed, but perhaps only for a typing mistake.
            for at, why in batch.strangers.items():
                if not (
                    batch.is_expected[at] or why in strangers or len(strangers) > MOST_WARNINGS
                ):
                    strangers.add(why)
                    self._warn(f"{name}:{batch.rows[at][0]}: this is impossible because {why}")
            self._rows += len(batch.rows)
            self._report(self._rows - before, stream.tell() / size if size else 0)
        for column, assumption in reader.assumptions.items():
            self._warn(f"{start.location(start.header_line, column)}: {assumption}")
        if self._rows == before:
            self._warn(f"{name}: there is no row below the header")

    def _reasons(self, batch: Batch, columns: Columns) -> Iterator[tuple[int, str]]:
        """The rows that fail, by their place in the batch."""
        is_read, exists = np.ones((2, len(batch.rows)), np.bool_)
        is_read[list(batch.faults)] = exists[list(batch.strangers)] = False
        is_possible = is_read & exists
        is_possible[is_possible] = self._judge.are_possible(batch.positions[is_possible])
        is_wanted = is_read & batch.is_expected
        yield from batch.faults.items()
        yield from ((at, why) for at, why in batch.strangers.items() if is_wanted[at])
        for at in np.flatnonzero(is_possible & ~is_wanted).tolist():
            yield at, "this is possible, but was expected to be impossible"
        refused = np.flatnonzero(is_wanted & exists & ~is_possible)
        yield from zip(refused.tolist(), self._blame.reasons(batch.positions[refused]), strict=True)
        yield from self._wrong_totals(batch, columns, is_wanted & is_possible)

    def _wrong_totals(
        self, batch: Batch, columns: Columns, is_priced: NDArray[np.bool_]
    ) -> Iterator[tuple[int, str]]:
        faults: dict[int, list[str]] = {}
        for index, stated in batch.totals.items():
            cost, places = self._outline.costs[index], np.flatnonzero(is_priced & (stated != EMPTY))
            lowest = self._judge.lowest(batch.positions[places], index)
            is_wrong = lowest != stated[places]
            for at, total in zip(places[is_wrong].tolist(), lowest[is_wrong].tolist(), strict=True):
                what = f"the lowest {cost.name}" if ANY in batch.positions[at] else cost.name
                found = f"{Decimal(total).scaleb(-cost.decimals):f} {cost.unit}".rstrip()
                cell = excerpt(batch.rows[at][1][columns.costs[index]])
                faults.setdefault(at, []).append(f"{what} is {found}, not {cell}")
        return ((at, "; ".join(own)) for at, own in faults.items())

    def _fail(self, failure: Failure) -> None:
        self._failed += 1
        if self._most_failures is None or len(self._failures) < self._most_failures:
            self._failures.append(failure)
        if self._on_failure:
            self._on_failure(failure)

    def _warn(self, warning: str) -> None:
        if len(self._warnings) <= MOST_WARNINGS:
            is_last = len(self._warnings) == MOST_WARNINGS
            self._warnings.append("further warnings are left out" if is_last else warning)

    def _report(self, rows: int, share: float) -> None:
        """`total` is an estimate, from the share of the file that has been read."""
        seconds = time.monotonic() - self._started
        if self._on_progress and seconds - self._reported >= REPORT_SECONDS:
            self._reported = seconds
            self._on_progress(Progress("validate", seconds, rows, int(share and rows / share)))


def _size_of(stream: IO[bytes]) -> int:
    """0 for a pipe."""
    if not stream.seekable():
        return 0
    size = stream.seek(0, os.SEEK_END)
    stream.seek(0)
    return size
