"""Translation sheets: the columns `where` and `text`, and one more for each language."""

import csv
import io
import logging
import re
from collections.abc import Sequence

from pickwise.errors import InputError, Location
from pickwise.formats.draft.draft import Draft
from pickwise.formats.files.source import located
from pickwise.formats.files.text import quoted
from pickwise.formats.sheets.header import heading_key
from pickwise.formats.sheets.sheets import Sheet
from pickwise.model import Model
from pickwise.model.sales.phrases import BASE, NO, language_tag
from pickwise.model.sales.translating import phrases_of

_FORMULA = r"[=+\-@]"  # a spreadsheet would run a cell that starts so, unless an apostrophe leads

_log = logging.getLogger(__name__)


def is_translation_header(cells: Sequence[str]) -> bool:
    keys = set(map(heading_key, cells))
    return "text" in keys and not {"variable", "value"} <= keys and len(keys - {""}) > 1


def read_translations(sheet: Sheet, draft: Draft) -> None:
    if not is_translation_header(sheet.header):
        raise InputError(
            "a translation sheet needs the column 'text' and one for each language, "
            f"but its header is {quoted(', '.join(sheet.header))}",
            Location(sheet.name, sheet.header_line),
        )
    text, where = sheet.column_of("text"), sheet.find_column("where")
    others = [at for at in range(len(sheet.header)) if at not in (text, where)]
    languages = [at for at in others if language_tag(sheet.header[at])]
    for column in (at for at in others if at not in languages):
        place, heading = sheet.location(sheet.header_line, column), quoted(sheet.header[column])
        complaint = f"the column {heading} names no language, as de or pt-BR would"
        if not languages:
            raise InputError(complaint, place)
        _log.warning("%s: %s, and is passed over", place, complaint)
    for line, cells in sheet.rows:
        stands = "" if where is None else _unguarded(cells[where])
        for column in (at for at in languages if cells[at]):
            with located(sheet.location(line, column)):
                if not cells[text]:
                    raise InputError("this row has no text to translate; fill it in or delete it")
                pair = _unguarded(cells[text]), stands, _unguarded(cells[column])
                draft.sales.translate(sheet.header[column], *pair)


def warn_of_unused_translations(model: Model, name: str) -> None:
    """A text that was reworded after it was translated would quietly lose its translations."""
    if not model.sales.languages:
        return
    known = {*phrases_of(model), BASE, NO}
    given = dict.fromkeys(text for book in model.sales.languages.values() for text in book)
    if unused := [text for text in given if text not in known]:
        more = f" and {len(unused) - 1:,} more" * (len(unused) > 1)
        complaint = f"the translation of {quoted(unused[0])}{more} matches no text of the model"
        _log.warning("%s: %s; `convert --to translations` lists its texts", name, complaint)


def translation_sheet(model: Model, languages: Sequence[str]) -> str:
    """A row for each phrase, with the translations that the model has."""
    for name in (name for name in languages if not language_tag(name)):
        raise InputError(f"{quoted(name)} is no language; write one as in de or pt-BR")
    known = model.sales.languages
    tags = list(dict.fromkeys((*known, *filter(None, map(language_tag, languages)))))
    if not tags:
        raise InputError("say which columns the translation sheet gets, as in --language de")
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["where", "text", *tags])
    for phrase, places in phrases_of(model).items():
        entries = [known.get(tag, {}).get(phrase, {}) for tag in tags]
        for where in dict.fromkeys(at for entry in entries for at in entry) or places[:1]:
            row = [where, phrase, *(entry.get(where, "") for entry in entries)]
            writer.writerow(re.sub(rf"^(?={_FORMULA})", "'", cell) for cell in row)
    return "\ufeff" + text.getvalue()  # without the mark, Excel does not read UTF-8


def _unguarded(cell: str) -> str:
    return re.sub(rf"^'(?={_FORMULA})", "", str(cell))
