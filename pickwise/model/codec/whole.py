"""The stored fields of a whole model: its outline, with its rules and remaining costs."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, cast

from pickwise.errors import Location
from pickwise.model.codec.conditions import ConditionWriter, pack_expressions, read_conditions
from pickwise.model.codec.outline import outline_fields, read_outline
from pickwise.model.codec.soundness import all_are, require, sizes_of
from pickwise.model.costs import ConditionalCost, FormulaCost
from pickwise.model.expressions import Expr, Op
from pickwise.model.model import Model
from pickwise.model.rules import Condition, Rule
from pickwise.model.sales.parts import pack_sales
from pickwise.model.total import totals_are_sound
from pickwise.model.variables import Variable
from pickwise.model.wording import wording_from


def model_fields(model: Model) -> dict[str, Any]:
    conditions = ConditionWriter()
    return {
        **outline_fields(model),
        "rules": [
            [conditions.add(rule.condition), rule.name, rule.message, rule.text, _place(rule)]
            for rule in model.rules
        ],
        "conditional": [
            [[conditions.add(t.condition), t.amount, t.label, *_owner(t)] for t in cost.conditional]
            for cost in model.costs
        ],
        "formulas": [
            [
                [conditions.add(t.amount), t.label, t.text, _place(t), *_owner(t)]
                for t in cost.formulas
            ]
            for cost in model.costs
        ],
        "conditions": conditions.records,
        "places": list(map(_place, model.variables)),
        "attributes": [[at, v.attributes] for at, v in enumerate(model.variables) if v.attributes],
        "wording": model.wording,
        "test_sheets": model.test_sheets,
        **pack_sales(model.sales, pack_expressions, is_outline=False),
        "orders": [cost.order for cost in model.costs],
        "in_rules": [cost.is_in_rules for cost in model.costs],
        "internal_rules": [at for at, rule in enumerate(model.rules) if rule.is_internal],
    }


def _place(item: Rule | Variable | FormulaCost) -> list[str | int] | None:
    place = item.location
    return [place.file, place.line, place.column] if place else None


def _owner(term: ConditionalCost | FormulaCost) -> list[str]:
    return [term.instance] if term.instance else []


def read_model(fields: dict[str, Any]) -> Model:
    outline = read_outline(fields)
    conditions = list(read_conditions(fields["conditions"], sizes_of(outline.variables)))
    rules = []
    for condition, name, message, text, place in fields["rules"]:
        require(all_are(str, name, message, text))
        rules.append(Rule(conditions[condition], name, message, text, _read_place(place)))
    costs = []
    for cost, terms in zip(outline.costs, fields["conditional"], strict=True):
        require(all(type(amount) is int and all_are(str, *texts) for _, amount, *texts in terms))
        conditional = tuple(ConditionalCost(conditions[index], *rest) for index, *rest in terms)
        costs.append(replace(cost, conditional=conditional))
    for index, terms in enumerate(fields.get("formulas", ())):
        formulas = (_read_formula(conditions[at], *rest) for at, *rest in terms)
        costs[index] = replace(costs[index], formulas=tuple(formulas))
    for index in fields.get("internal_rules", ()):
        rules[index] = replace(rules[index], is_internal=True)
    # Version 1 does not say whose totals its rules use, so any arithmetic may be one.
    has_sums = any(record[0] in (Op.ADD, Op.MUL) for record in fields["conditions"])
    for index, cost in enumerate(costs):
        order = fields["orders"][index] if "orders" in fields else ()
        count = len(cost.per_value) + len(cost.conditional) + len(cost.formulas)
        require(all_are(int, *order) and sorted(order) in ([], list(range(count))))
        is_in_rules = bool(fields["in_rules"][index]) if "in_rules" in fields else has_sums
        costs[index] = replace(cost, order=order, is_in_rules=is_in_rules)
    if any(record[0] == Op.TOTAL for record in fields["conditions"]):
        require(totals_are_sound(costs, rules))
    placed = zip(outline.variables, map(_read_place, fields["places"]), strict=True)
    variables = [replace(variable, location=place) for variable, place in placed]
    for index, attributes in fields.get("attributes", ()):
        for name, numerals in attributes:
            require(all_are(str, name, *numerals) and len(numerals) == len(variables[index].values))
        variables[index] = replace(variables[index], attributes=attributes)
    wording = wording_from(fields["wording"]) if fields.get("wording") else None
    require(not wording or len(wording.costs) == len(costs))
    require(all_are(str, *(sheets := tuple(fields.get("test_sheets", ())))))
    model = replace(outline, variables=tuple(variables), wording=wording, test_sheets=sheets)
    return replace(model, rules=tuple(rules), costs=tuple(costs))


def _read_place(fields: Sequence[Any] | None) -> Location | None:
    if fields is None:
        return None
    require(tuple(map(type, fields)) == (str, int, int))
    return Location(*fields)


def _read_formula(
    amount: Condition, label: str, text: str, place: Any, instance: str = ""
) -> FormulaCost:
    require(isinstance(amount, Expr) and all_are(str, label, text, instance))
    return FormulaCost(cast(Expr, amount), label, text, _read_place(place), instance)
