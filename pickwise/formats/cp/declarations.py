"""Reads what stands under the headings `type` and `variable`."""

import re
from dataclasses import replace

from pickwise.errors import InputError, Location, suggest
from pickwise.formats.cp.conditions import read_position
from pickwise.formats.cp.scanner import NUMERAL, Scanner, is_string
from pickwise.formats.draft.draft import Draft, integer_values, with_values
from pickwise.formats.files.source import Files, located
from pickwise.formats.files.text import quoted
from pickwise.model import Display, Variable

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
_DECLARATION_HINT = (
    "; declare a variable as in 'bool a;', '[1..5] a;' or '{x, y} a;', "
    "or go on under the heading 'rule' or 'cost'"
)


def number_or_name(word: str) -> int | str:
    return int(word) if _INTEGER.fullmatch(word) else word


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

    def named(self, name: str, location: Location) -> Variable:
        if name in self._types:
            return self._types[name]
        if name.lower() == "bool":
            return Variable("")
        hint = suggest(name, ("bool", *self._types)) or _DECLARATION_HINT
        raise InputError(f"there is no type {quoted(name)}{hint}", location)

    def range(self, low: int, high: int, location: Location) -> Variable:
        if low > high:
            raise InputError(f"the range is empty; did you mean [{high}..{low}]?", location)
        with located(location):
            values = integer_values([(low, high)])
            self._formulas.expand(len(values))
        return Variable("", values, "integer")


class Declarations:
    """Reads types and variables, with their labels and other traits."""

    def __init__(self, files: Files, draft: Draft) -> None:
        self.types = Types(draft)
        self._files = files
        self._draft = draft

    def read_type(self, scanner: Scanner) -> None:
        location, name = scanner.location, scanner.name("the name of a type")
        self.types.define(name, self._definition(scanner), location)

    def read_variables(self, scanner: Scanner, section: str) -> None:
        location = scanner.location
        if scanner.token in ("[", "{"):
            template = self._definition(scanner)
        else:
            template = self.types.named(scanner.name("a type"), location)
        while True:
            if NUMERAL.fullmatch(scanner.token):  # a rule would take it for the number
                raise scanner.expected("a name that is not a number, or one in double quotes")
            location, name = scanner.location, scanner.name("the name of a variable")
            variable = replace(template, name=name, section=section, location=location)
            self._draft.add_variable(self._with_traits(scanner, variable))
            if not scanner.accept(","):
                return

    def read_display(self, scanner: Scanner) -> Display:
        display = Display(scanner.optional_string())
        while extended := self._with_more_display(scanner, display):
            display = extended
        return display

    def _with_more_display(self, scanner: Scanner, display: Display) -> Display | None:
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
        while scanner.token not in (",", ";"):
            if scanner.accept("default"):
                variable = replace(variable, default=read_position(scanner, variable))
            elif scanner.accept("hidden"):
                variable = replace(variable, hidden=True)
            elif scanner.accept("parent"):
                variable = replace(variable, parent=scanner.name("a variable"))
            elif scanner.accept("group"):
                variable = replace(variable, group=scanner.name("the name of a group"))
            elif display := self._with_more_display(scanner, variable.display):
                variable = replace(variable, display=display)
            else:
                raise scanner.expected("';', or one of description, image, default and hidden")
        return variable

    def _definition(self, scanner: Scanner) -> Variable:
        location = scanner.location
        if scanner.accept("["):
            low = scanner.integer()
            scanner.expect("..")
            high = scanner.integer()
            scanner.expect("]")
            return self.types.range(low, high, location)
        if not scanner.accept("{"):
            raise scanner.expected("values as in {a, b}, or a range as in [1..5]")
        displays: dict[str, Display] = {}
        values = []
        for place in scanner.listed("}"):
            is_quoted, word = is_string(scanner.token), scanner.value()
            if word in displays:
                raise InputError(f"the value {quoted(word)} is listed twice", place)
            values.append(word if is_quoted else number_or_name(word))
            displays[word] = self.read_display(scanner)
        return with_values(Variable(""), values, list(displays.values()))
