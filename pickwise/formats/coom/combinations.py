"""`combinations`: a table over a structure's own options, or else a formula."""

from pickwise.formats.coom.document import Statement
from pickwise.formats.coom.formulas import Node
from pickwise.formats.coom.translation import Operand, Translation, joined
from pickwise.formats.cp.syntax import Syntax
from pickwise.formats.draft.draft import Draft
from pickwise.formats.sheets.tables import TableRows
from pickwise.model import ANY, Table


def as_table(statement: Statement, columns: list[Operand], draft: Draft) -> Table | None:
    """Large tables are of this plain kind, and are read many times faster as such."""
    names = [node.steps[0][0] for node in statement.operands if _word(node)]
    kinds = {is_allowed for is_allowed, _ in statement.rows}
    is_plain = all(column.symbols and not column.is_plural for column in columns)
    if statement.conditions or len(kinds) != 1 or len(set(names)) != len(columns) or not is_plain:
        return None
    rows = TableRows(draft, list(map(draft.index_of, names)))
    positions = [{word: at for at, word in enumerate((c.symbols or {}).values())} for c in columns]
    for _, cells in statement.rows:
        row = []
        for known, cell in zip(positions, cells, strict=True):
            words = [_word(node) if sign == "==" else None for sign, node in cell or ()]
            row.append([ANY] if cell is None else [known[x] for x in words if x in known])
            if cell is not None and len(row[-1]) < len(cell):
                return None
        rows.add(row)
    return rows.table(*kinds)


def _word(node: Node) -> str | None:
    return node.steps[0][0] if len(node.steps) == 1 and not node.steps[0][1] else None


def as_formula(statement: Statement, operands: list[Operand], translation: Translation) -> Syntax:
    rows: dict[bool, list[Syntax]] = {True: [], False: []}
    mentioned = set()
    for is_allowed, cells in statement.rows:
        tests = []
        for at, (column, cell) in enumerate(zip(operands, cells, strict=True)):
            if cell is not None:
                mentioned.add(at)
                tests.append(_cell(column, cell, translation))
        rows[is_allowed].append(joined("&&", tests))
    parts = [joined("||", rows[True])] if rows[True] else []
    parts += (Syntax("!", [row]) for row in rows[False])
    # A table is passed over where any column is absent, be it one that no row looks at.
    silent = (column for at, column in enumerate(operands) if at not in mentioned)
    parts += (Syntax("all_equal", [x.owner or x.formula] * 2) for x in silent)
    return joined("&&", parts)


def _cell(column: Operand, cell: list[tuple[str, Node]], translation: Translation) -> Syntax:
    """A word in a column of options is an option, even if a feature has that name too."""
    tests, words = [], []
    for sign, node in cell:
        word = _word(node)
        if sign == "==" and word in (column.symbols or {}).values():
            words.append(str(word))
        else:
            tests.append(translation.comparison(sign, column, translation.operand(node)))
    return joined("||", [translation.among(column, words), *tests] if words else tests)
