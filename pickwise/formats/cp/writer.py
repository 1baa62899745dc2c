"""Writes a model as CP, with everything that it holds."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from pickwise.formats.cp.scanner import string
from pickwise.formats.cp.syntax import Speller, integer_range, spelled, spelled_values
from pickwise.formats.draft.ledger import amounts_by_variable
from pickwise.model import ANY, Condition, Cost, Display, Model, Rule, Table, Variable

_LINE_LENGTH = 96  # with its indentation, a line stays within 100 columns


def write_cp(model: Model) -> str:
    return "\n".join(_Writer(model).lines()) + "\n"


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


class _Writer:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._speller = Speller(model.variables)
        self._values: list[Sequence[str]] = list(map(spelled_values, model.variables))

    def lines(self) -> Iterator[str]:
        if display := _display(self._model.display):
            yield f"product{display};\n"
        yield "variable"
        section = ""
        for variable, values in zip(self._model.variables, self._values, strict=True):
            if variable.section != section:
                yield f"  section {string(section := variable.section)};"
            yield f"  {self._type(variable, values)} {self._declaration(variable, values)};"
        yield "\nrule"
        yield from map(self._rule, self._model.rules)
        for cost in self._model.costs:
            yield from self._cost(cost)

    def _type(self, variable: Variable, values: Sequence[str]) -> str:
        if variable.kind == "boolean":
            return "bool"
        if bounds := integer_range(variable):
            return f"[{bounds[0]}..{bounds[1]}]"
        displays = variable.value_displays or [Display()] * len(values)
        return _braced(value + _display(d) for value, d in zip(values, displays, strict=True))

    def _declaration(self, variable: Variable, values: Sequence[str]) -> str:
        words = [spelled(variable.name) + _display(variable.display)]
        if variable.default is not None:
            words += "default", values[variable.default]
        if variable.hidden:
            words.append("hidden")
        if variable.parent:
            words += "parent", spelled(variable.parent)
        if variable.group:
            words += "group", spelled(variable.group)
        return " ".join(words)

    def _rule(self, rule: Rule) -> str:
        title = [spelled(rule.name)] if rule.name else []
        if rule.message or (title and title[0] != rule.name):  # a lone string is the message
            title.append(string(rule.message))
        return f"  {' '.join(title)}{': ' if title else ''}{self._condition(rule.condition)};"

    def _condition(self, condition: Condition) -> str:
        if not isinstance(condition, Table):
            return str(self._speller.syntax(condition))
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

    def _cost(self, cost: Cost) -> Iterator[str]:
        def amount(scaled: int) -> str:
            return f"{Decimal(scaled).scaleb(-cost.decimals):f}"

        unit = f" unit {string(cost.unit)}" if cost.unit else ""
        yield f"\ncost {spelled(cost.name)}{_display(Display(cost.label))}{unit};"
        if cost.base:
            yield f"  base {amount(cost.base)};"
        for index, amounts in amounts_by_variable(cost).items():
            entries = (f"{self._values[index][at]}: {amount(n)}" for at, n in amounts.items())
            yield f"  {spelled(self._model.variables[index].name)} {_braced(entries)};"
        for term in cost.conditional:
            label = f"{string(term.label)}: " if term.label else ""
            yield f"  {label}{amount(term.amount)} when {self._condition(term.condition)};"
