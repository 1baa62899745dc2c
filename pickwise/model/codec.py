"""A model as bytes, for `.pkw` files, the store and other processes.

Expressions are written as one flat list, operands first, so depth costs no stack.
"""

import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import astuple, replace
from typing import Any, cast

import msgpack
import numpy as np

from pickwise.errors import InputError, LimitError, Location
from pickwise.model.components import pack_components, unpack_components, unpack_list
from pickwise.model.costs import ConditionalCost, Cost, FormulaCost, ValueCost
from pickwise.model.defaults import ConditionalDefault
from pickwise.model.expressions import DIVISIONS, Expr, Lookup, Op, walk
from pickwise.model.model import Model
from pickwise.model.rules import ANY, Condition, Rule, Table
from pickwise.model.sales.parts import Sales, pack_sales, unpack_sales
from pickwise.model.sales.quantities import Quantity
from pickwise.model.total import totals_are_sound, totals_in
from pickwise.model.variables import BOOLEAN, NONE, Display, Variable, numeral
from pickwise.model.wording import wording_from

FORMAT_VERSION = 2
MAX_UNPACKED_BYTES = 512 * 2**20

_OPERAND_COUNTS = {
    **dict.fromkeys((Op.NOT, Op.NEG, Op.LOOKUP), 1),
    **dict.fromkeys((Op.EQ, Op.LT, Op.LE, *DIVISIONS), 2),
    Op.IF: 3,
}


