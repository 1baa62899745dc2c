"""Each cost's new total less its old one, as a cost in which equal amounts have cancelled."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

from pickwise.changes.diff.matching import match_costs
from pickwise.changes.diff.versions import ComparedModel, Versions
from pickwise.model import Condition, ConditionalCost, Cost, Expr, FormulaCost, Op, ValueCost
from pickwise.model import expressions as ex
from pickwise.model.rules import scope_of
from pickwise.model.total import total_of, totals_in


@dataclass(frozen=True, slots=True)
class Delta:
    """The change of the cost at the indices `old` and `new`. Its formulas use no totals.

    The `pivots` are the variables of a rate on other totals, and of what changed in those.
    """

    cost: Cost
    old: int
    new: int
    pivots: frozenset[int] = frozenset()

    @property
    def is_constant(self) -> bool:
        return not (self.cost.per_value or self.cost.conditional or self.cost.formulas)


def deltas_of(versions: Versions) -> list[Delta]:
    """One for each cost that both versions have, in the new version's order."""
    old, new, variables = versions.old, versions.new, versions.joint.variables
    partners = {later: earlier for earlier, later in match_costs(old.model, new.model).items()}

    def written(cost: Cost) -> Expr:
        return versions.shapes.expression(total_of(cost, variables))

    @cache
    def moved(version: ComparedModel, index: int) -> Cost:
        return _moved(version.model.costs[index], version, lambda other: total(version, other))

    @cache
    def delta(index: int) -> Delta:
        cost = _subtracted(moved(new, index), moved(old, partners[index]))
        return Delta(cost, partners[index], index, frozenset(pivots(index)))

    def pivots(index: int) -> Iterator[int]:
        for formula in new.model.costs[index].formulas:
            if others := totals_in(formula.amount):
                yield from (new.home(variable)[0] for variable in scope_of(formula.amount))
            for inner in map(delta, others & partners.keys()):
                yield from (*inner.pivots, *(term.variable for term in inner.cost.per_value))
                for pack in inner.cost.conditional:
                    yield from scope_of(pack.condition)

    @cache
    def total(version: ComparedModel, index: int) -> Expr:
        """A new total is the old one plus its change, so that a solver sees what they share."""
        if version is old or index not in partners:
            return written(moved(version, index))
        if old.model.costs[partners[index]].decimals != new.model.costs[index].decimals:
            return written(moved(version, index))
        before, change = total(old, partners[index]), delta(index)
        if change.is_constant and not change.cost.base:
            return before
        return versions.shapes.part(Expr(Op.ADD, (before, written(change.cost))))

    return [delta(index) for index in sorted(partners)]


def _moved(cost: Cost, version: ComparedModel, total: Callable[[int], Expr]) -> Cost:
    """A version's cost over the joint variables."""
    per_value = []
    for term in cost.per_value:
        at, own_variable = version.home(term.variable)
        amounts = [0] * len(version.joint.variables[at].values)
        for position, amount in zip(own_variable.positions, term.amounts, strict=True):
            amounts[position] = amount
        per_value.append(ValueCost(at, tuple(amounts)))
    return replace(
        cost,
        per_value=tuple(per_value),
        conditional=tuple(
            replace(term, condition=version.condition(term.condition)) for term in cost.conditional
        ),
        formulas=tuple(
            replace(term, amount=version.expression(term.amount, total)) for term in cost.formulas
        ),
    )


def _subtracted(new: Cost, old: Cost) -> Cost:
    decimals = max(old.decimals, new.decimals)
    base = 0
    per_value: dict[int, Sequence[int]] = {}
    conditional: Counter[Condition] = Counter()
    formulas: Counter[Expr] = Counter()
    labels: dict[Condition, str] = {}
    for cost, sign in ((old, -1), (new, 1)):
        factor = sign * 10 ** (decimals - cost.decimals)
        base += factor * cost.base
        for term in cost.per_value:
            sums = per_value.get(term.variable, [0] * len(term.amounts))
            per_value[term.variable] = [
                so_far + factor * amount for so_far, amount in zip(sums, term.amounts, strict=True)
            ]
        for pack in cost.conditional:
            conditional[pack.condition] += factor * pack.amount
            labels[pack.condition] = pack.label
        for formula in cost.formulas:
            formulas[formula.amount] += factor
            labels[formula.amount] = formula.label or formula.text
    return Cost(
        new.name,
        decimals,
        base,
        tuple(ValueCost(at, tuple(sums)) for at, sums in per_value.items() if any(sums)),
        tuple(ConditionalCost(c, amount, labels[c]) for c, amount in conditional.items() if amount),
        new.unit or old.unit,
        formulas=tuple(
            FormulaCost(Expr(Op.MUL, (ex.number(factor), amount)), labels[amount])
            for amount, factor in formulas.items()
            if factor
        ),
    )
