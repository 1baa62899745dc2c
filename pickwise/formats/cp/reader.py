"""Reads a CP file: its headings, rules, costs and includes.

CLab reserves only `type`, `variable`, `rule` and `bool`. Every newer keyword counts as one only
where a CLab file could not have that word, so such files keep their meaning.
"""

import re
from dataclasses import replace
from decimal import Decimal

from pickwise.errors import InputError
from pickwise.formats.costs.cost_files import read_cost_file
from pickwise.formats.cp.conditions import Conditions, read_default, read_position
from pickwise.formats.cp.declarations import Declarations, Types, read_unit
from pickwise.formats.cp.grids import read_written_grid
from pickwise.formats.cp.sales import SalesReader, is_at_materials
from pickwise.formats.cp.scanner import GAP, NAME, STRING, Scanner, is_name, is_string, unquote
from pickwise.formats.cp.terms import decimal_values
from pickwise.formats.draft.draft import Draft
from pickwise.formats.draft.formula_costs import StatedAmount
from pickwise.formats.draft.ledger import Ledger
from pickwise.formats.files import limits
from pickwise.formats.files.signs import Signs
from pickwise.formats.files.source import Files, located
from pickwise.formats.files.text import Text, quoted

_FIRST_STATEMENTS = (
    rf"type\b{GAP}{NAME}{GAP}[\[{{]",
    rf"component +{NAME}{GAP}(?:{STRING}{GAP})?\{{",
    rf"(?:type\b{GAP})?variable\b{GAP}(?:(?:bool|section)\b{GAP}{NAME}|rule\b|[\[{{])",
    rf'(?:include|validate|section|product(?: description| image)?|(?:cost|language) from) {GAP}"',
)
SIGNS = Signs(
    (".cp",),
    sure=rf"{GAP}(?i:{'|'.join(_FIRST_STATEMENTS)})",
    likely=rf"{GAP}(?i:(?:type|variable|rule)(?:[ \n]|\Z)|cost \w+[ ;]|product\s+\w+ \")",
)

_DESCRIPTION = re.compile(r"^[ \t]*//[ \t]*Description:(.*)", re.MULTILINE)


def read_cp(text: Text, files: Files, draft: Draft) -> None:
    _Project(files, draft).read(text, depth=0)
    if not draft.display.description and (comment := _DESCRIPTION.search(text.content[:4000])):
        draft.display = replace(draft.display, description=comment[1].strip())


class _Project:
    """What a file shares with those that it includes."""

    def __init__(self, files: Files, draft: Draft, types: Types | None = None) -> None:
        self.files = files
        self.draft = draft
        self.declarations = Declarations(files, draft, types)
        self.conditions = Conditions(files, draft)
        self.sales = SalesReader(files, draft, self.declarations, self.conditions)
        self.included: set[str] = set()

    def read(self, text: Text, depth: int) -> None:
        self.included.add(text.name)
        _File(self, Scanner(text), depth).read()


