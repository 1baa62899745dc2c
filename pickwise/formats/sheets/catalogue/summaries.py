"""Finds the subtotals, totals and averages among a catalogue's products.

There are three signs: the row's label, its gaps, and amounts that follow from the rows beside it.
A product may show any one of them, so it takes two to pass a row over.
"""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from enum import IntEnum

from pickwise.errors import InputError, Location
from pickwise.formats.sheets.catalogue.notices import row_text, warn_of
from pickwise.formats.sheets.cells import Row, Uncalculated
from pickwise.formats.sheets.header import SAMPLE_ROWS
from pickwise.formats.sheets.notation import decimal_marks, readings
from pickwise.formats.sheets.sheets import Sheet

_TOTAL = (
    r"(?:sub|sous|grand|del)?[- ]?tota(?:l[se]?|al|ux|lt|li)|(?:zwischen|gesamt|end|teil)?summe|"
    r"(?:gesamt|teil)?ergebnis|(?:ins)?gesamt(?:preis|betrag)?|eindtotaal|(?:del|total)?summ?a?|"
    r"somme|somm?a|razem|ogółem|łącznie|celkem|celkom|spolu|(?:mezi)?součet|(?:rész|vég)összeg|"
    r"(?:mind)?összesen|yhteensä|välisumma|i alt|toplam|ukupno|skupaj|kokku|iš viso|kopā|jumlah|"
    r"tổng(?: cộng)?|итог[ои]?|всего|сумма|разом|всього|общо|(?:υπο)?σύνολο|סה.כ|(?:ال)?مجموع|"
    r"الإجمالي|कुल|รวม|[合小総总總][計计]|합계|소계|총계|σ|∑"  # noqa: RUF001
)
_STATISTIC = (
    r"average|avg|mean|median|m(?:in|ax)(?:imum)?|count|durchschnitt|mittelwert|anzahl|ø|"
    r"moyenne|promedio|m[eé]di[ae]|gemiddeld?e?|średnia|průměr|átlag|keskiarvo|medel(?:värde)?|"
    r"genn?emsnit|gjennomsnitt|ortalama|среднее|平均|평균"
)
_QUALIFIER = r"grand|overall|all|général|general|generale|geral|genel|ara|całkowita|общий|net|gross"
_WORD = re.compile(rf"(?i)(?<![\w-])(?:(?P<total>{_TOTAL})|{_STATISTIC})(?![\w-])")
_ONLY_QUALIFIERS = re.compile(rf"(?i)(?>(?:[\W\d]|{_QUALIFIER})*)")
_NAME = re.compile("Total [A-Z]")
_FILLER = ("", "-", "--", "\u2013", "\u2014")
_CENT = 0.011  # a sum of unrounded amounts may differ this much from that of the rounded ones


class _Label(IntEnum):
    """How much a row's text says that it is a summary."""

    NOTHING = 0
    MAY_BE_A_NAME = 1  # "Total Care"
    MENTIONS = 2  # "Total chairs", "Office Total"
    IS_THE_WORD = 3  # "Grand total:"


@dataclass
class _Run:
    """Running sums of one column, over all products so far and over the present group."""

    total: float = 0
    count: int = 0
    group_total: float = 0
    group_count: int = 0
    largest: float = -math.inf
    earlier_totals: dict[int, int] = field(default_factory=lambda: {0: 0})  # cents, and their count

    def add(self, number: float) -> None:
        self.total += number
        self.count += 1
        self.group_total += number
        self.group_count += 1
        self.largest = max(self.largest, number)
        self.earlier_totals.setdefault(round(100 * self.total), self.count)

    def close_group(self) -> None:
        self.group_total = self.group_count = 0

    def _spans(self) -> Iterator[tuple[float, int]]:
        spans = (self.total, self.count), (self.group_total, self.group_count)
        return (span for span in spans if span[1] and span[0])

    def rows_summed(self, number: float) -> int:
        return max((n for total, n in self._spans() if abs(total - number) < _CENT), default=0)

    def rows_averaged(self, number: float) -> int:
        error = 0.5 if number.is_integer() else 0.05 if (10 * number).is_integer() else _CENT
        return max((n for total, n in self._spans() if abs(total / n - number) <= error), default=0)

    def last_rows_summed(self, number: float) -> int:
        """As `rows_summed`, for a group that may start anywhere."""
        return self.count - self.earlier_totals.get(round(100 * (self.total - number)), self.count)


