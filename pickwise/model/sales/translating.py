"""A model with other words for all that a buyer reads. Names and values stay as they are."""

from collections.abc import Iterable
from dataclasses import replace

from pickwise.model.components import Component
from pickwise.model.costs import Cost
from pickwise.model.model import Model
from pickwise.model.sales.parts import Phrasebook
from pickwise.model.sales.phrases import BASE, NO, Phrases, Say
from pickwise.model.variables import NONE, Display, Variable, read_number


def speaker(model: Model, language: str) -> Say:
    """A phrase that the language lacks comes from the wider one, `de` for `de-CH`, or stays."""
    languages = model.sales.languages
    books: list[Phrasebook] = [
        languages[tag] for tag in (language, language.partition("-")[0]) if tag in languages
    ]

    def say(text: str, where: str) -> str:
        for book in books:
            if entry := book.get(text):
                return entry.get(where) or next(iter(entry.values()))
        return text

    return say


def translated(model: Model, language: str) -> Model:
    return _Rewording(model, speaker(model, language)).model() if language else model


def phrases_of(model: Model) -> dict[str, list[str]]:
    """Every phrase that can be translated, with the places where it stands."""
    found: dict[str, dict[str, None]] = {}

    def note(text: str, where: str) -> str:
        found.setdefault(text, {})[where] = None
        return text

    _Rewording(model, note).model()
    for cost in model.costs:
        if cost.base:
            note(BASE, cost.name)
        if any(t.amounts[0] and model.variables[t.variable].is_switch for t in cost.per_value):
            note(NO, cost.name)
    return {text: list(places) for text, places in found.items()}


class _Rewording:
    def __init__(self, model: Model, say: Say) -> None:
        self._model = model
        self._phrases = Phrases(model.components, say)

    def model(self) -> Model:
        model, sales, phrases = self._model, self._model.sales, self._phrases
        return replace(
            model,
            display=self._display(model.display, "product"),
            variables=tuple(map(self._variable, model.variables)),
            components=self._components(model.components),
            lists=tuple(replace(x, display=self._display(x.display, x.name)) for x in model.lists),
            quantities=tuple(
                replace(
                    each,
                    display=self._display(each.display, each.name, each.name),
                    section=phrases.label(each.section, "section"),
                )
                for each in model.quantities
            ),
            rules=tuple(
                replace(rule, message=phrases.message(rule.message, rule.name or "rule"))
                if rule.message
                else rule
                for rule in model.rules
            ),
            costs=tuple(map(self._cost, model.costs)),
            sales=replace(
                sales,
                materials=tuple(
                    replace(each, label=phrases.label(each.label, "material"))
                    for each in sales.materials
                ),
                texts=tuple(
                    replace(
                        each,
                        display=self._display(each.display, each.name, each.name),
                        section=phrases.label(each.section, "section"),
                    )
                    for each in sales.texts
                ),
            ),
        )

    def _label(self, label: str, where: str, name: str) -> str:
        """What has no label is shown by its name, so that is translated in its place."""
        said = self._phrases.label(label or name, where)
        return said if label or said != name else ""

    def _display(self, display: Display, where: str, name: str = "") -> Display:
        description = self._phrases.text(display.description, where)
        return Display(self._label(display.label, where, name), description, display.image)

    def _variable(self, variable: Variable) -> Variable:
        where = variable.name.rpartition(".")[2] if self._model.components else variable.name
        display = self._display(variable.display, where, variable.name)
        displays = variable.value_displays
        if displays or not (variable.is_numeric or variable.is_switch):
            pairs = zip(
                variable.values, displays or [Display()] * len(variable.values), strict=True
            )
            displays = tuple(
                self._display(shown, where, value if _is_word(variable, value) else "")
                for value, shown in pairs
            )
        return replace(
            variable,
            display=display,
            value_displays=displays if set(displays) - {Display()} else (),
            section=self._phrases.label(variable.section, "section"),
        )

    def _components(self, components: Iterable[Component]) -> tuple[Component, ...]:
        return tuple(
            replace(
                each,
                display=self._display(each.display, where := each.path.rpartition(".")[2]),
                section=self._phrases.label(each.section, "section"),
                instances=tuple(
                    replace(
                        instance,
                        label=self._phrases.label(instance.label, where),
                        components=self._components(instance.components),
                    )
                    for instance in each.instances
                ),
            )
            for each in components
        )

    def _cost(self, cost: Cost) -> Cost:
        label, name = self._phrases.label, cost.name
        return replace(
            cost,
            label=self._label(cost.label, name, name),
            per_value=tuple(replace(t, label=label(t.label, name)) for t in cost.per_value),
            conditional=tuple(replace(t, label=label(t.label, name)) for t in cost.conditional),
            formulas=tuple(replace(t, label=label(t.label, name)) for t in cost.formulas),
        )


def _is_word(variable: Variable, value: str) -> bool:
    return not variable.is_switch and value != NONE and read_number(value) is None
