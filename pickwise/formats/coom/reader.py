"""Reads a COOM file: each structure becomes a type of component, and each behavior its rules."""

import logging
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from pickwise.errors import InputError, UnsupportedError, suggest
from pickwise.formats.components.ranges import FAR, OpenNumber, close_ranges
from pickwise.formats.coom import combinations
from pickwise.formats.coom.document import PRODUCT, Document, Feature, Statement, read_document
from pickwise.formats.coom.translation import (
    BOOLEANS,
    Operand,
    Translation,
    UnknownPathError,
    is_numeric,
    joined,
)
from pickwise.formats.cp.expressions import Embedded, ExpressionParser
from pickwise.formats.cp.scanner import GAP
from pickwise.formats.cp.syntax import Syntax, spelled
from pickwise.formats.cp.terms import Terms
from pickwise.formats.draft.draft import Draft, with_values
from pickwise.formats.draft.formula_costs import StatedAmount
from pickwise.formats.draft.measures import in_steps, with_attributes
from pickwise.formats.draft.structure import cardinality, counter
from pickwise.formats.files.signs import Signs
from pickwise.formats.files.source import Files, located
from pickwise.formats.files.text import Text, quoted
from pickwise.model import Variable
from pickwise.model.components import StatedDefault

SIGNS = Signs(
    (".coom",),
    sure=rf"{GAP}(?:product|behavior|(?:structure|enumeration|behavior) +\w+){GAP}\{{",
)

OBJECTIVE_DECIMALS = 4  # of a goal that is not whole

_log = logging.getLogger(__name__)


def read_coom(text: Text, files: Files, draft: Draft) -> None:
    _Reader(read_document(text), draft, files.max_instances).read()


