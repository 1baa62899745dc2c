"""Reads DIMACS CNF: a Boolean for each variable, and a rule for each clause."""

import re
from collections.abc import Iterator

from pickwise.errors import InputError, Location
from pickwise.formats.draft.draft import Draft
from pickwise.formats.files import limits
from pickwise.formats.files.signs import Signs
from pickwise.formats.files.source import Files
from pickwise.formats.files.text import Text, quoted
from pickwise.formats.solvers.dimacs.comments import BLANK, check_counting_lines, variable_names
from pickwise.model import Variable
from pickwise.model import expressions as ex

SIGNS = Signs((".cnf", ".dimacs"), sure=r"(?i:\s*+(?>(?:c[^\n]*+\s*+)*)p[ \t]+\w*cnf\b)")

_HEADER = re.compile(rf"^{BLANK}*p{BLANK}+(\S+)(.*)", re.MULTILINE | re.IGNORECASE)
_SIZES = re.compile(r"\s+([0-9]{1,18})\s+([0-9]{1,18})\s*")


def read_dimacs(text: Text, _: Files, draft: Draft) -> None:
    header = _HEADER.search(text.content)
    sizes = header and _SIZES.fullmatch(header[2])
    if header and header[1].lower() in ("pcnf", "wpcnf", "pwcnf"):
        message = "this is a projected formula, but a product has a value for each variable"
        raise text.error(f"{message}; write 'p cnf' and remove the projection", header.start())
    if not header or not sizes or header[1].lower() != "cnf":
        offset = header.start() if header else 0
        raise text.error("expected the line 'p cnf <variables> <clauses>'", offset)
    location = text.location(header.start())
    variable_count, promised = map(int, sizes.groups())
    limits.VARIABLES.check(variable_count, location)
    check_counting_lines(text, variable_count)
    names = variable_names(text, variable_count, promised)
    for name in names:
        draft.add_variable(Variable(name, location=location))
    atoms, words = {}, {}
    for index, name in enumerate(names):
        atoms[index + 1], words[index + 1] = ex.literal(index), name
        atoms[-index - 1], words[-index - 1] = ex.literal(index, False), f"!{name}"
    found = 0
    for line, clause in _clauses(text, location.line, variable_count):
        if not clause and found >= promised:
            continue  # some generators end the file with a spare 0
        found += 1
        source = " || ".join([words[literal] for literal in clause]) or "false"
        draft.add_rule(ex.any_of(map(atoms.__getitem__, clause)), source, Location(text.name, line))
    if found < promised:
        message = f"{promised} clauses are promised but {found} follow; is the file cut short?"
        raise InputError(message, location)


def _clauses(text: Text, header_line: int, count: int) -> Iterator[tuple[int, list[int]]]:
    """Each clause with the line on which it starts."""
    clause: list[int] = []
    start = 0
    has_ended = False
    for number, line in enumerate(text.content.split("\n"), 1):
        words = line.split()
        if not words or number == header_line or words[0][0] in "cC" or words[0] == "vp":
            continue
        if words[0] == "%" or (has_ended and words == ["0"]):  # how SATLIB ends its files
            has_ended = True
            continue
        if has_ended:
            raise InputError(
                "a clause follows the '%' that ends the file", Location(text.name, number)
            )
        for index, word in enumerate(words):
            literal = _literal(word)
            if literal is None or abs(literal) > count:
                column = list(re.finditer(r"\S+", line))[index].start() + 1
                message = f"expected a number from -{count} to {count}, found {quoted(word)}"
                raise InputError(message, Location(text.name, number, column))
            start = start if clause else number
            if literal:
                clause.append(literal)
            else:
                yield start, clause
                clause = []
    if clause and not text.content.endswith("\n"):
        message = "the last clause does not end with 0; is the file cut short?"
        raise InputError(message, Location(text.name, start))
    if clause:  # the format lets the last clause do without its 0
        yield start, clause


def _literal(word: str) -> int | None:
    try:
        return int(word) if len(word) < 20 else None
    except ValueError:
        return None
