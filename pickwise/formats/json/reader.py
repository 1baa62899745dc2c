"""A model in JSON. Its expressions are strings in the CP language."""

from dataclasses import replace
from decimal import Decimal
from typing import Any

from pydantic import ValidationError

from pickwise.errors import InputError, Location, suggest
from pickwise.formats.cp.expressions import Embedded, ExpressionParser
from pickwise.formats.cp.grids import Grids
from pickwise.formats.cp.terms import Terms
from pickwise.formats.draft.dependencies import Definition
from pickwise.formats.draft.draft import Draft, with_values
from pickwise.formats.draft.formula_costs import StatedAmount
from pickwise.formats.draft.ledger import LateCondition, Ledger
from pickwise.formats.draft.measures import in_steps, with_attributes
from pickwise.formats.draft.renames import with_former_values
from pickwise.formats.draft.structure import cardinality, counter
from pickwise.formats.files.amounts import decimal
from pickwise.formats.files.source import Files, located
from pickwise.formats.files.text import Text, quoted
from pickwise.formats.json.sales import read_sales
from pickwise.formats.json.schema import (
    BodyPart,
    ConditionPart,
    CostPart,
    DefinitionPart,
    FormulaPart,
    GridPart,
    ModelPart,
    Shown,
    ShownValue,
    VariablePart,
    schema,
)
from pickwise.formats.json.tree import parse_json
from pickwise.formats.sheets.grid import grid_of_rows
from pickwise.formats.sheets.tables import TableRows
from pickwise.model import Display, Variable
from pickwise.model.components import Multiplicity, StatedDefault


def read_json(text: Text, files: Files, draft: Draft) -> None:
    data = parse_json(text)
    try:
        model = ModelPart.model_validate(data)
    except ValidationError as error:
        raise _first_mistake(error, data) from error
    types = [draft.new_type(each.name, each.location) for each in model.components]
    for body, target in zip((*model.components, model), (*types, draft), strict=True):
        _Reader(text.name, files, target).read(body)
    for reference in model.test_sheets:
        name = files.require(reference, Location(text.name))
        draft.add_test_sheet(name, files.loaded[name])


def _first_mistake(error: ValidationError, data: Any) -> InputError:
    """Of the ways in which an entry could fail to fit, the one that got furthest."""
    mistakes = error.errors()
    # A misspelt key also shows as a missing one, which would be the worse message.
    mistake = max(mistakes[:20], key=lambda m: (len(m["loc"]), m["type"] == "extra_forbidden"))
    path, location = "", getattr(data, "location", None)
    for step in mistake["loc"]:
        if isinstance(step, int) or (isinstance(data, dict) and step in data):
            path += f"[{step}]" if isinstance(step, int) else f".{step}"
            data = data[step]
            location = getattr(data, "location", location)
    key, cause = str(mistake["loc"][-1]) if mistake["loc"] else "", mistake["msg"]
    if mistake["type"] == "missing":
        cause = f"the key {key!r} is missing"
    elif mistake["type"] == "extra_forbidden":
        shapes = schema(), *schema()["$defs"].values()
        known = (name for shape in shapes for name in shape["properties"] if name != key)
        cause = f"there is no such key{suggest(key, known)}"
    elif mistake["type"] == "model_type":
        cause = "expected an object"
    return InputError(f"at {quoted(path.lstrip('.') or 'the top')}: {cause}", location)


def _exact(number: int | float | str) -> Decimal:
    return decimal(str(number))


