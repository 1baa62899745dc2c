"""Writes a model as JSON, with everything that it holds."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from pickwise.formats.cp.syntax import Speller, integer_range
from pickwise.formats.draft.ledger import amounts_by_variable
from pickwise.model import ANY, Condition, Cost, Display, Model, Table, Variable

Fields = dict[str, Any]


def write_json(model: Model) -> str:
    """The model as text, a line for each variable, rule and cost: good for people and `diff`."""
    writer = _Writer(model)
    lists = {
        "variables": map(_variable, model.variables),
        "rules": (
            _filled(name=rule.name, message=rule.message) | writer.condition(rule.condition)
            for rule in model.rules
        ),
        "costs": map(writer.cost, model.costs),
    }
    head = {"version": 1, **_shown(model.display)}
    members = [f'  "{key}": {_dump(value)}' for key, value in head.items()]
    for key, items in lists.items():
        lines = ",".join(f"\n    {_dump(item)}" for item in items)
        members.append(f'  "{key}": [{lines}\n  ]')
    return "{\n" + ",\n".join(members) + "\n}\n"


def _dump(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _filled(**fields: object) -> Fields:
    return {key: value for key, value in fields.items() if value}


def _shown(display: Display) -> Fields:
    return _filled(**asdict(display))


def _plain_values(variable: Variable) -> Sequence[str | int | bool]:
    if variable.kind == "boolean":
        return False, True
    return variable.numbers if variable.kind == "integer" else variable.values


def _variable(variable: Variable) -> Fields:
    fields: Fields = {"name": variable.name}
    values = _plain_values(variable)
    if bounds := integer_range(variable):
        fields["range"] = bounds
    elif variable.kind != "boolean":
        shown = map(_shown, variable.value_displays or [Display()] * len(values))
        fields["values"] = [
            {"value": v, **s} if s else v for v, s in zip(values, shown, strict=True)
        ]
    if variable.default is not None:
        fields["default"] = values[variable.default]
    traits = {key: getattr(variable, key) for key in ("section", "hidden", "parent", "group")}
    return fields | _shown(variable.display) | _filled(**traits)


class _Writer:
    def __init__(self, model: Model) -> None:
        self._variables = model.variables
        self._speller = Speller(model.variables)

    def condition(self, condition: Condition) -> Fields:
        if not isinstance(condition, Table):
            return {"expression": str(self._speller.syntax(condition))}
        variables = [self._variables[index] for index in condition.scope]
        columns = list(map(_plain_values, variables))
        rows = [
            [None if at == ANY else values[at] for values, at in zip(columns, row, strict=True)]
            for row in condition.rows.tolist()
        ]
        table = {"variables": [variable.name for variable in variables], "rows": rows}
        return {"allow" if condition.allowed else "forbid": table}

    def cost(self, cost: Cost) -> Fields:
        values = {}
        for index, amounts in amounts_by_variable(cost).items():
            variable = self._variables[index]
            values[variable.name] = {
                variable.values[at]: cost.to_number(n) for at, n in amounts.items()
            }
        conditional = [
            {"amount": cost.to_number(t.amount)}
            | _filled(label=t.label)
            | self.condition(t.condition)
            for t in cost.conditional
        ]
        return _filled(
            name=cost.name,
            label=cost.label,
            unit=cost.unit,
            base=cost.to_number(cost.base),
            values=values,
            conditional=conditional,
        )