def pack_model(model: Model) -> bytes:
    conditions = _ConditionWriter()
    return _compress(
        {
            **_outline_fields(model),
            "rules": [
                [conditions.add(rule.condition), rule.name, rule.message, rule.text, _place(rule)]
                for rule in model.rules
            ],
            "conditional": [
                [
                    [conditions.add(t.condition), t.amount, t.label, *_owner(t)]
                    for t in cost.conditional
                ]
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
            "attributes": [
                [at, v.attributes] for at, v in enumerate(model.variables) if v.attributes
            ],
            "wording": model.wording,
            "test_sheets": model.test_sheets,
            **pack_sales(model.sales, pack_expressions, is_outline=False),
            "orders": [cost.order for cost in model.costs],
            "in_rules": [cost.is_in_rules for cost in model.costs],
            "internal_rules": [at for at, rule in enumerate(model.rules) if rule.is_internal],
        }
    )


def pack_outline(model: Model) -> bytes:
    """All that a diagram's queries need: no rules and no conditional costs."""
    return _compress(_outline_fields(model))


def unpack_model(data: bytes) -> Model:
    return _decode(data, _read_model)


def unpack_outline(data: bytes) -> Model:
    return _decode(data, _read_outline)


def pack_expressions(expressions: Sequence[Expr]) -> list[Any]:
    """As plain data."""
    writer = _ConditionWriter()
    return [list(map(writer.add, expressions)), writer.records]


def unpack_expressions(data: Sequence[Any], variables: Sequence[Variable]) -> list[Expr]:
    """Unsound data raises `ValueError`, `TypeError` or `LookupError`."""
    roots, records = data
    parts = list(_read_conditions(records, _sizes(variables)))
    _require(_all_are(Expr, *parts))
    return [cast(Expr, parts[root]) for root in roots]


def _compress(fields: dict[str, Any]) -> bytes:
    return zlib.compress(msgpack.packb({"version": FORMAT_VERSION, **fields}), 1)


def _decode(data: bytes, read: Callable[[dict[str, Any]], Model]) -> Model:
    try:
        stream = zlib.decompressobj()
        packed = stream.decompress(data, MAX_UNPACKED_BYTES)
        if stream.unconsumed_tail:
            raise LimitError(f"the stored model unpacks to over {MAX_UNPACKED_BYTES >> 20} MiB")
        _require(stream.eof)
        fields = msgpack.unpackb(packed, use_list=False)
        if fields["version"] > FORMAT_VERSION:
            raise InputError("the model was stored by a newer Pickwise; upgrade to open it")
        return read(fields)
    except (zlib.error, ValueError, TypeError, LookupError) as error:
        raise InputError("the stored model is damaged; compile it again from its source") from error


def _require(is_sound: bool) -> None:
    if not is_sound:
        raise ValueError("inconsistent fields")


def _all_are(kind: type, *items: object) -> bool:
    return all(type(item) is kind for item in items)


def _place(item: Rule | Variable | FormulaCost) -> list[str | int] | None:
    place = item.location
    return [place.file, place.line, place.column] if place else None


def _owner(term: ConditionalCost | FormulaCost) -> list[str]:
    return [term.instance] if term.instance else []


def _read_place(fields: Sequence[Any] | None) -> Location | None:
    if fields is None:
        return None
    _require(tuple(map(type, fields)) == (str, int, int))
    return Location(*fields)


def _display_fields(display: Display) -> list[str]:
    return [display.label, display.description, display.image]


def _outline_fields(model: Model) -> dict[str, Any]:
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


class _ConditionWriter:
    def __init__(self) -> None:
        self.records: list[list[Any]] = []
        self._indices: dict[Condition, int] = {}

    def add(self, condition: Condition) -> int:
        for part in walk(condition) if isinstance(condition, Expr) else (condition,):
            if part not in self._indices:
                self._indices[part] = len(self.records)
                self.records.append(self._record(part))
        return self._indices[condition]

    def _record(self, part: Condition) -> list[Any]:
        if isinstance(part, Table):
            cells = part.rows.astype("<i4").tobytes()
            return ["table", part.scope, len(part.rows), cells, part.allowed]
        if part.op is Op.NUMBER:
            return [int(part.op), str(part.number)]  # msgpack stops at 64 bits
        if part.table:
            table = [list(map(str, numbers)) for numbers in astuple(part.table)]
            return [int(part.op), self._indices[part.args[0]], *table]
        if part.op in (Op.VALUE, Op.IS, Op.TOTAL):
            return [int(part.op), part.number, *sorted(part.positions)]
        return [int(part.op), *(self._indices[operand] for operand in part.args)]


def _read_display(fields: Sequence[str]) -> Display:
    _require(_all_are(str, *fields))
    return Display(*fields)


def _read_variable(fields: Sequence[Any], optional: bool) -> Variable:
    name, kind, section, parent, group, default, hidden, values, display_fields = fields
    display, *value_displays = map(_read_display, display_fields)
    _require(_all_are(str, name, section, parent, group, *values))
    _require(type(values) is tuple and len(set(values)) == len(values) > 0)
    _require(kind in ("integer", "enumeration") or (kind, values) == ("boolean", BOOLEAN))
    _require(not optional or (len(values) > 1 and values[-1] == NONE))
    _require(len(value_displays) in (0, len(values)))
    _require(default is None or (type(default) is int and 0 <= default < len(values)))
    traits = display, (*value_displays,), section, default, hidden, parent, group
    variable = Variable(name, values, kind, *traits, optional=optional)
    _require(kind != "integer" or len(set(variable.numbers)) == len(values))
    return variable


def _other_names(variable: Variable, pairs: Sequence[Any]) -> tuple[tuple[str, int], ...]:
    for name, position in pairs:
        _require(type(name) is str and type(position) is int)
        _require(0 <= position < len(variable.values))
    return tuple(pairs)


def _with_aliases(variable: Variable, aliases: Sequence[Any]) -> Variable:
    return replace(variable, aliases=_other_names(variable, aliases)) if aliases else variable


def _as_renamed(variable: Variable, names: Sequence[str], values: Sequence[Any]) -> Variable:
    _require(_all_are(str, *names))
    return replace(variable, former_names=(*names,), former_values=_other_names(variable, values))


def _as_measure(variable: Variable, unit: str, decimals: int) -> Variable:
    _require(type(unit) is str and type(decimals) is int and 0 <= decimals <= 100)
    measure = replace(variable, unit=unit, decimals=decimals)
    if decimals:
        _require(measure.answers == tuple(numeral(x, decimals) for x in sorted(measure.scaled)))
    return measure


def _read_quantity(fields: Sequence[Any], variables: Sequence[Variable]) -> Quantity:
    name, packed, decimals, unit, section, display = fields
    _require(_all_are(str, name, unit, section) and type(decimals) is int and 0 <= decimals <= 100)
    (amount,) = unpack_expressions(packed, variables)
    _require(not totals_in(amount))
    return Quantity(name, amount, decimals, unit, _read_display(display), section)


def _read_cost(fields: Sequence[Any], sizes: dict[int, int]) -> Cost:
    name, unit, label, decimals, base, terms = fields
    _require(_all_are(str, name, unit, label) and _all_are(int, decimals, base))
    _require(0 <= decimals <= 100)
    for variable, amounts, *labels in terms:
        _require(_all_are(str, *labels))
        _require(_all_are(int, variable, *amounts) and len(amounts) == sizes[variable])
    return Cost(name, decimals, base, tuple(ValueCost(*term) for term in terms), (), unit, label)


def _sizes(variables: Sequence[Variable]) -> dict[int, int]:
    """A dict rather than a list, so that a negative index is an error."""
    return {index: len(variable.values) for index, variable in enumerate(variables)}


def _read_outline(fields: dict[str, Any]) -> Model:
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
    sizes = _sizes(variables)
    costs = tuple(
        replace(_read_cost(cost, sizes), is_internal=index in fields.get("internal", ()))
        for index, cost in enumerate(fields["costs"])
    )
    model = Model(tuple(variables), (), costs, _read_display(fields["display"]), quantities)
    _require(len(model.indices) == len(variables))
    return replace(
        model,
        components=unpack_components(fields.get("components", ()), variables),
        lists=tuple(unpack_list(entry, variables) for entry in fields.get("lists", ())),
        defaults=_read_defaults(fields.get("defaults", ()), variables),
        sales=_read_sales(fields, variables),
    )


def _read_sales(fields: dict[str, Any], variables: Sequence[Variable]) -> Sales:
    sizes = _sizes(variables)

    def expression(packed: Any) -> Expr:
        (root,), records = packed
        parts = list(_read_conditions(records, sizes))
        _require(_all_are(Expr, *parts) and not totals_in(cast(Expr, parts[root])))
        return cast(Expr, parts[root])

    return unpack_sales(fields, variables, expression)


def _read_defaults(
    entries: Sequence[Any], variables: Sequence[Variable]
) -> tuple[ConditionalDefault, ...]:
    sizes, defaults = _sizes(variables), []
    for variable, (roots, records) in entries:
        parts = list(_read_conditions(records, sizes))
        _require(type(variable) is int and variable in sizes and _all_are(Expr, *parts))
        condition, position = (cast(Expr, parts[root]) for root in roots)
        _require(not totals_in(condition) and not totals_in(position))
        defaults.append(ConditionalDefault(variable, condition, position))
    return tuple(defaults)


def _read_table(fields: Sequence[Any], sizes: dict[int, int]) -> Table:
    scope, row_count, cells, allowed = fields
    _require(_all_are(int, *scope) and len(set(scope)) == len(scope))
    rows = np.frombuffer(cells, "<i4").reshape(row_count, len(scope)).astype(np.int32)
    _require(bool(((rows >= ANY) & (rows < [sizes[variable] for variable in scope])).all()))
    return Table(scope, rows, bool(allowed))


def _read_lookup(limits: Sequence[str], results: Sequence[str]) -> Lookup:
    table = Lookup(tuple(map(int, limits)), tuple(map(int, results)))
    _require(len(results) == len(limits) + 1 and list(table.limits) == sorted(set(table.limits)))
    return table


def _read_conditions(records: Sequence[Any], sizes: dict[int, int]) -> Iterator[Condition]:
    parts: dict[int, Expr] = {}
    for index, (kind, *fields) in enumerate(records):
        if kind == "table":
            yield _read_table(fields, sizes)
            continue
        op = Op(kind)
        if op in (Op.NUMBER, Op.TOTAL):
            parts[index] = Expr(op, number=int(fields[0]))
        elif op is Op.LOOKUP:
            parts[index] = Expr(op, (parts[fields[0]],), table=_read_lookup(*fields[1:]))
        elif op in (Op.VALUE, Op.IS):
            size = sizes[fields[0]]
            _require(_all_are(int, *fields) and all(0 <= p < size for p in fields[1:]))
            parts[index] = Expr(op, number=fields[0], positions=frozenset(fields[1:]))
        else:
            _require(_OPERAND_COUNTS.get(op, len(fields)) == len(fields))
            _require(bool(fields) or op not in (Op.MIN, Op.MAX))
            parts[index] = Expr(op, tuple(parts[operand] for operand in fields))
        yield parts[index]


def _read_formula(
    amount: Condition, label: str, text: str, place: Any, instance: str = ""
) -> FormulaCost:
    _require(isinstance(amount, Expr) and _all_are(str, label, text, instance))
    return FormulaCost(cast(Expr, amount), label, text, _read_place(place), instance)


def _read_model(fields: dict[str, Any]) -> Model:
    outline = _read_outline(fields)
    conditions = list(_read_conditions(fields["conditions"], _sizes(outline.variables)))
    rules = []
    for condition, name, message, text, place in fields["rules"]:
        _require(_all_are(str, name, message, text))
        rules.append(Rule(conditions[condition], name, message, text, _read_place(place)))
    costs = []
    for cost, terms in zip(outline.costs, fields["conditional"], strict=True):
        _require(all(type(amount) is int and _all_are(str, *texts) for _, amount, *texts in terms))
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
        _require(_all_are(int, *order) and sorted(order) in ([], list(range(count))))
        is_in_rules = bool(fields["in_rules"][index]) if "in_rules" in fields else has_sums
        costs[index] = replace(cost, order=order, is_in_rules=is_in_rules)
    if any(record[0] == Op.TOTAL for record in fields["conditions"]):
        _require(totals_are_sound(costs, rules))
    placed = zip(outline.variables, map(_read_place, fields["places"]), strict=True)
    variables = [replace(variable, location=place) for variable, place in placed]
    for index, attributes in fields.get("attributes", ()):
        for name, numerals in attributes:
            _require(
                _all_are(str, name, *numerals) and len(numerals) == len(variables[index].values)
            )
        variables[index] = replace(variables[index], attributes=attributes)
    wording = wording_from(fields["wording"]) if fields.get("wording") else None
    _require(not wording or len(wording.costs) == len(costs))
    _require(_all_are(str, *(sheets := tuple(fields.get("test_sheets", ())))))
    model = replace(outline, variables=tuple(variables), wording=wording, test_sheets=sheets)
    return replace(model, rules=tuple(rules), costs=tuple(costs))
