"""Writes a model as CP, with everything that it holds."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from textwrap import indent

from pickwise.formats.cp.sales import WordedSales
from pickwise.formats.cp.scanner import string
from pickwise.formats.cp.statements import StatedCost, Statements, blueprints_of
from pickwise.formats.cp.syntax import as_statement, spelled, spelled_values, stepped_range
from pickwise.formats.draft.ledger import amounts_by_variable
from pickwise.formats.draft.ratio import places_of
from pickwise.model import ANY, Display, Model, Quantity, Rule, Table, Variable
from pickwise.model.components import Blueprint, Multiplicity
from pickwise.model.variables import numeral
from pickwise.model.wording import Grid

_MOST_LISTED_AMOUNTS = 8  # more of them, in proportion to their values, read better with `per`
_LINE_LENGTH = 96  # with its indentation, a line stays within 100 columns


def write_cp(model: Model) -> str:
    *types, product = blueprints_of(model)
    lines = [f"product{display};\n"] if (display := _display(model.display)) else []
    lines += [f"validate {string(name)};\n" for name in model.test_sheets]
    for blueprint in types:
        lines.append(f"component {spelled(blueprint.name)}{_display(blueprint.model.display)} {{")
        lines += [indent("\n".join(_Writer(blueprint, True).lines()), "  "), "}\n"]
    return "\n".join((*lines, *_Writer(product, bool(model.blueprints)).lines())) + "\n"


def _display(display: Display) -> str:
    traits = ("", display.label), (" description", display.description), (" image", display.image)
    return "".join(f"{keyword} {string(text)}" for keyword, text in traits if text)


def _braced(items: Iterable[str]) -> str:
    items = list(items)
    if sum(len(item) + 2 for item in items) < _LINE_LENGTH - 24:
        return f"{{ {', '.join(items)} }}"
    lines = [""]
    for item in items:
        if lines[-1] and len(lines[-1]) + len(item) > _LINE_LENGTH - 2:
            lines.append("")
        lines[-1] += f" {item},"
    return "{" + "".join(f"\n   {line}" for line in lines) + "\n  }"


def _cardinality(multiplicity: Multiplicity) -> str:
    ends = (
        f"[{multiplicity.least}]"
        if multiplicity.least == multiplicity.most
        else f"[{multiplicity.least}..{multiplicity.most}]"
    )
    return f" choose {ends}" if multiplicity.is_list else ends * (ends != "[1]")


def _unit(unit: str) -> str:
    return f" unit {string(unit)}" if unit else ""


def _formerly(names: Iterable[str]) -> str:
    return "".join(f" formerly {spelled(name)}" for name in names)


def _attributes(variable: Variable, position: int) -> str:
    given = ", ".join(f"{spelled(name)}: {each[position]}" for name, each in variable.attributes)
    return f" ({given})" if given else ""


def _grid(grid: Grid) -> Iterator[str]:
    yield f"\ngrid {string(grid.name)} {{\n  ({', '.join(grid.columns)}),"
    for heading, cells in zip(grid.rows, grid.cells, strict=True):
        yield f"  {heading}: ({', '.join(cell or '-' for cell in cells)}),"
    yield "};"


def _rate(variable: Variable, amounts: dict[int, int], decimals: int) -> str | None:
    """What each unit of a number adds, if its amounts are many and in proportion to it."""
    if not variable.is_numeric or len(amounts) <= _MOST_LISTED_AMOUNTS:
        return None
    position, amount = next(iter(amounts.items()))
    ratio = Fraction(amount, variable.scaled[position] or 1)
    if any(amounts.get(at, 0) != ratio * number for at, number in enumerate(variable.scaled)):
        return None
    rate = ratio * 10**variable.decimals / 10**decimals
    places = places_of(rate.denominator)
    return None if places is None else numeral(int(rate * 10**places), places)


class _Writer:
    def __init__(self, blueprint: Blueprint, is_unexpanded: bool) -> None:
        self._sales = WordedSales(blueprint.model, is_unexpanded)
        self._blueprint = blueprint
        self._model = model = blueprint.model
        self._statements = Statements(model)
        self._section = ""
        self._values: list[Sequence[str]] = [
            v.values if v.decimals else spelled_values(v) for v in model.variables
        ]

    def lines(self) -> Iterator[str]:
        yield "variable"
        for variable, values in zip(self._model.variables, self._values, strict=True):
            yield from self._entering(variable.section)
            multiplicity = self._blueprint.multiplicities.get(variable.name, Multiplicity())
            kind = (
                spelled(multiplicity.component)
                if multiplicity.component
                else self._type(variable, values)
            )
            yield f"  {kind} {self._declaration(variable, values, multiplicity)};"
        for text in self._model.sales.texts:
            yield from self._entering(text.section)
            traits = f"{_display(text.display)} length {text.length}{' required' * text.required}"
            when = f" when {self._sales.when(text.when)}" if text.when else ""
            yield f"  text {spelled(text.name)}{traits}{when};"
        for default in self._blueprint.defaults:
            when = f" when {default.condition}" if default.condition else ""
            yield f"  default {default.target} = {default.value}{when};"
        if definitions := self._statements.definitions:
            yield "\ndefine"
        for definition in definitions:
            yield from self._definition(*definition)
        if self._model.rules or not self._blueprint.name:
            yield "\nrule"
        yield from (self._rule(*stated) for stated in self._statements.rules)
        for cost in self._statements.costs:
            yield from self._cost(cost)
        yield from self._sales.lines()
        for grid in self._statements.grids:
            yield from _grid(grid)

    def _entering(self, section: str) -> Iterator[str]:
        if section != self._section:
            self._section = section
            yield f"  section {string(section)};"

    def _type(self, variable: Variable, values: Sequence[str]) -> str:
        if variable.kind == "boolean":
            return "bool"
        if not variable.former_values and (steps := stepped_range(variable)):
            low, high, step = steps
            return f"[{low}..{high}]" if step == "1" else f"[{low}..{high} step {step}]"
        displays = variable.value_displays or [Display()] * len(values)
        former = variable.former_names_of_values
        return _braced(
            value
            + _display(displays[at])
            + _attributes(variable, at)
            + _formerly(former.get(at, ()))
            for at, value in enumerate(values)
        )

    def _definition(self, name: str, formula: str, shown: Quantity | None) -> Iterator[str]:
        traits = ""
        if shown:
            yield from self._entering(shown.section)
            traits = f"{_display(shown.display)}{_unit(shown.unit)} decimals {shown.decimals}"
        yield f"  {spelled(name)}{traits} = {formula};"

    def _declaration(
        self, variable: Variable, values: Sequence[str], multiplicity: Multiplicity
    ) -> str:
        words = [
            spelled(variable.name)
            + _cardinality(multiplicity)
            + _display(variable.display)
            + _unit(variable.unit)
            + _formerly(variable.former_names)
        ]
        if variable.default is not None:
            words += "default", values[variable.default]
        if variable.hidden:
            words.append("hidden")
        if variable.parent:
            words += "parent", spelled(variable.parent)
        if variable.group:
            words += "group", spelled(variable.group)
        if multiplicity.when:
            words += "when", multiplicity.when
        return " ".join(words)

    def _rule(self, rule: Rule, condition: str | Table) -> str:
        title = [spelled(rule.name)] if rule.name else []
        if rule.message or (title and title[0] != rule.name):  # a lone string is the message
            title.append(string(rule.message))
        text = as_statement(condition) if isinstance(condition, str) else self._condition(condition)
        return f"  {' '.join(title)}{': ' if title else ''}{text};"

    def _condition(self, condition: str | Table) -> str:
        if isinstance(condition, str):
            return condition
        names = ", ".join(spelled(self._model.variables[index].name) for index in condition.scope)
        columns = [self._values[index] for index in condition.scope]
        rows = (
            ", ".join(
                "*" if at == ANY else values[at] for values, at in zip(columns, row, strict=True)
            )
            for row in condition.rows.tolist()
        )
        keyword = "allow" if condition.allowed else "forbid"
        return f"{keyword} ({names}) {_braced(f'({row})' for row in rows)}"

    def _cost(self, stated: StatedCost) -> Iterator[str]:
        cost = stated.listed

        def amount(scaled: int) -> str:
            return f"{Decimal(scaled).scaleb(-cost.decimals):f}"

        traits = _display(Display(cost.label)) + _unit(cost.unit)
        rounding = "" if stated.decimals is None else f" decimals {stated.decimals}"
        yield f"\ncost {spelled(cost.name)}{traits}{rounding}{' internal' * cost.is_internal};"
        if cost.base:
            yield f"  base {amount(cost.base)};"
        for index, amounts in amounts_by_variable(cost).items():
            variable = self._model.variables[index]
            if rate := _rate(variable, amounts, cost.decimals):
                yield f"  {rate} per {spelled(variable.name)};"
                continue
            entries = (f"{self._values[index][at]}: {amount(n)}" for at, n in amounts.items())
            yield f"  {spelled(variable.name)} {_braced(entries)};"
        for label, size, condition in stated.amounts:
            title = f"{string(label)}: " if label else ""
            when = f" when {self._condition(condition)}" if condition else ""
            yield f"  {title}{amount(size) if isinstance(size, int) else f'amount {size}'}{when};"
