"""Reads what stands under the headings `type`, `variable` and `define`."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal

from pickwise.errors import InputError, Location, suggest
from pickwise.formats.cp.conditions import read_formula, read_position
from pickwise.formats.cp.expressions import ExpressionParser
from pickwise.formats.cp.scanner import NUMERAL, Scanner, is_string, unquote
from pickwise.formats.draft.dependencies import Definition
from pickwise.formats.draft.draft import Draft, with_values
from pickwise.formats.draft.measures import in_steps, with_attributes
from pickwise.formats.draft.renames import with_former_values
from pickwise.formats.draft.structure import cardinality, counter
from pickwise.formats.files.source import Files, located
from pickwise.formats.files.text import quoted
from pickwise.model import Display, Variable
from pickwise.model.components import Multiplicity

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
_DECLARATION_HINT = (
    "; declare a variable as in 'bool a;', '[1..5] a;' or '{x, y} a;', "
    "or go on under the heading 'rule' or 'cost'"
)


def number_or_name(word: str) -> int | str:
    return int(word) if _INTEGER.fullmatch(word) else word


def read_unit(scanner: Scanner) -> str:
    is_sign = len(scanner.token) == 1 and unicodedata.category(scanner.token) == "Sc"
    return scanner.take() if is_sign else scanner.name("a unit")


class Types:
    """The named types of a model, each kept as a variable without a name."""

    def __init__(self, draft: Draft) -> None:
        self._formulas = draft.formulas
        self._types: dict[str, Variable] = {}

    def __contains__(self, name: str) -> bool:
        return name in self._types

    def define(self, name: str, definition: Variable, location: Location) -> None:
        if name in self._types:
            raise InputError(f"the type {quoted(name)} is declared twice; rename one", location)
        self._types[name] = definition

    def named(self, name: str, location: Location, others: Iterable[str] = ()) -> Variable:
        if name in self._types:
            return self._types[name]
        if name.lower() == "bool":
            return Variable("")
        hint = suggest(name, ("bool", *self._types, *others)) or _DECLARATION_HINT
        raise InputError(f"there is no type {quoted(name)}{hint}", location)

    def range(
        self, low: Decimal, high: Decimal, location: Location, step: Decimal | None = None
    ) -> Variable:
        with located(location):
            variable = in_steps(Variable(""), low, high, step)
            self._formulas.expand(len(variable.values))
        return variable


class Declarations:
    """Reads types and variables, with their labels and other traits."""

    def __init__(self, files: Files, draft: Draft, types: Types | None = None) -> None:
        self.types = types or Types(draft)
        self._files = files
        self._draft = draft

    def read_type(self, scanner: Scanner) -> None:
        location, name = scanner.location, scanner.name("the name of a type")
        if name in self._draft.structure.types:
            raise InputError(f"{quoted(name)} is a component already; rename one", location)
        self.types.define(name, self._definition(scanner), location)

    def read_variables(self, scanner: Scanner, section: str) -> None:
        location, component = scanner.location, ""
        if scanner.token in ("[", "{"):
            template = self._definition(scanner)
        elif unquote(scanner.token) in self._draft.structure.types:
            template, component = Variable(""), scanner.name("a component")
        else:
            template = self.types.named(
                scanner.name("a type"), location, self._draft.structure.types
            )
        while True:
            if NUMERAL.fullmatch(scanner.token):  # a rule would take it for the number
                raise scanner.expected("a name that is not a number, or one in double quotes")
            location, name = scanner.location, scanner.name("the name of a variable")
            variable = replace(template, name=name, section=section, location=location)
            multiplicity = replace(self._multiplicity(scanner, variable), component=component)
            variable = self._with_traits(
                scanner, counter(variable, multiplicity) if component else variable
            )
            if scanner.accept("when"):
                multiplicity = replace(multiplicity, when=read_formula(scanner))
            self._draft.declare(variable, multiplicity)
            if not scanner.accept(","):
                return

    def _multiplicity(self, scanner: Scanner, variable: Variable) -> Multiplicity:
        """`[3]`, `[0..3]` or `[1..*]`; for a list, `choose` and such a range, or `any`."""
        is_list = scanner.accept("choose")
        if is_list and scanner.accept("any"):
            return Multiplicity(least=0, most=len(variable.values), is_list=True)
        if not scanner.accept("["):
            if is_list:
                raise scanner.expected("'any', or how many as in [2..4]")
            return Multiplicity()
        least = scanner.integer()
        most: int | None = least
        if scanner.accept(".."):
            most = None if scanner.accept("*") else scanner.integer()
        scanner.expect("]")
        end = len(variable.values) if is_list else self._files.max_instances
        return replace(cardinality(variable.name, least, most, end), is_list=is_list)

    def read_definition(self, scanner: Scanner, section: str, parser: ExpressionParser) -> None:
        if NUMERAL.fullmatch(scanner.token):
            raise scanner.expected("a name that is not a number, or one in double quotes")
        location, name = scanner.location, scanner.name("the name of a definition")
        display, unit, decimals = self.read_display(scanner), "", None
        while not scanner.accept("="):
            if scanner.accept("unit"):
                unit = read_unit(scanner)
            elif scanner.accept("decimals"):
                decimals = scanner.integer()
            elif extended := self.with_more_display(scanner, display):
                display = extended
            else:
                raise scanner.expected("'=' and a formula")
        if scanner.token == "=":
            raise InputError("a definition has a single '='; put the heading 'rule' above a rule")
        formula = parser.number(scanner.rest_of_statement())
        self._draft.define(Definition(name, formula, location, display, unit, decimals, section))

    def read_display(self, scanner: Scanner) -> Display:
        display = Display(scanner.optional_string())
        while extended := self.with_more_display(scanner, display):
            display = extended
        return display

    def with_more_display(self, scanner: Scanner, display: Display) -> Display | None:
        if scanner.accept("description"):
            lines = [scanner.string("a description")]
            while is_string(scanner.token):
                lines.append(scanner.optional_string())
            return replace(display, description=" ".join(lines))
        if scanner.accept("image"):
            location, reference = scanner.location, scanner.string("a file's name or a URL")
            return replace(display, image=self._files.image(reference, location))
        return None

    def _with_traits(self, scanner: Scanner, variable: Variable) -> Variable:
        variable = replace(variable, display=self.read_display(scanner))
        while scanner.token.lower() not in (",", ";", "when"):
            if scanner.accept("default"):
                variable = replace(variable, default=read_position(scanner, variable))
            elif scanner.accept("unit"):
                variable = replace(variable, unit=read_unit(scanner))
            elif scanner.accept("hidden"):
                variable = replace(variable, hidden=True)
            elif scanner.accept("parent"):
                variable = replace(variable, parent=scanner.name("a variable"))
            elif scanner.accept("group"):
                variable = replace(variable, group=scanner.name("the name of a group"))
            elif former := _former_names(scanner):
                variable = replace(variable, former_names=(*variable.former_names, *former))
            elif display := self.with_more_display(scanner, variable.display):
                variable = replace(variable, display=display)
            else:
                raise scanner.expected(
                    "';', or one of description, image, unit, default, hidden, formerly, when"
                )
        return variable

    def _definition(self, scanner: Scanner) -> Variable:
        location = scanner.location
        if scanner.accept("["):
            low = scanner.amount()
            scanner.expect("..")
            high = scanner.amount()
            step = scanner.amount() if scanner.accept("step") else None
            scanner.expect("]")
            return self.types.range(low, high, location, step)
        if not scanner.accept("{"):
            raise scanner.expected("values as in {a, b}, or a range as in [1..5]")
        displays: dict[str, Display] = {}
        values, attributes, former = [], [], []
        for place in scanner.listed("}"):
            is_quoted, word = is_string(scanner.token), scanner.value()
            if word in displays:
                raise InputError(f"the value {quoted(word)} is listed twice", place)
            values.append(word if is_quoted else number_or_name(word))
            former.append(_former_names(scanner))
            before = _attributes(scanner)
            displays[word] = self.read_display(scanner)
            former[-1] += _former_names(scanner)
            attributes.append(before or _attributes(scanner))
            former[-1] += _former_names(scanner)
        with located(location):
            variable = with_values(Variable(""), values, list(displays.values()))
            return with_former_values(with_attributes(variable, attributes), former)


def _former_names(scanner: Scanner) -> list[str]:
    names = []
    while scanner.accept("formerly"):
        names.append(scanner.value() if scanner.token == "-" else scanner.name("a former name"))
    return names


def _attributes(scanner: Scanner) -> dict[str, Decimal]:
    attributes: dict[str, Decimal] = {}
    for place in scanner.listed(")") if scanner.accept("(") else ():
        if (name := scanner.name("the name of an attribute")) in attributes:
            raise InputError(f"the attribute {quoted(name)} is given twice", place)
        scanner.expect(":")
        attributes[name] = scanner.amount()
    return attributes
