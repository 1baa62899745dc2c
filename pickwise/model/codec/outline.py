"""The stored fields of a model's outline: its variables, amounts per value and display."""

from collections.abc import Sequence
from dataclasses import astuple, replace
from typing import Any, cast

from pickwise.model.codec.conditions import pack_expressions, read_conditions, unpack_expressions
from pickwise.model.codec.soundness import all_are, require, sizes_of
from pickwise.model.components import pack_components, unpack_components, unpack_list
from pickwise.model.costs import Cost, ValueCost
from pickwise.model.defaults import ConditionalDefault
from pickwise.model.expressions import Expr
from pickwise.model.model import Model
from pickwise.model.sales.parts import Sales, pack_sales, unpack_sales
from pickwise.model.sales.quantities import Quantity
from pickwise.model.total import totals_in
from pickwise.model.variables import BOOLEAN, NONE, Display, Variable, numeral


def outline_fields(model: Model) -> dict[str, Any]:
    aliases = [[index, v.aliases] for index, v in enumerate(model.variables) if v.aliases]
    measures = [
        [index, v.unit, v.decimals]
        for index, v in enumerate(model.variables)
        if v.unit or v.decimals
    ]
    quantities = [
        [q.name, pack_expressions([q.amount]), q.decimals, q.unit, q.section, astuple(q.display)]
        for q in model.quantities
    ]
    rare = {
        **pack_sales(model.sales, pack_expressions, is_outline=True),
        "internal": [index for index, cost in enumerate(model.costs) if cost.is_internal],
        "aliases": aliases,
        "renames": [
            [index, v.former_names, v.former_values]
            for index, v in enumerate(model.variables)
            if v.former_names or v.former_values
        ],
        "measures": measures,
        "quantities": quantities,
        "optional": [index for index, v in enumerate(model.variables) if v.optional],
        "components": pack_components(model.components),
        "lists": list(map(astuple, model.lists)),
        "defaults": [
            [d.variable, pack_expressions([d.condition, d.position])] for d in model.defaults
        ],
    }
    return {
        **{name: entries for name, entries in rare.items() if entries},
        "display": _display_fields(model.display),
        "variables": [
            [
                *(v.name, v.kind, v.section, v.parent, v.group, v.default, v.hidden, v.values),
                [_display_fields(display) for display in (v.display, *v.value_displays)],
            ]
            for v in model.variables
        ],
        "costs": [
            [
                *(cost.name, cost.unit, cost.label, cost.decimals, cost.base),
                [[t.variable, t.amounts, *[t.label] * bool(t.label)] for t in cost.per_value],
            ]
            for cost in model.costs
        ],
    }


def _display_fields(display: Display) -> list[str]:
    return [display.label, display.description, display.image]


def read_outline(fields: dict[str, Any]) -> Model:
    aliases = dict(fields.get("aliases", ()))
    optional = set(fields.get("optional", ()))
    variables = [
        _with_aliases(_read_variable(variable, index in optional), aliases.get(index, ()))
        for index, variable in enumerate(fields["variables"])
    ]
    for index, *measure in fields.get("measures", ()):
        variables[index] = _as_measure(variables[index], *measure)
    for index, *renames in fields.get("renames", ()):
        variables[index] = _as_renamed(variables[index], *renames)
    quantities = tuple(_read_quantity(entry, variables) for entry in fields.get("quantities", ()))
    sizes = sizes_of(variables)
    costs = tuple(
        replace(_read_cost(cost, sizes), is_internal=index in fields.get("internal", ()))
        for index, cost in enumerate(fields["costs"])
    )
    model = Model(tuple(variables), (), costs, _read_display(fields["display"]), quantities)
    require(len(model.indices) == len(variables))
    return replace(
        model,
        components=unpack_components(fields.get("components", ()), variables),
        lists=tuple(unpack_list(entry, variables) for entry in fields.get("lists", ())),
        defaults=_read_defaults(fields.get("defaults", ()), variables),
        sales=_read_sales(fields, variables),
    )