class _File:
    def __init__(self, project: _Project, scanner: Scanner, depth: int, heading: str = "") -> None:
        self._project = project
        self._draft = project.draft
        self._depth = depth
        self._scanner = scanner
        self._heading = heading  # type, variable, define, rule, cost or material
        self._section = ""
        self._cost: Ledger | None = None

    def read(self, closer: str = "") -> None:
        scanner = self._scanner
        while scanner.token not in (closer, ""):
            if self._is_at_heading():
                self._heading, self._cost = scanner.take().lower(), None
            elif self._is_at_component():
                self._read_component()
            elif not scanner.accept(";"):
                with located(scanner.location):
                    self._read_statement()
                scanner.expect(";")

    def _is_at_heading(self) -> bool:
        token, keyword = self._scanner.token, self._scanner.token.lower()
        if keyword not in ("type", "variable", "rule"):
            is_under_rule = self._heading == "rule"
            return self._is_at("define") or is_at_materials(
                self._scanner, self._draft, is_under_rule
            )
        if self._heading == "type":
            return keyword == "variable" or self._scanner.ahead(1) not in (["{"], ["["])
        is_variable = self._heading != "variable" and token in self._draft.indices
        return not (token != keyword and (is_variable or self._is_at_type()))

    def _is_at_type(self) -> bool:
        token = self._scanner.token
        is_type = token in self._project.declarations.types or token in self._draft.structure.types
        return self._heading == "variable" and is_type

    def _is_at_component(self) -> bool:
        if not self._is_at("component"):
            return False
        after = self._scanner.ahead(2)[1].lower()
        if self._heading == "define":  # `component "Label" ... = ` defines that name
            return not self._is_at_label()
        return after in ("{", "description", "image") or is_string(after)

    def _read_component(self) -> None:
        scanner, project, location = self._scanner, self._project, self._scanner.location
        scanner.take()
        name, types = scanner.name("the component's name"), project.declarations.types
        if self._draft.structure.is_type:
            raise InputError(
                "declare a component outside of others, before those that hold it", location
            )
        if name in types:
            raise InputError(f"{quoted(name)} is a type already; rename one", location)
        draft = self._draft.new_type(name, location)
        draft.display = project.declarations.read_display(scanner)
        scanner.expect("{")
        _File(_Project(project.files, draft, types), scanner, self._depth, "variable").read("}")
        if not scanner.accept("}"):
            raise InputError(f"the component {quoted(name)} is never closed with '}}'", location)

    def _is_at(self, keyword: str) -> bool:
        """Whether a statement starts here that has a name or string after this keyword."""
        if self._scanner.token.lower() != keyword or self._is_at_type():
            return False
        following, after = self._scanner.ahead(2)
        is_in_rule = after == ":" or (
            following.lower() in ("in", "not") and self._heading == "rule"
        )
        return is_name(following) and not is_in_rule

    def _read_statement(self) -> None:
        scanner, declarations = self._scanner, self._project.declarations
        if self._is_at("include"):
            self._read_include()
        elif self._is_at("validate") and self._is_at_file_name():
            name = self._file_name()
            self._draft.add_test_sheet(name, self._project.files.loaded[name])
        elif self._is_at("product"):
            scanner.take()
            self._draft.display = declarations.read_display(scanner)
        elif self._is_at("section"):
            scanner.take()
            self._section = scanner.string("the section's title")
        elif self._is_at("cost"):
            self._read_cost_heading()
        elif self._is_at("default") and not (self._heading == "define" and self._is_at_label()):
            self._draft.structure.defaults.append(read_default(scanner))
        elif self._is_at("grid") and scanner.ahead(2)[1] == "{":
            read_written_grid(scanner, self._draft)
        elif self._is_at("language") and self._is_at_language():
            self._project.sales.read_language(scanner)
        elif self._is_at("picture") and self._is_at_picture():
            self._project.sales.read_picture(scanner)
        elif self._heading == "variable" and self._is_at("text"):
            self._project.sales.read_text(scanner, self._section)
        elif self._heading == "material":
            self._project.sales.read_material(scanner)
        elif self._cost:
            self._read_amounts(self._cost)
        elif self._heading == "type":
            declarations.read_type(scanner)
        elif self._heading == "variable":
            declarations.read_variables(scanner, self._section)
        elif self._heading == "define":
            declarations.read_definition(scanner, self._section, self._project.conditions.parser)
        elif self._heading == "rule":
            self._read_rule()
        else:
            raise scanner.expected("'type', 'variable', 'rule' or 'cost'")

    def _is_at_language(self) -> bool:
        following, after = self._scanner.ahead(2)
        return after == "{" or (following.lower() == "from" and is_string(after))

    def _is_at_picture(self) -> bool:
        following, after = self._scanner.ahead(2)
        return after.lower() in (";", "when") if is_string(following) else following.lower() == "of"

    def _is_at_file_name(self) -> bool:
        following, after = self._scanner.ahead(2)
        return is_string(following) and (after == ";" or self._heading != "define")

    def _is_at_label(self) -> bool:
        following = self._scanner.ahead(1)[0]
        return is_string(following) or following.lower() in ("unit", "decimals", "description")

    def _file_name(self) -> str:
        self._scanner.take()
        location = self._scanner.location
        return self._project.files.require(self._scanner.string("a file's name"), location)

    def _read_include(self) -> None:
        name = self._file_name()
        if name not in self._project.included:
            limits.FILE_DEPTH.check(self._depth + 1)
            self._project.read(self._project.files.text(name), self._depth + 1)

    def _read_rule(self) -> None:
        scanner, location = self._scanner, self._scanner.location
        name = message = ""
        second, third = scanner.ahead(2)
        if second == ":" or (is_string(second) and third == ":"):
            if second != ":" or not is_string(scanner.token):
                name = scanner.name("the rule's name")
            message = scanner.optional_string()
            scanner.expect(":")
        condition, text = self._project.conditions.read(scanner)
        self._draft.add_rule(condition, text, location, name, message)

    def _read_cost_heading(self) -> None:
        scanner, location = self._scanner, self._scanner.location
        scanner.take()
        if scanner.token.lower() == "from":
            read_cost_file(self._file_name(), self._project.files, self._draft)
            return
        self._heading = "cost"
        self._cost = cost = self._draft.cost(scanner.name("the cost's name"), location)
        cost.label = scanner.optional_string() or cost.label
        while True:
            if scanner.accept("unit"):
                cost.adopt_unit(read_unit(scanner))
            elif scanner.accept("decimals"):
                cost.round_to(scanner.integer())
            elif scanner.accept("internal"):
                cost.is_internal = True
            else:
                return

    def _read_amounts(self, cost: Ledger) -> None:
        scanner, location = self._scanner, self._scanner.location
        (following,) = scanner.ahead(1)
        if following == "{":
            index = self._draft.index_of(unquote(scanner.take()), location)
            scanner.take()
            for place in scanner.listed("}"):
                position = read_position(scanner, self._draft.variables[index])
                scanner.expect(":")
                cost.state(index, position, scanner.amount(), place)
        elif scanner.accept("base"):
            cost.base += scanner.amount()
        elif scanner.token.lower() == "amount" and following != ":":
            self._read_conditional_amount(cost, has_label=False)
        elif self._is_variable_or_definition(scanner.token):
            name = scanner.token
            raise InputError(
                f"write an amount as in '{name} {{ value: 5 }};', '5 when {name} == value;' or "
                f"'amount 5 * {name};', "
                "or put the heading 'rule' above a rule"
            )
        else:
            self._read_conditional_amount(cost, has_label=following == ":")

    def _is_variable_or_definition(self, token: str) -> bool:
        is_known = token in self._draft.indices or token in self._draft.dependencies.definitions
        return is_known and not is_string(token)

    def _read_conditional_amount(self, cost: Ledger, has_label: bool) -> None:
        scanner, conditions = self._scanner, self._project.conditions
        location, label = scanner.location, ""
        if has_label:
            label = scanner.string("a label")
            scanner.expect(":")
        if scanner.accept("amount"):
            formula = conditions.parser.number(scanner.up_to_when())
            condition = conditions.read_for_formula(scanner) if scanner.accept("when") else None
            return StatedAmount(self._draft, cost, formula, condition, label, location).add()
        amount = scanner.amount()
        if scanner.accept("when"):
            return cost.add_when(conditions.read(scanner)[0], amount, label)
        if not scanner.accept("per"):
            is_formula = scanner.token in ("+", "-", "*", "/")
            formula_hint = " (or start a formula with 'amount')" * is_formula
            raise scanner.expected("'when' and a condition, or 'per' and a variable" + formula_hint)
        location, name = scanner.location, scanner.name("a variable")
        index = self._draft.index_of(name, location)
        variable = self._draft.variables[index]
        is_whole = variable.kind != "enumeration"
        counts = list(map(Decimal, variable.numbers)) if is_whole else decimal_values(variable)
        if not counts:
            raise InputError(f"'per' needs a number, which {quoted(name)} is not", location)
        for position, count in enumerate(counts):
            cost.add(index, position, amount * count)