@dataclass(frozen=True)
class _Signs:
    label: _Label
    says_total: bool  # rather than an average or the like
    gaps: frozenset[int]  # the columns that it leaves empty, and products fill
    rows: int  # how many it is the sum or the mean of
    is_largest: bool
    has_own_values: bool  # text besides its label that the row before does not have


def summary_lines(sheet: Sheet, cost_columns: Collection[int]) -> set[int]:
    """The lines to pass over. Each gets a warning, and so does a row that is kept in doubt."""
    search = _Search(sheet, cost_columns)
    found, doubtful = search.run(sheet.rows)
    # A pivot table puts its totals above their rows.
    above, _ = search.run([row for row in sheet.rows[::-1] if row[0] not in found])
    found |= above
    warn_of(sheet.name, found.items(), "is a total or the like, not a product, and is passed over")
    for row in doubtful:
        if row[0] not in found and row[0] in search.refused:
            raise InputError(
                f"this looks like a total or a note, not a product ({row_text(row)}); "
                "delete the row or, if it is a product, name it otherwise",
                Location(sheet.name, row[0]),
            )
    kept = [row for row in doubtful if row[0] not in found]
    warn_of(sheet.name, kept, "is read as a product; if it is a total, delete it")
    return set(found)


class _Search:
    def __init__(self, sheet: Sheet, cost_columns: Collection[int]) -> None:
        sample = sheet.rows[:SAMPLE_ROWS]
        columns = range(len(sheet.header))
        numeric = [at for at in columns if _is_numeric([cells[at] for _, cells in sample])]
        self._texts = [at for at in columns if at not in numeric and at not in cost_columns]
        self._variables = [at for at in columns if at not in cost_columns]
        summed = cost_columns or [at for at in numeric if not _counts_rows(sheet.cells(at))]
        self._numbers = {at: _numbers(sheet.cells(at)) for at in summed}
        self._numeric = [at for at in numeric if at not in cost_columns]
        self._labels: dict[str, tuple[_Label, bool]] = {}
        self.refused: set[int] = set()  # lines that are neither safe to keep nor to pass over

    def run(self, rows: Sequence[Row]) -> tuple[dict[int, Sequence[str]], list[Row]]:
        """The summaries of the rows before them, by line, and the rows that may be such."""
        runs = {at: _Run() for at in self._numbers}
        always_filled = set(self._variables)
        found: dict[int, Sequence[str]] = {}
        unnamed: list[tuple[Row, _Signs]] = []
        doubtful: list[Row] = []
        previous: Sequence[str] = ()
        follows_summary = False
        for row in rows:
            line, cells = row
            signs = self._signs(cells, previous, runs, always_filled) if previous else None
            if signs and self._is_labelled_summary(signs, follows_summary):
                found[line] = cells
            elif signs and not signs.label and signs.gaps and signs.rows > (not unnamed):
                unnamed.append((row, signs))
            else:
                if signs and self._is_doubtful(signs, line, row is rows[-1]):
                    doubtful.append(row)
                for at, run in runs.items():
                    if (number := self._numbers[at].get(cells[at])) is not None:
                        run.add(number)
                if not all(cells) or "-" in cells:
                    always_filled -= {at for at in always_filled if cells[at] in _FILLER}
                previous, follows_summary = cells, False
                continue
            follows_summary = True
            for run in runs.values():
                run.close_group()
        # Without a label, chance is ruled out by gaps that no product has, and by closing groups.
        sure = [row for row, signs in unnamed if signs.gaps & always_filled]
        if follows_summary or len(sure) > 1:
            found.update(sure)
        return found, doubtful

    def _label(self, cell: str) -> tuple[_Label, bool]:
        if cell not in self._labels:
            label, word = _Label.NOTHING, _WORD.search(cell)
            if word and not isinstance(cell, Uncalculated):
                label = _Label.MAY_BE_A_NAME if _NAME.match(cell) else _Label.MENTIONS
                if _ONLY_QUALIFIERS.fullmatch(_WORD.sub("", cell)):
                    label = _Label.IS_THE_WORD
            self._labels[cell] = label, bool(label and word and word["total"])
        return self._labels[cell]

    def _signs(
        self,
        cells: Sequence[str],
        previous: Sequence[str],
        runs: dict[int, _Run],
        always_filled: set[int],
    ) -> _Signs | None:
        """Nothing for a row that shows no sign, as nearly all do."""
        numbers = {at: self._numbers[at].get(cells[at]) for at in runs}
        amounts = [(runs[at], number) for at, number in numbers.items() if number is not None]
        texts = self._texts + [at for at in self._numeric if cells[at][:1].isalpha()]
        label, says_total = max((self._label(cells[at]) for at in texts), default=self._label(""))
        has_gaps = not all(cells) or "-" in cells
        rows = _rows_summarised(amounts, label, says_total, has_gaps)
        if not (label or rows):
            return None
        if label is _Label.IS_THE_WORD and says_total:
            always_filled = {at for at in self._variables if previous[at] not in _FILLER}
        own = [at for at in texts if cells[at] not in (*_FILLER, previous[at])]
        return _Signs(
            label,
            says_total,
            frozenset(at for at in always_filled if cells[at] in _FILLER),
            rows,
            any(run.count and number >= run.largest for run, number in amounts),
            any(not self._label(cells[at])[0] for at in own) if label else len(own) > 1,
        )

    def _is_labelled_summary(self, signs: _Signs, follows_summary: bool) -> bool:
        if not signs.label or signs.has_own_values:
            return False
        if signs.gaps and (signs.rows or follows_summary):
            return signs.says_total or signs.rows > 1 or signs.label is _Label.IS_THE_WORD
        if signs.label is not _Label.IS_THE_WORD:
            least = 3 if signs.label is _Label.MAY_BE_A_NAME else 2
            return signs.says_total and signs.rows >= least and len(self._texts) == 1
        if not signs.says_total:
            return signs.rows >= (2 if follows_summary else 3)
        least = 1 if follows_summary or len(self._texts) > 1 else 2
        return bool(signs.gaps) or signs.rows >= least

    def _is_doubtful(self, signs: _Signs, line: int, is_last: bool) -> bool:
        if signs.label and not signs.has_own_values:
            is_word = signs.label is _Label.IS_THE_WORD
            is_set_apart = signs.gaps or (is_word and len(self._texts) == 1)
            if signs.says_total and signs.is_largest and is_set_apart and is_last:
                self.refused.add(line)
                return True
            return bool(signs.gaps) or signs.rows > 1 or (is_word and signs.says_total)
        if signs.label:
            return signs.says_total and signs.rows > 1
        # As in 10, 20, 30, the sum of only two rows is mostly chance.
        return is_last and signs.rows > 2 and not signs.has_own_values