class _Reader:
    def __init__(self, name: str, files: Files, draft: Draft) -> None:
        self._name = name
        self._files = files
        self._draft = draft
        self._parser = ExpressionParser(Terms(draft, Grids(draft, files, name)))

    def read(self, model: BodyPart) -> None:
        self._draft.display = self._display(model)
        for variable in model.variables:
            with located(variable.location):
                multiplicity = self._multiplicity(variable)
                self._draft.declare(self._variable(variable, multiplicity), multiplicity)
        for default in model.defaults:
            stated = StatedDefault(default.variable, default.value, default.when, default.location)
            self._draft.structure.defaults.append(stated)
        for definition in model.definitions:
            self._draft.define(self._definition(definition))
        for grid in model.grids:
            with located(grid.location):
                self._add_grid(grid)
        for rule in model.rules:
            self._draft.add_rule(*self._condition(rule), rule.location, rule.name, rule.message)
        for cost in model.costs:
            with located(cost.location):
                self._add_cost(cost)
        read_sales(model, self._name, self._parser, self._files, self._draft)

    def _display(self, entry: Shown) -> Display:
        image = self._files.image(entry.image, entry.location or Location(self._name))
        return Display(entry.label, entry.description, image)

    def _multiplicity(self, entry: VariablePart) -> Multiplicity:
        if entry.count and entry.choose:
            raise InputError("a variable has either 'count' or 'choose'")
        if entry.component and (entry.range or entry.values is not None):
            raise InputError("a variable with a 'component' has no 'values' or 'range'")
        least, most = entry.count or entry.choose or (1, 1)
        end = len(entry.values or ()) if entry.choose else self._files.max_instances
        multiplicity = cardinality(entry.name, least or 0, most, end)
        return replace(
            multiplicity, component=entry.component, is_list=bool(entry.choose), when=entry.when
        )

    def _variable(self, entry: VariablePart, multiplicity: Multiplicity) -> Variable:
        variable = Variable(
            entry.name,
            display=self._display(entry),
            section=entry.section,
            hidden=entry.hidden,
            parent=entry.parent,
            group=entry.group,
            location=entry.location,
            unit=entry.unit,
            former_names=tuple(entry.formerly),
        )
        if entry.range and entry.values is not None:
            raise InputError("a variable has either 'values' or 'range'")
        if entry.step is not None and not entry.range:
            raise InputError("a 'step' needs a 'range'")
        if entry.range:
            low, high = map(_exact, entry.range)
            variable = in_steps(
                variable, low, high, None if entry.step is None else _exact(entry.step)
            )
        elif entry.values is not None:
            variable = self._with_values(variable, entry.values)
        elif entry.component:
            variable = counter(variable, multiplicity)
        if entry.default is None:
            return variable
        return replace(variable, default=variable.position_of(entry.default))

    def _with_values(self, variable: Variable, listed: list[str | int | ShownValue]) -> Variable:
        values = [each.value if isinstance(each, ShownValue) else each for each in listed]
        displays = [self._display(x) if isinstance(x, ShownValue) else Display() for x in listed]
        given = [each.attributes if isinstance(each, ShownValue) else {} for each in listed]
        attributes = [{name: _exact(number) for name, number in x.items()} for x in given]
        variable = with_attributes(with_values(variable, values, displays), attributes)
        former = (each.formerly if isinstance(each, ShownValue) else () for each in listed)
        return with_former_values(variable, former)

    def _definition(self, entry: DefinitionPart) -> Definition:
        formula = self._parser.number(Embedded(entry.formula, entry.location))
        shown = self._display(entry), entry.unit, entry.decimals, entry.section
        return Definition(entry.name, formula, entry.location, *shown)

    def _add_grid(self, entry: GridPart) -> None:
        if len(entry.cells) != len(entry.rows):
            raise InputError(f"'cells' needs {len(entry.rows)} lists, one for each of 'rows'")
        cells = ([None if cell is None else _exact(cell) for cell in row] for row in entry.cells)
        rows = list(zip(map(_exact, entry.rows), cells, strict=True))
        self._draft.add_grid(grid_of_rows(entry.name, list(map(_exact, entry.columns)), rows))

    def _condition(self, entry: ConditionPart) -> tuple[LateCondition, str]:
        match entry.expression, entry.allow, entry.forbid:
            case str(source), None, None:
                return self._parser.condition(Embedded(source, entry.location)), source
            case (None, table, None) | (None, None, table) if table:
                with located(table.location):
                    rows = TableRows(self._draft, list(map(self._draft.index_of, table.variables)))
                    for row in table.rows:
                        rows.add_values(row)
                return rows.table(allowed=table is entry.allow), rows.describe(table is entry.allow)
        raise InputError("give exactly one of 'expression', 'allow' and 'forbid'", entry.location)

    def _add_cost(self, entry: CostPart) -> None:
        if entry.name in self._draft.costs:
            raise InputError(f"the cost {quoted(entry.name)} is declared twice")
        cost = self._draft.cost(entry.name, entry.location)
        cost.label, cost.unit, cost.base = entry.label, entry.unit, _exact(entry.base)
        cost.is_internal = entry.internal
        for name, amounts in entry.values.items():
            index = self._draft.index_of(name)
            for value, amount in amounts.items():
                position = self._draft.variables[index].position_of(value)
                cost.state(index, position, _exact(amount), entry.location)
        if entry.decimals is not None:
            cost.round_to(entry.decimals)
        for term in (*entry.conditional, *entry.amounts):
            if isinstance(term, FormulaPart):
                self._add_formula(term, cost)
            else:
                cost.add_when(self._condition(term)[0], _exact(term.amount), term.label)

    def _add_formula(self, entry: FormulaPart, cost: Ledger) -> None:
        formula, when = self._parser.number(Embedded(entry.formula, entry.location)), None
        if entry.when is not None:
            when = self._parser.condition(Embedded(entry.when, entry.location), keeps_totals=True)
        StatedAmount(self._draft, cost, formula, when, entry.label, entry.location).add()
