"""Reads and writes materials, free texts, picture layers and translations in CP."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from pickwise.errors import InputError
from pickwise.formats.costs.cost_files import read_translation_file
from pickwise.formats.cp.conditions import Conditions
from pickwise.formats.cp.declarations import Declarations, read_unit
from pickwise.formats.cp.scanner import STRING, Scanner, is_string, string, unquote
from pickwise.formats.cp.syntax import Speller, spelled
from pickwise.formats.draft.draft import Draft
from pickwise.formats.draft.ledger import LateCondition
from pickwise.formats.draft.sales import DEFAULT_LENGTH, StatedMaterial, StatedPicture, StatedText
from pickwise.formats.files.source import Files, located
from pickwise.model import Model
from pickwise.model import expressions as ex
from pickwise.model.sales.parts import When

_ENDS_A_QUANTITY = ("when", "unit")
_LOGIC = re.compile(rf"{STRING}|([=<>!&|]|\b(?i:in|allow|forbid|all_\w+|at_\w+|exactly|any|all)\b)")


def is_at_materials(scanner: Scanner, draft: Draft, is_under_rule: bool) -> bool:
    """Whether the heading `material` is next. `material "Text": a` is also a rule of that name."""
    if scanner.token.lower() != "material":
        return False
    code, second, third = scanner.ahead(3)
    if not is_string(code) or ":" not in (second, is_string(second) and third):
        return False
    if not is_under_rule or second != ":":
        return True
    trial = Scanner(scanner.text, scanner.start)
    trial.take()
    stands_alone = "\n" in scanner.text.content[scanner.start : trial.start]
    trial.take(), trial.take()
    formula = trial.up_to_when(_ENDS_A_QUANTITY).in_full()
    if trial.token.lower() in _ENDS_A_QUANTITY or re.fullmatch(r"[0-9.]*[1-9][0-9.]*", formula):
        return True
    index = draft.indices.get(unquote(formula))
    is_switch = index is not None and draft.variables[index].is_switch
    tests = not formula.lower().startswith("if ") and any(_LOGIC.findall(formula))
    return stands_alone and not is_switch and not tests


class SalesReader:
    def __init__(
        self, files: Files, draft: Draft, declarations: Declarations, conditions: Conditions
    ) -> None:
        self._files = files
        self._draft = draft
        self._declarations = declarations
        self._conditions = conditions

    def read_material(self, scanner: Scanner) -> None:
        location = scanner.location
        code, label = scanner.string("a material's code"), scanner.optional_string()
        scanner.expect(":")
        quantity = self._conditions.parser.number(scanner.up_to_when(_ENDS_A_QUANTITY))
        unit = read_unit(scanner) if scanner.accept("unit") else ""
        stated = StatedMaterial(code, quantity, label, unit, self._when(scanner), location)
        self._draft.sales.materials.append(stated)

    def read_text(self, scanner: Scanner, section: str) -> None:
        location = scanner.location
        scanner.take()
        name, display = scanner.name("a name"), self._declarations.read_display(scanner)
        length, is_required = DEFAULT_LENGTH, False
        while scanner.token.lower() not in (";", "when"):
            if scanner.accept("length"):
                length = scanner.integer()
            elif scanner.accept("required"):
                is_required = True
            elif extended := self._declarations.with_more_display(scanner, display):
                display = extended
            else:
                raise scanner.expected("';', or one of description, length, required, when")
        traits = length, display, section, is_required
        self._draft.sales.texts.append(StatedText(name, *traits, self._when(scanner), location))

    def read_picture(self, scanner: Scanner) -> None:
        location, image, variable = scanner.location, "", ""
        scanner.take()
        if scanner.accept("of"):
            variable = scanner.name("a variable")
        else:
            image = self._files.image(scanner.string("'of', or a file's name"), location)
        stated = StatedPicture(image, variable, self._when(scanner), location)
        self._draft.sales.pictures.append(stated)

    def read_language(self, scanner: Scanner) -> None:
        scanner.take()
        if self._draft.structure.is_type:
            raise InputError("translate a component with its product, outside of its braces")
        if scanner.accept("from"):
            location = scanner.location
            name = self._files.require(scanner.string("a file's name"), location)
            return read_translation_file(name, self._files, self._draft)
        language = scanner.name("a language")
        scanner.expect("{")
        for location in scanner.listed("}"):
            text = scanner.string("a text")
            where = scanner.name("where it stands") if scanner.accept("in") else ""
            scanner.expect(":")
            with located(location):
                self._draft.sales.translate(
                    language, text, where, scanner.string("its translation")
                )

    def _when(self, scanner: Scanner) -> LateCondition | None:
        if not scanner.accept("when"):
            return None
        return self._conditions.read_for_formula(scanner, keeps_totals=False)


class WordedMaterial(NamedTuple):
    code: str
    label: str
    quantity: str
    unit: str
    when: str


class WordedSales:
    """The formulas of a model's materials, texts and pictures, for the writers of CP and JSON."""

    def __init__(self, model: Model, is_blueprint: bool) -> None:
        self._model = model
        self._is_blueprint = is_blueprint
        self._speller = Speller(model.variables, costs=model.costs)

    def when(self, when: When | None) -> str:
        if when is None:
            return ""
        return (self._model.wording and when.source) or str(self._speller.syntax(when.test))

    def materials(self) -> Iterator[WordedMaterial]:
        model = self._model
        for row, code in model.sales.articles.items():
            test = ex.all_of(ex.is_in(index, (at,)) for index, at in enumerate(row))
            yield WordedMaterial(_doubled(code), "", "1", "", self.when(When(test)))
        for each in model.sales.materials:
            code = "".join(map(self._piece, each.code))
            quantity = (model.wording and each.source) or self._speller.scaled(
                each.quantity, each.decimals
            )
            yield WordedMaterial(code, each.label, str(quantity), each.unit, self.when(each.when))

    def _piece(self, piece: str | int) -> str:
        if isinstance(piece, int):
            return f"{{{self._model.variables[piece].name}}}"
        return piece if self._is_blueprint else _doubled(piece)

    def lines(self) -> Iterator[str]:
        """All but the free texts, which stand among the variables."""
        sales = self._model.sales
        for at, (code, label, quantity, unit, when) in enumerate(self.materials()):
            # A first line with a label can never be taken for a rule.
            title = f" {string(label)}" if label or not (at or unit or when) else ""
            traits = (f" unit {string(unit)}" if unit else "") + (f" when {when}" if when else "")
            yield "\nmaterial\n" * (not at) + f"  {string(code)}{title}: {quantity}{traits};"
        for each in sales.pictures:
            when = self.when(each.when)
            shown = string(each.image) if each.image else f"of {spelled(each.variable)}"
            yield f"picture {shown}{f' when {when}' if when else ''};"
        for language, book in sales.languages.items():
            yield f"\nlanguage {string(language)} {{"
            for text, entry in book.items():
                for where, translation in entry.items():
                    place = f" in {string(where)}" if where else ""
                    yield f"  {string(text)}{place}: {string(translation)},"
            yield "};"


def _doubled(text: str) -> str:
    return text.replace("{", "{{").replace("}", "}}")
