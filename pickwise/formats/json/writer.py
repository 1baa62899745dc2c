"""Writes a model as JSON, with everything that it holds."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from pickwise.formats.cp.sales import WordedSales
from pickwise.formats.cp.statements import AmountStatement, StatedCost, Statements, blueprints_of
from pickwise.formats.cp.syntax import stepped_range
from pickwise.formats.draft.ledger import amounts_by_variable
from pickwise.model import ANY, Cost, Display, Model, Quantity, Table, Variable
from pickwise.model.components import Blueprint, Multiplicity
from pickwise.model.wording import Grid

Fields = dict[str, Any]


def write_json(model: Model) -> str:
    """The model as text, a line for each variable, rule and cost: good for people and `diff`."""
    *types, product = blueprints_of(model)
    components = [
        _object({"name": each.name}, _lists(each, True), each.model, "    ") for each in types
    ]
    return (
        _object(
            {"version": 1} | _filled(validate=model.test_sheets),
            {"components": components} | _lists(product, bool(model.blueprints)),
            model,
            "",
        )
        + "\n"
    )


def _object(head: Fields, lists: dict[str, list[str]], model: Model, margin: str) -> str:
    members = [f'"{key}": {_dump(value)}' for key, value in (head | _shown(model.display)).items()]
    for key, items in lists.items():
        if items or key == "variables" or (key in ("rules", "costs") and not margin):
            lines = ",".join(f"\n{margin}    {item}" for item in items)
            members.append(f'"{key}": [{lines}\n{margin}  ]')
    return "{" + ",".join(f"\n{margin}  {member}" for member in members) + f"\n{margin}}}"


def _lists(blueprint: Blueprint, is_unexpanded: bool) -> dict[str, list[str]]:
    model, multiplicities = blueprint.model, blueprint.multiplicities
    writer, statements = _Writer(model), Statements(model)
    lists = {
        "variables": [
            _variable(v, multiplicities.get(v.name, Multiplicity())) for v in model.variables
        ],
        "defaults": [
            _filled(variable=each.target, value=each.value, when=each.condition)
            for each in blueprint.defaults
        ],
        "definitions": [_definition(*definition) for definition in statements.definitions],
        "rules": [
            _filled(name=rule.name, message=rule.message) | writer.condition(condition)
            for rule, condition in statements.rules
        ],
        "costs": list(map(writer.cost, statements.costs)),
        "grids": list(map(_grid, statements.grids)),
        **_sales_lists(model, is_unexpanded),
    }
    return {key: list(map(_dump, items)) for key, items in lists.items()}


def _dump(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _filled(**fields: object) -> Fields:
    return {key: value for key, value in fields.items() if value}


def _shown(display: Display) -> Fields:
    return _filled(**asdict(display))


def _number(numeral: str) -> int | float | str:
    """A number of JSON, or a string where that would be read back as another numeral."""
    if "." not in numeral:
        return int(numeral)
    return numeral if numeral[-1] == "0" or repr(float(numeral)) != numeral else float(numeral)


def _definition(name: str, formula: str, shown: Quantity | None) -> Fields:
    fields: Fields = {"name": name, "formula": formula}
    if shown:
        fields |= _shown(shown.display) | _filled(unit=shown.unit, section=shown.section)
        fields["decimals"] = shown.decimals
    return fields


def _grid(grid: Grid) -> Fields:
    return {
        "name": grid.name,
        "columns": list(map(_number, grid.columns)),
        "rows": list(map(_number, grid.rows)),
        "cells": [[_number(cell) if cell else None for cell in row] for row in grid.cells],
    }


def _value_traits(variable: Variable, position: int) -> Fields:
    attributes = {name: _number(numerals[position]) for name, numerals in variable.attributes}
    shown = _shown(variable.value_displays[position]) if variable.value_displays else {}
    former = variable.former_names_of_values.get(position)
    return shown | _filled(attributes=attributes, formerly=former)


def _plain_values(variable: Variable) -> Sequence[str | int | bool]:
    if variable.kind == "boolean":
        return False, True
    return variable.numbers if variable.kind == "integer" else variable.values


def _variable(variable: Variable, multiplicity: Multiplicity) -> Fields:
    fields: Fields = {"name": variable.name}
    values = _plain_values(variable)
    if multiplicity.component:
        fields["component"] = multiplicity.component
    elif not variable.former_values and (steps := stepped_range(variable)):
        low, high, step = map(_number, steps)
        fields |= {"range": [low, high]} | ({} if step == 1 else {"step": step})
    elif variable.kind != "boolean":
        shown = (_value_traits(variable, position) for position in range(len(values)))
        fields["values"] = [
            {"value": v, **s} if s else v for v, s in zip(values, shown, strict=True)
        ]
    if multiplicity.is_list or (multiplicity.least, multiplicity.most) != (1, 1):
        fields["choose" if multiplicity.is_list else "count"] = [
            multiplicity.least,
            multiplicity.most,
        ]
    if variable.default is not None:
        fields["default"] = values[variable.default]
    traits = {
        key: getattr(variable, key) for key in ("unit", "section", "hidden", "parent", "group")
    }
    traits |= {"formerly": variable.former_names, "when": multiplicity.when}
    return fields | _shown(variable.display) | _filled(**traits)


class _Writer:
    def __init__(self, model: Model) -> None:
        self._variables = model.variables

    def condition(self, condition: str | Table) -> Fields:
        if isinstance(condition, str):
            return {"expression": condition}
        variables = [self._variables[index] for index in condition.scope]
        columns = list(map(_plain_values, variables))
        rows = [
            [None if at == ANY else values[at] for values, at in zip(columns, row, strict=True)]
            for row in condition.rows.tolist()
        ]
        table = {"variables": [variable.name for variable in variables], "rows": rows}
        return {"allow" if condition.allowed else "forbid": table}

    def _amount(self, cost: Cost, stated: AmountStatement) -> Fields:
        label, amount, condition = stated
        if isinstance(amount, str):
            return _filled(formula=amount, when=condition, label=label)
        return {"amount": cost.to_number(amount)} | _filled(label=label) | self.condition(condition)

    def cost(self, stated: StatedCost) -> Fields:
        cost, values = stated.listed, {}
        for index, amounts in amounts_by_variable(cost).items():
            variable = self._variables[index]
            values[variable.name] = {
                variable.values[at]: cost.to_number(n) for at, n in amounts.items()
            }
        has_formulas = any(isinstance(each.amount, str) for each in stated.amounts)
        amounts_key = "amounts" if has_formulas else "conditional"
        return (
            _filled(name=cost.name, label=cost.label, unit=cost.unit, internal=cost.is_internal)
            | ({} if stated.decimals is None else {"decimals": stated.decimals})
            | _filled(base=cost.to_number(cost.base), values=values)
            | _filled(**{amounts_key: [self._amount(cost, each) for each in stated.amounts]})
        )


def _sales_lists(model: Model, is_blueprint: bool) -> dict[str, list[dict[str, Any]]]:
    sales, worded = model.sales, WordedSales(model, is_blueprint)
    lists: dict[str, list[dict[str, Any]]] = {
        "materials": [each._asdict() for each in worded.materials()],
        "texts": [
            {"name": t.name, "label": t.display.label, "description": t.display.description}
            | {"section": t.section, "length": t.length, "required": t.required}
            | {"when": worded.when(t.when)}
            for t in sales.texts
        ],
        "pictures": [
            {"image": each.image, "variable": each.variable, "when": worded.when(each.when)}
            for each in sales.pictures
        ],
        "translations": [
            {"language": language, "where": where, "text": text, "translation": translation}
            for language, book in sales.languages.items()
            for text, entry in book.items()
            for where, translation in entry.items()
        ],
    }
    return {
        key: [{name: field for name, field in entry.items() if field} for entry in entries]
        for key, entries in lists.items()
    }