def _rows_summarised(
    amounts: list[tuple[_Run, float]], label: _Label, says_total: bool, has_gaps: bool
) -> int:
    """How many rows the amounts are the sum or the mean of. Without a label, all must agree."""
    if not amounts:
        return 0
    if says_total:
        return max(run.rows_summed(n) or run.last_rows_summed(n) for run, n in amounts)
    if label:
        return max(run.rows_averaged(n) for run, n in amounts)
    if (summed := min(run.rows_summed(n) for run, n in amounts)) or not has_gaps:
        return summed
    averaged = min(run.rows_averaged(n) for run, n in amounts)
    return averaged if averaged > 2 else 0  # the middle one of three sizes is the mean of two


def _counts_rows(cells: list[str]) -> bool:
    return cells[:3] == ["1", "2", "3"]


def _is_numeric(cells: list[str]) -> bool:
    counts = Counter(bool(readings(cell)) for cell in cells if cell)
    return counts[True] > counts[False]


def _numbers(cells: list[str]) -> dict[str, float]:
    """What each cell most likely amounts to. Only the arithmetic here rests on it, no price."""
    amounts = {cell: readings(cell) for cell in set(cells)}
    marks = decimal_marks(cells) if any(each[1:] for each in amounts.values()) else set()
    return {
        cell: float(each[-1 if marks & set(cell) else 0].number)
        for cell, each in amounts.items()
        if each
    }
