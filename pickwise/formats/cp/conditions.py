"""What a rule or a conditional cost demands: a table or an expression."""

from collections.abc import Callable

from pickwise.formats.cp.expressions import ExpressionParser
from pickwise.formats.cp.grids import Grids
from pickwise.formats.cp.scanner import Scanner, Span
from pickwise.formats.cp.syntax import worded_table
from pickwise.formats.cp.terms import Terms
from pickwise.formats.draft.draft import Draft
from pickwise.formats.draft.ledger import LateCondition
from pickwise.formats.files.source import Files, located
from pickwise.formats.sheets.tables import TableRows, read_table_file
from pickwise.model import ANY, Condition, Table, Variable
from pickwise.model.components import StatedDefault


class Conditions:
    """Reads the condition of a rule or an amount: a table at once, a formula at the end."""

    def __init__(self, files: Files, draft: Draft) -> None:
        self._files = files
        self._draft = draft
        self.parser = ExpressionParser(Terms(draft, Grids(draft, files)))

    def read(self, scanner: Scanner) -> tuple[LateCondition, str]:
        """The condition up to the next semicolon, and its source."""
        start = scanner.start
        if _is_at_table(scanner):
            with located(scanner.location):
                table = self._table(scanner)
            return table, str(Span(scanner.text, start, scanner.start))
        span = scanner.rest_of_statement()
        return self.parser.condition(span), str(span)

    def read_for_formula(
        self, scanner: Scanner, keeps_totals: bool = True
    ) -> Callable[[], Condition]:
        """The condition of an `amount`."""
        if not _is_at_table(scanner):
            return self.parser.condition(scanner.rest_of_statement(), keeps_totals)
        with located(scanner.location):
            return worded_table(self._table(scanner), self._draft.variables)

    def _table(self, scanner: Scanner) -> Table:
        allowed = scanner.take().lower() == "allow"
        scope = []
        if scanner.accept("("):
            for location in scanner.listed(")"):
                scope.append(self._draft.index_of(scanner.name("a variable"), location))
        if scanner.accept("from"):
            location = scanner.location
            name = self._files.require(scanner.string("a file's name"), location)
            return read_table_file(self._files.data(name), name, scope, self._draft).table(allowed)
        rows = TableRows(self._draft, scope)
        scanner.expect("{")
        for location in scanner.listed("}"):
            with located(location):
                rows.add(_row(scanner, rows))
        return rows.table(allowed)


def _is_at_table(scanner: Scanner) -> bool:
    return scanner.token.lower() in ("allow", "forbid") and scanner.ahead(1) in (["("], ["from"])


def _row(scanner: Scanner, rows: TableRows) -> list[list[int]]:
    scanner.expect("(")
    cells: list[list[int]] = []
    for _ in scanner.listed(")"):
        if len(cells) == len(rows.variables):
            rows.check_width(len(cells) + 1)
        variable = rows.variables[len(cells)]
        if scanner.accept("*"):
            cells.append([ANY])
        elif scanner.accept("{"):
            cells.append([read_position(scanner, variable) for _ in scanner.listed("}")])
        else:
            cells.append([read_position(scanner, variable)])
    return cells


def read_formula(scanner: Scanner, up_to_when: bool = False) -> str:
    """The source of a formula that only a component's expansion will give a meaning."""
    span = scanner.up_to_when() if up_to_when else scanner.rest_of_statement()
    if not (source := span.in_full()):
        raise scanner.expected("a formula")
    return source


def read_default(scanner: Scanner) -> StatedDefault:
    """`default seats = sport when trim == sport`."""
    location = scanner.location
    scanner.take()
    start = scanner.start
    while scanner.token not in ("=", ";", ""):
        scanner.take()
    target = Span(scanner.text, start, scanner.start).in_full()
    scanner.expect("=")
    value = read_formula(scanner, up_to_when=True)
    return StatedDefault(
        target, value, read_formula(scanner) if scanner.accept("when") else "", location
    )


def read_position(scanner: Scanner, variable: Variable) -> int:
    start, value = scanner.start, scanner.value()
    if value in variable.positions:
        return variable.positions[value]
    with located(scanner.text.location(start)):
        return variable.position_of(value)
