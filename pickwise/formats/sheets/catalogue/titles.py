"""Finds a title that is as wide as its table, and so was taken for the header."""

import re
from collections.abc import Sequence
from dataclasses import replace

from pickwise.formats.sheets.catalogue.notices import warn_of
from pickwise.formats.sheets.cells import Row
from pickwise.formats.sheets.header import SAMPLE_ROWS
from pickwise.formats.sheets.notation import readings
from pickwise.formats.sheets.sheets import Sheet

_HEADING = re.compile(
    r"(?i)(?:name|product|item|article|model|type|brand|category|description|sku|code|id|colou?r|"
    r"size|material|finish|weight|width|height|length|depth|price|cost|"
    r"produkt|artikel|modell|typ|marke|bezeichnung|farbe|größe|gewicht|breite|höhe|länge|preis|"
    r"nom|produit|modèle|marque|couleur|taille|matière|poids|prix|"
    r"nombre|producto|modelo|marca|talla|tamaño|peso|precio|"
    r"nome|prodotto|modello|colore|taglia|prezzo|naam|kleur|maat|prijs|nazwa|kolor|rozmiar|cena)"
)
_DATE = re.compile(
    r"(?i)(?<![0-9])(?:19[89]|20[0-9])[0-9](?![0-9])|[0-9]{1,2}[./][0-9]{1,2}[./][0-9]{2}|"
    r"\b(?:january|february|march|april|june|july|august|september|october|november|december|"
    r"januar|februar|märz|mai|juni|juli|oktober|dezember)\b"
)
_TITLE_WORDS = re.compile(
    r"(?i)price ?list|preisliste|prijslijst|cennik|listino|lista de pre|[ck]atalog|catálogo|"
    r"\b(?:valid|valable|gültig|as of|updated|printed|exported|ltd|inc|gmbh)\b|:(?: |$)"
)
_MOST_TITLES = 5  # lines of a letterhead
_ENOUGH_SIGNS = 3  # any two come together by chance in a table of text


def below_wide_titles(sheet: Sheet) -> Sheet:
    """The sheet under its true header. Titles and headers each show several small signs."""
    head: Row = sheet.header_line, sheet.header
    if any(map(_HEADING.fullmatch, sheet.header)) and not _title_signs(head, head):
        return sheet
    titles = [head]
    for at, row in enumerate(sheet.rows[: min(_MOST_TITLES, len(sheet.rows) - 1)]):
        of_title = _title_signs(titles[-1], row)
        of_header = _header_signs(row[1], [c for _, c in sheet.rows[at + 1 : at + SAMPLE_ROWS]])
        against = sum(bool(_HEADING.fullmatch(cell)) for _, cells in titles for cell in cells)
        is_possible = of_header and (of_title or any(map(_HEADING.fullmatch, row[1])))
        if is_possible and of_title + of_header - 2 * against >= _ENOUGH_SIGNS:
            return replace(
                sheet,
                header_line=row[0],
                header=list(map(str, row[1])),
                rows=[below for below in sheet.rows[at + 1 :] if below[1] != row[1]],
                titles=[*sheet.titles, *titles],
            )
        if of_title and of_header and not against and not at:
            warn_of(sheet.name, [head], "is read as the header; if it is a title, delete it")
        if not (of_title and _title_signs(row, row)):
            break
        titles.append(row)
    return sheet


def _title_signs(row: Row, below: Row) -> int:
    cells = [cell for cell in row[1] if cell]
    return sum(
        (
            any(map(_DATE.search, cells)),
            any(map(_TITLE_WORDS.search, cells)),
            max(map(_words, cells)) > max(2, *map(_words, below[1])),
            len(cells) > 1 and cells[0][0].isupper() and cells[1][0].islower() and " " in cells[1],
            below[0] > row[0] + 1,  # an empty line parts them
        )
    )


def _words(cell: str) -> int:
    return cell.count(" ") + 1


def _header_signs(cells: Sequence[str], below: list[Sequence[str]]) -> int:
    """Nothing if the row cannot be a header: it has a gap, a number, or a cell that recurs."""
    columns = [[cell for cell in column if cell] for column in zip(*below, strict=True)]
    pairs = list(zip(cells, columns, strict=True))
    if len(set(cells)) < len(cells) or any(not c or readings(c) or c in rest for c, rest in pairs):
        return 0
    return (
        sum(bool(_HEADING.fullmatch(cell)) for cell in cells)
        + 2 * any(len(rest) > 1 and all(map(readings, rest)) for _, rest in pairs)
        + any(_stands_out(cell, rest) for cell, rest in pairs)
    )


def _stands_out(cell: str, below: list[str]) -> bool:
    """Whether it is capitalised unlike the words below it."""
    words = [each for each in below if each[0].isalpha()]
    return len(words) > 1 and _case(cell) not in map(_case, words)


def _case(cell: str) -> tuple[bool, bool]:
    return cell[0].isupper(), cell.isupper()