class _Reader:
    def __init__(self, document: Document, top: Draft, max_instances: int | None) -> None:
        self._document, self._max_instances = document, max_instances
        top.structure.is_type = True  # even without structures, its formulas have paths
        self._drafts = {
            name: top.new_type(name, None) if name else top for name in document.structures
        }
        self._parsers = {name: ExpressionParser(Terms(each)) for name, each in self._drafts.items()}
        self._open_numbers: list[OpenNumber] = []

    def read(self) -> None:
        for name, features in self._document.structures.items():
            for feature in features.values():
                with located(feature.location):
                    self._declare(feature, self._drafts[name])
        refusals = []
        for statement in sorted(self._document.statements, key=lambda each: -each.priority):
            try:
                with located(statement.location):
                    for home in self._homes(statement):
                        self._state(statement, *home)
            except UnknownPathError as error:
                _log.warning("%s: this is passed over, since %s", error.location, error.message)
            except UnsupportedError as error:
                refusals.append(error)
        # A missing range is told first, since it is the easier to mend.
        if self._open_numbers:
            close_ranges(self._drafts[PRODUCT], self._open_numbers)
        if refusals:
            raise refusals[0]

    def _declare(self, feature: Feature, draft: Draft) -> None:
        if feature.kind == "string":
            message = "%s: the string %s has no list of values, and is left out"
            return _log.warning(message, feature.location, quoted(feature.name))
        multiplicity = cardinality(feature.name, feature.least, feature.most, self._max_instances)
        feature.most = multiplicity.most
        variable = Variable(feature.name, location=feature.location, unit=feature.unit)
        if feature.kind in self._document.structures:
            multiplicity = replace(multiplicity, component=feature.kind)
            variable = counter(variable, multiplicity)
        elif feature.kind in self._document.enumerations:
            variable = self._with_options(variable, feature.kind)
        elif feature.kind == "num":
            variable = self._with_range(variable, feature, draft)
        elif feature.kind not in BOOLEANS:
            known = ("num", "Bool", *self._document.structures, *self._document.enumerations)
            raise InputError(
                f"there is no type {quoted(feature.kind)}{suggest(feature.kind, known)}"
            )
        draft.declare(variable, multiplicity)

    def _with_options(self, variable: Variable, kind: str) -> Variable:
        enumeration = self._document.enumerations[kind]
        numeric = [name for name in enumeration.attributes if is_numeric(enumeration, name)]
        for name, attribute in enumeration.attributes.items():
            if attribute.kind == "num" and name not in numeric:
                message = f"every option must give a number for {quoted(name)}"
                raise InputError(message, attribute.location)
        options = enumeration.options
        given = [{name: Decimal(each[name]) for name in numeric} for each in options.values()]
        if any(number.is_infinite() for each in given for number in each.values()):
            raise InputError("an attribute cannot be infinite", enumeration.location)
        return with_attributes(with_values(variable, list(options)), given)

    def _with_range(self, variable: Variable, feature: Feature, draft: Draft) -> Variable:
        ends = feature.low, feature.high
        places = (-int(end.normalize().as_tuple().exponent) for end in ends if end.is_finite())
        feature.decimals = max([feature.decimals, *places])
        if all(end.is_finite() for end in ends):
            return in_steps(variable, *ends, Decimal(1).scaleb(-feature.decimals))
        low, high = (int(end.scaleb(feature.decimals).min(FAR).max(-FAR)) for end in ends)
        number = OpenNumber(draft, len(draft.variables), feature.decimals, low, high)
        self._open_numbers.append(number)
        return variable

    def _homes(self, statement: Statement) -> Iterator[tuple[str, Feature | None]]:
        """The structure that a statement belongs to; for an enumeration's, each that uses it."""
        document, context = self._document, statement.context
        if context in document.structures:
            yield context, None
        elif context in document.enumerations:
            for home, features in document.structures.items():
                yield from ((home, each) for each in features.values() if each.kind == context)
        else:
            hint = suggest(context, (*document.structures, *document.enumerations))
            raise UnknownPathError(f"there is no structure {quoted(context)}{hint}")

    def _state(self, statement: Statement, home: str, feature: Feature | None) -> None:
        is_rule = statement.keyword in ("require", "imply", "combinations")
        translation = Translation(self._document, statement, home, feature, are_tied=not is_rule)
        conditions = [translation.operand(node).formula for node in statement.conditions]
        operands = list(map(translation.operand, statement.operands))
        when = str(joined("&&", conditions)) if conditions else ""
        draft, location = self._drafts[home], statement.location
        if statement.keyword == "default":
            target, value = operands
            default = StatedDefault(
                str(target.formula), _default_value(target, value), when, location
            )
            return draft.structure.defaults.append(default)
        if not is_rule:
            return self._add_objective(statement, home, operands[0], when)
        if table := not feature and combinations.as_table(statement, operands, draft):
            return draft.add_rule(table, statement.text, location, message=statement.explanation)
        demand = _demand(statement, operands, translation)
        rule = Syntax("=>", [joined("&&", conditions), demand]) if conditions else demand
        late = self._parsers[home].condition(Embedded(str(rule), location))
        draft.add_rule(late, statement.text, location, message=statement.explanation)

    def _add_objective(self, statement: Statement, home: str, goal: Operand, when: str) -> None:
        """A cost is best when it is lowest, so what is to be maximized counts negative."""
        amount = Syntax("sum", [goal.formula]) if goal.is_plural else goal.formula
        name = statement.subject
        if statement.keyword == "maximize":
            amount = Syntax("-", [amount])
            name = f"-({name})" if statement.operands[0].symbol in ("+", "-") else f"-{name}"
        draft, parser, location = self._drafts[home], self._parsers[home], statement.location
        ledger = draft.cost(name, location)
        if not goal.is_whole:
            ledger.round_to(OBJECTIVE_DECIMALS)
        if goal.feature and not goal.owner:
            ledger.adopt_unit(goal.feature.unit)
        condition = parser.condition(Embedded(when, location), True) if when else None
        number = parser.number(Embedded(str(amount), location))
        StatedAmount(draft, ledger, number, condition, "", location).add()


def _default_value(target: Operand, value: Operand) -> str:
    if target.symbols is None or value.syntax:
        return str(value.formula)
    for name, symbol in target.symbols.items():
        if symbol == value.word:
            return spelled(name)
    raise UnknownPathError(value.complaint)


def _demand(statement: Statement, operands: list[Operand], translation: Translation) -> Syntax:
    if statement.keyword == "require":
        return operands[0].formula
    if statement.keyword == "imply":
        target, value = operands
        if target.feature and target.feature.kind == "num" and not value.is_whole:
            value = Operand(Syntax("round", [value.formula, Syntax(str(target.feature.decimals))]))
        return translation.comparison("==", replace(target, syntax=target.formula), value)
    return combinations.as_formula(statement, operands, translation)
