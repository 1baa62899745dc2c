"""Cuts a model into parts that share no variable, so that their sizes add and never multiply."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from pickwise.diagram.diagram import Diagram
from pickwise.model import (
    Condition,
    ConditionalCost,
    Cost,
    FormulaCost,
    Model,
    Rule,
)
from pickwise.model.rules import conjuncts, renumber, renumber_expression, scope_of

# A leaf of the final diagram: the number of a user's value, or an amount for each cost.
Leaf = int | tuple[int, ...]
# What choosing an inner value stands for. Passes that merge or add variables rewrite these.
Meaning = tuple[Leaf, ...]


@dataclass(frozen=True, eq=False)
class Part:
    """A model of its own, with a meaning for each of its values."""

    model: Model
    meanings: Sequence[Meaning]

    @cached_property
    def sizes(self) -> list[int]:
        return [len(variable.values) for variable in self.model.variables]

    @property
    def conditions(self) -> list[Condition]:
        """The conditions of the rules, then those of the conditional costs."""
        terms = [term.condition for cost in self.model.costs for term in cost.conditional]
        return [rule.condition for rule in self.model.rules] + terms

    @cached_property
    def rule_scopes(self) -> list[tuple[int, ...]]:
        return [scope_of(rule.condition) for rule in self.model.rules]

    @cached_property
    def cost_scopes(self) -> list[tuple[int, ...]]:
        return [scope_of(term.condition) for c in self.model.costs for term in c.conditional]


@dataclass(frozen=True, eq=False)
class CompiledPart:
    """A compiled part, with a meaning for each value leaf of its diagram."""

    diagram: Diagram
    meanings: Sequence[Meaning]


def bits_for(size: int) -> int:
    """How many bits tell so many values apart."""
    return (size - 1).bit_length()


def whole(model: Model) -> Part:
    """The model as one part, with each conjunct of a rule as a rule of its own."""
    rules = tuple(_bare(rule, c) for rule in model.rules for c in conjuncts(rule.condition))
    costs = tuple(
        Cost(cost.name, conditional=cost.conditional, formulas=cost.formulas)
        for cost in model.costs
    )
    return Part(Model(model.variables, rules, costs), [(v,) for v in range(model.offsets[-1])])


def _bare(rule: Rule, condition: Condition) -> Rule:
    """Of a rule, the compiler keeps only what names it in a refusal."""
    return Rule(condition, text=rule.text, location=rule.location)


def connected_sets(variable_count: int, scopes: Iterable[Iterable[int]]) -> list[list[int]]:
    """The sets of variables that scopes tie together, each in ascending order."""
    homes = [[variable] for variable in range(variable_count)]
    for scope in scopes:
        home = None
        for variable in scope:
            other = homes[variable]
            if home is None:
                home = other
            elif other is not home:
                if len(other) > len(home):
                    home, other = other, home
                home += other
                for moved in other:
                    homes[moved] = home
    return sorted(sorted(home) for variable, home in enumerate(homes) if home[0] == variable)


def divide(part: Part, groups: Sequence[Sequence[int]]) -> list[Part]:
    """One part for each group of variables. No rule or cost may span two groups.

    Whatever mentions no variable goes to the first.
    """
    if len(groups) == 1:
        return [part]
    model = part.model
    home = {variable: at for at, group in enumerate(groups) for variable in group}
    renumbered = {variable: at for group in groups for at, variable in enumerate(group)}
    rules: list[list[Rule]] = [[] for _ in groups]
    for rule, scope in zip(model.rules, part.rule_scopes, strict=True):
        rules[home[scope[0]] if scope else 0].append(
            _bare(rule, renumber(rule.condition, renumbered))
        )

    costs: list[list[Cost]] = [[] for _ in groups]
    scopes = iter(part.cost_scopes)
    for cost in model.costs:
        terms: list[list[ConditionalCost]] = [[] for _ in groups]
        for term, scope in zip(cost.conditional, scopes, strict=False):
            moved = replace(term, condition=renumber(term.condition, renumbered))
            terms[home[scope[0]] if scope else 0].append(moved)
        formulas: list[list[FormulaCost]] = [[] for _ in groups]
        for formula in cost.formulas:
            at = next((home[variable] for variable in scope_of(formula.amount)), 0)
            formulas[at].append(
                replace(formula, amount=renumber_expression(formula.amount, renumbered))
            )
        for shares, share, amounts in zip(costs, terms, formulas, strict=True):
            shares.append(Cost(cost.name, conditional=tuple(share), formulas=tuple(amounts)))

    offsets = model.offsets.tolist()
    return [
        Part(
            Model(tuple(model.variables[v] for v in group), tuple(rules[at]), tuple(costs[at])),
            [meaning for v in group for meaning in part.meanings[offsets[v] : offsets[v + 1]]],
        )
        for at, group in enumerate(groups)
    ]
