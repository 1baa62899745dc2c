"""Copies each blueprint's rules, costs, definitions and defaults into all its instances."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal
from functools import cache, partial
from typing import TypeVar

import numpy as np

from pickwise.errors import Location, PickwiseError
from pickwise.formats.components.defaults import defaults_of
from pickwise.formats.components.formulas import FormulaCopy, Formulas
from pickwise.formats.components.layout import Layout, Node, Place, components_of
from pickwise.formats.components.presence import either
from pickwise.formats.components.sales import add_sales
from pickwise.formats.components.syntax import parse
from pickwise.formats.cp.grids import Grids
from pickwise.formats.cp.statements import StatedCost, Statements
from pickwise.formats.cp.syntax import worded_table
from pickwise.formats.cp.terms import Terms
from pickwise.formats.draft.dependencies import Number
from pickwise.formats.draft.draft import Draft
from pickwise.formats.draft.expressions import calculated, joined
from pickwise.formats.draft.formula_costs import StatedAmount
from pickwise.formats.draft.ledger import LateCondition, Ledger, Worded, source_of
from pickwise.formats.files.source import Files, located
from pickwise.formats.files.text import quoted
from pickwise.logic.tables import as_table
from pickwise.model import ANY, AnyOf, Condition, ConditionalDefault, Expr, Model, Op, Rule, Table
from pickwise.model import expressions as ex
from pickwise.model.components import Blueprint, within
from pickwise.model.total import as_expression

T = TypeVar("T")

_THIS = "{this}"  # in a rule's message, the instance


@contextmanager
def _reading(source: str, location: Location | None) -> Iterator[None]:
    """A mistake is reported with its formula, at the line of its statement."""
    try:
        yield
    except PickwiseError as error:
        if not (error.location and error.location.file):
            error.message, error.location = f"in {quoted(source)}: {error.message}", location
        raise


class Expansion:
    """Fills the flat `draft` from a draft with a structure. Costs may be added before `finish`."""

    def __init__(self, top: Draft, files: Files | None = None, main: str = "") -> None:
        self.draft = draft = Draft()
        draft.display, draft.keeps_wording = top.display, False
        draft.sales.languages, draft.test_sheets = top.sales.languages, top.test_sheets
        self._drafts = {**top.structure.types, "": top}
        for grid in (grid for each in self._drafts.values() for grid in each.grids.values()):
            draft.add_grid(grid)
        self._terms = Terms(draft, Grids(draft, files, main))
        self._parse = cache(parse)
        self.formulas = Formulas(draft, self._terms)
        self.layout = Layout(top, draft, self._applies)
        self._components = components_of(self.layout.root)
        self._owners = {v: each.path for each in within(self._components) for v in each.variables}
        self._models = {each: each.finish() for each in self._drafts.values()}
        self._statements = {each: Statements(model) for each, model in self._models.items()}
        self._defined: dict[tuple[Draft, str], str] = {}
        for node in self.layout.root.instances():
            assert node.blueprint
            self._add_definitions(node, node.blueprint)
            self._add_costs(node, node.blueprint)
            self._add_sales(node)
            for rule, source in self._statements[node.blueprint].rules:
                self._add_rule(node, rule, source)

    def _late(self, source: str, location: Location | None, meaning: Callable[[], T]) -> Worded[T]:
        def worked_out() -> T:
            self._terms.location = location
            with _reading(source, location):
                return meaning()

        return Worded(worked_out, lambda: source)

    def _condition(self, source: str, node: Node, keeps_totals: bool = False) -> Condition:
        condition = self.formulas.condition(self._parse(source), node)
        return self._terms.whole_condition(condition, keeps_totals)

    def _number(
        self, source: str, node: Node, location: Location | None, name: str = ""
    ) -> Worded[Number]:
        return self._late(
            source, location, lambda: self.formulas.number(self._parse(source), node, name)
        )

    def _applies(self, source: str, node: Node, location: Location | None) -> Expr:
        with _reading(source, location):
            return as_expression(self._condition(source, node))

    def _add_definitions(self, node: Node, blueprint: Draft) -> None:
        for stated in blueprint.dependencies.definitions.values():
            name, display = node.named(stated.name), stated.display
            if node.parent and stated.is_shown:
                display = replace(display, label=node.titled(display.label or stated.name))
            formula = self._number(source_of(stated.formula), node, stated.location, name)
            self.draft.define(replace(stated, name=name, formula=formula, display=display))
            self._defined.setdefault((blueprint, stated.name), name)

    def _add_sales(self, node: Node) -> None:
        add_sales(
            node,
            self.draft,
            lambda source, place: self._number(source, node, place),
            lambda source, place: self._late(source, place, partial(self._condition, source, node)),
        )

    def _add_rule(self, node: Node, rule: Rule, source: str | Table) -> None:
        if isinstance(source, Table):
            if table := self._table(node, source):
                return self._state(table, rule, [node])
            source = self._spelled(node, source)
        with _reading(source, rule.location):
            for copy in self.formulas.copies(self._parse(source), node):
                late = self._late(source, rule.location, partial(self._requirement, copy))
                self._state(late, rule, _subjects(copy))

    def _requirement(self, copy: FormulaCopy) -> Condition:
        condition = self._terms.whole_condition(self.formulas.requirement(copy))
        if isinstance(condition, Table) or condition.op is not Op.OR:
            return condition
        # A table's rows, with a row of its own for each absence.
        rows = (ex.all_of([x]) if x.op is Op.IS else x for x in condition.args)
        has_rows = sum(x.op is Op.AND for x in condition.args) > len(condition.args) // 2
        return (has_rows and as_table(ex.any_of(rows))) or condition

    def _state(self, condition: LateCondition, rule: Rule, subjects: list[Node]) -> None:
        """A rule of an instance says which: in place of `{this}`, or else before its message."""
        who, message = " and ".join(node.title for node in subjects if node.parent), rule.message
        if who:
            said = message or rule.name or rule.text
            message = said.replace(_THIS, who) if _THIS in message else f"{who}: {said}"
        self.draft.add_rule(condition, rule.text, rule.location, rule.name, message)

    @staticmethod
    def _spelled(node: Node, table: Table) -> str:
        assert node.blueprint
        return worded_table(table, node.blueprint.variables).source()

    def _table(self, node: Node, table: Table) -> Table | None:
        """The table over an instance's own variables, if it can stay one."""
        assert node.blueprint
        places = [node.places[node.blueprint.variables[index].name] for index in table.scope]
        if not places or not all(place.is_question for place in places):
            return None
        scope = tuple(place.nodes[0].variable or 0 for place in places)
        variables = [self.draft.variables[index] for index in scope]
        absences = np.full((len(scope), len(scope)), ANY, np.int32)
        np.fill_diagonal(absences, [len(variable.answers) for variable in variables])
        absences = absences[[variable.optional for variable in variables]]
        if len(absences) and not table.allowed:
            return None
        return Table(scope, np.concatenate((table.rows, absences)), table.allowed)

    def _add_costs(self, node: Node, blueprint: Draft) -> None:
        costs = zip(blueprint.costs.values(), self._statements[blueprint].costs, strict=True)
        for stated, cost in costs:
            with located(stated.location):
                ledger = self.draft.cost(stated.name, stated.location)
                ledger.label, ledger.owners = ledger.label or stated.label, self._owners
                ledger.is_internal |= stated.is_internal
                ledger.adopt_unit(stated.unit)
                if stated.decimals is not None:
                    ledger.round_to(stated.decimals)
            self._add_listed(node, ledger, cost)
            for (label, amount, when), location in zip(
                cost.amounts, stated.locations(), strict=True
            ):
                source = self._spelled(node, when) if isinstance(when, Table) else when
                meaning = partial(self._condition, source, node, isinstance(amount, str))
                condition, label = (
                    self._late(source, location, meaning),
                    label and node.titled(label),
                )
                if isinstance(amount, int):
                    fixed = Decimal(amount).scaleb(-cost.listed.decimals)
                    ledger.add_when(condition, fixed, label, node.path)
                else:
                    parts = self._number(amount, node, location), condition if source else None
                    StatedAmount(self.draft, ledger, *parts, label, location, node.path).add()

    def _add_listed(self, node: Node, ledger: Ledger, stated: StatedCost) -> None:
        """The base, and the amounts per value."""
        assert node.blueprint
        cost, presence = stated.listed, node.presence
        base = Decimal(cost.base).scaleb(-cost.decimals)
        if node.parent:
            is_there = presence.holds if presence else ex.number(1)
            if base and is_there.op is Op.IS and ledger.owns(node.path, is_there.number):
                ledger.add_line(is_there, base, node.title)
            else:
                ledger.add_when(is_there, base, node.title, node.path)
        else:
            ledger.base += base
        for term in cost.per_value:
            place = node.places[node.blueprint.variables[term.variable].name]
            for position, scaled in enumerate(term.amounts):
                if scaled:
                    self._add_amount(
                        node, place, position, ledger, Decimal(scaled).scaleb(-cost.decimals)
                    )

    def _add_amount(
        self, node: Node, place: Place, position: int, ledger: Ledger, amount: Decimal
    ) -> None:
        if place.multiplicity.is_list:
            ledger.add(place.nodes[position].variable or 0, 1, amount)
        elif not place.multiplicity.component:
            for each in place.nodes:
                ledger.add(each.variable or 0, position, amount)
        elif place.count is not None:
            ledger.add(place.count, position, amount)
        else:
            is_there = place.presence.holds if place.presence else ex.number(1)
            ledger.add_when(is_there, amount, "", node.path)

    def _structural_rules(self) -> Iterator[Rule]:
        for presence in self.layout.presences:
            if presence.variables:
                yield Rule(presence.rule(), "", presence.message, "", presence.location)
            else:
                presence.cause()  # for its mistakes
        for place, entries in self.layout.lists:
            message = f"{entries.display.label}: choose {entries.least} to {entries.most}"
            yield Rule(self._within(place, entries), "", message, "", place.declared.location)

    def _within(self, place: Place, entries: AnyOf) -> Expr:
        formulas = self.draft.formulas
        chosen = calculated(Op.ADD, *map(formulas.literal, entries.variables))
        ends = [(">=", entries.least)] * (entries.least > 0)
        ends += [("<=", entries.most)] * (entries.most < len(entries.variables))
        fits = joined(Op.AND, (formulas.comparison(sign, chosen, ex.number(n)) for sign, n in ends))
        absences = [formulas.negation(place.presence.holds)] if place.presence else []
        return either(self.draft, (*absences, fits))

    def _defaults(self) -> list[ConditionalDefault]:
        """One that always applies becomes its variable's own, unless an earlier one has."""
        found: list[ConditionalDefault] = []
        settled: dict[int, int] = {}
        variables = self.draft.variables
        for node in self.layout.root.instances():
            for stated in node.blueprint.structure.defaults if node.blueprint else ():
                sources = [stated.target, stated.value, *filter(None, [stated.condition])]
                with _reading(f"default {stated.target} = {stated.value}", stated.location):
                    parts = list(map(self._parse, sources))
                    found += defaults_of(parts, node, self.formulas, self._terms)
        conditional = []
        for default in found:
            if default.scope:
                conditional.append(default)
            elif (position := default.position_for(variables, ())) is not None:
                settled.setdefault(default.variable, position)
        for index, position in settled.items():
            variables[index] = replace(variables[index], default=position)
        return conditional

    def finish(self) -> Model:
        structural, defaults = list(self._structural_rules()), self._defaults()
        model = self.draft.finish()
        rules = (*model.rules, *structural)
        return replace(
            model,
            rules=tuple(rule for rule in rules if not _is_true(rule.condition)),
            components=self._components,
            lists=tuple(entries for _, entries in self.layout.lists),
            defaults=tuple(defaults),
            blueprints=tuple(
                self._blueprint(*entry, model) for entry in _in_order_of_use(self._drafts).items()
            ),
        )

    def _blueprint(self, name: str, draft: Draft, flat: Model) -> Blueprint:
        """With what only the expansion could tell: the grids, and the decimals that are shown."""
        model, decimals = self._models[draft], {q.name: q.decimals for q in flat.quantities}
        shown = tuple(
            replace(q, decimals=decimals.get(self._defined.get((draft, q.name), ""), q.decimals))
            for q in model.quantities
        )
        assert model.wording
        grids = () if name else tuple(self.draft.grids.values())
        model = replace(model, quantities=shown, wording=model.wording._replace(grids=grids))
        return Blueprint(
            name, model, draft.structure.multiplicities, tuple(draft.structure.defaults)
        )


def _in_order_of_use(drafts: dict[str, Draft]) -> dict[str, Draft]:
    """The types that the product holds, each after those that it holds itself."""
    ordered: dict[str, Draft] = {}

    def add(name: str) -> None:
        for multiplicity in drafts[name].structure.multiplicities.values():
            if multiplicity.component and multiplicity.component not in ordered:
                add(multiplicity.component)
        ordered[name] = drafts[name]

    add("")
    return ordered


def _is_true(condition: Condition) -> bool:
    return isinstance(condition, Expr) and condition.op is Op.NUMBER and bool(condition.number)


def _subjects(copy: FormulaCopy) -> list[Node]:
    """The instances that the copy's indices stand for, or else the one that states the rule."""
    nodes = dict.fromkeys(copy.anchors)
    for resolved, _ in copy.targets.values():
        indexed = [at for at, turn in enumerate(resolved.turns, 1) if turn.key is not None]
        if indexed and (target := resolved.follow(copy.binding, indexed[-1])):
            nodes[target.node] = None
    return list(nodes) or [copy.here]