def _read_display(fields: Sequence[str]) -> Display:
    require(all_are(str, *fields))
    return Display(*fields)


def _read_variable(fields: Sequence[Any], optional: bool) -> Variable:
    name, kind, section, parent, group, default, hidden, values, display_fields = fields
    display, *value_displays = map(_read_display, display_fields)
    require(all_are(str, name, section, parent, group, *values))
    require(type(values) is tuple and len(set(values)) == len(values) > 0)
    require(kind in ("integer", "enumeration") or (kind, values) == ("boolean", BOOLEAN))
    require(not optional or (len(values) > 1 and values[-1] == NONE))
    require(len(value_displays) in (0, len(values)))
    require(default is None or (type(default) is int and 0 <= default < len(values)))
    traits = display, (*value_displays,), section, default, hidden, parent, group
    variable = Variable(name, values, kind, *traits, optional=optional)
    require(kind != "integer" or len(set(variable.numbers)) == len(values))
    return variable


def _other_names(variable: Variable, pairs: Sequence[Any]) -> tuple[tuple[str, int], ...]:
    for name, position in pairs:
        require(type(name) is str and type(position) is int)
        require(0 <= position < len(variable.values))
    return tuple(pairs)


def _with_aliases(variable: Variable, aliases: Sequence[Any]) -> Variable:
    return replace(variable, aliases=_other_names(variable, aliases)) if aliases else variable


def _as_renamed(variable: Variable, names: Sequence[str], values: Sequence[Any]) -> Variable:
    require(all_are(str, *names))
    return replace(variable, former_names=(*names,), former_values=_other_names(variable, values))


def _as_measure(variable: Variable, unit: str, decimals: int) -> Variable:
    require(type(unit) is str and type(decimals) is int and 0 <= decimals <= 100)
    measure = replace(variable, unit=unit, decimals=decimals)
    if decimals:
        require(measure.answers == tuple(numeral(x, decimals) for x in sorted(measure.scaled)))
    return measure


def _read_quantity(fields: Sequence[Any], variables: Sequence[Variable]) -> Quantity:
    name, packed, decimals, unit, section, display = fields
    require(all_are(str, name, unit, section) and type(decimals) is int and 0 <= decimals <= 100)
    (amount,) = unpack_expressions(packed, variables)
    require(not totals_in(amount))
    return Quantity(name, amount, decimals, unit, _read_display(display), section)


def _read_cost(fields: Sequence[Any], sizes: dict[int, int]) -> Cost:
    name, unit, label, decimals, base, terms = fields
    require(all_are(str, name, unit, label) and all_are(int, decimals, base))
    require(0 <= decimals <= 100)
    for variable, amounts, *labels in terms:
        require(all_are(str, *labels))
        require(all_are(int, variable, *amounts) and len(amounts) == sizes[variable])
    return Cost(name, decimals, base, tuple(ValueCost(*term) for term in terms), (), unit, label)


def _read_sales(fields: dict[str, Any], variables: Sequence[Variable]) -> Sales:
    sizes = sizes_of(variables)

    def expression(packed: Any) -> Expr:
        (root,), records = packed
        parts = list(read_conditions(records, sizes))
        require(all_are(Expr, *parts) and not totals_in(cast(Expr, parts[root])))
        return cast(Expr, parts[root])

    return unpack_sales(fields, variables, expression)


def _read_defaults(
    entries: Sequence[Any], variables: Sequence[Variable]
) -> tuple[ConditionalDefault, ...]:
    sizes, defaults = sizes_of(variables), []
    for variable, (roots, records) in entries:
        parts = list(read_conditions(records, sizes))
        require(type(variable) is int and variable in sizes and all_are(Expr, *parts))
        condition, position = (cast(Expr, parts[root]) for root in roots)
        require(not totals_in(condition) and not totals_in(position))
        defaults.append(ConditionalDefault(variable, condition, position))
    return tuple(defaults)
