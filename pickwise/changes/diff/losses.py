"""Finds products of one version that the other refuses, each with the rule that does."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pickwise.changes import phrases
from pickwise.changes.diff.difference import Example
from pickwise.changes.diff.versions import ComparedModel, Mask
from pickwise.logic.conflicts import minimal_conflict
from pickwise.model import ANY, Condition, Model, Rule, Table, Variable
from pickwise.model import expressions as ex
from pickwise.model.calculating.partial import is_broken_by
from pickwise.model.rules import scope_of
from pickwise.model.total import as_expression
from pickwise.runtime.deadline import Deadline
from pickwise.search.numbers.choice import has_wide_numbers
from pickwise.search.options import SearchOptions
from pickwise.search.reasons.reasons import Reasons
from pickwise.search.solver.service import Service
from pickwise.session.naming import is_wide

REASON_SECONDS = 10.0  # for one value's rules, which only add to an answer


@dataclass(frozen=True, slots=True)
class Loss:
    """A product, and the variables whose values break the rule. Without one, they do not exist."""

    product: Sequence[int]
    culprits: Sequence[int]
    rule: Rule | None


class Losses:
    """Searches what `source` has and `target` lacks. A search may raise `LimitError`.

    Each *suspect*, a condition that only the target has, gets a switch that demands its breach.
    """

    def __init__(self, source: ComparedModel, target: ComparedModel, is_gain: bool) -> None:
        self._source = source
        self._target = target
        self._is_gain = is_gain
        self._variables = source.joint.variables
        self._offsets = source.joint.offsets
        self._suspects = [c for c in target.rules if c not in source.conditions]
        self._deadline = Deadline(0)  # of the search under way

    @cached_property
    def _solver(self) -> Service:
        """Its last variable is on if the search is for a breach."""
        first, count = len(self._variables), len(self._suspects)
        switches = [Variable(f" {number}") for number in range(count + 1)]
        breaches = [_breach(c, switch) for switch, c in enumerate(self._suspects, first)]
        some = ex.any_of(ex.literal(first + at, at < count) for at in range(count + 1))
        rules = map(Rule, (*self._source.conditions, *breaches, some))
        model = Model((*self._variables, *switches), tuple(rules))
        kind = "number products" if has_wide_numbers(model) else "products"
        return Service(model, SearchOptions(isolated=False), kind)

    def examples(self, deadline: Deadline, patience: float) -> Iterator[Example]:
        """One for each rule, then for each missing value, then more. None, if nothing is lost.

        After the first, the others have only so many seconds of `patience`.
        """
        self._deadline = deadline
        for loss in self._losses():
            self._deadline = self._deadline.within(patience)
            yield self._example(loss)

    def _losses(self) -> Iterator[Loss]:
        shared, first_round = self._source.allowed & self._target.allowed, []
        for loss in self._one_for_each_rule(shared):
            first_round.append(loss)
            yield loss
        for variable in self._target.domains:
            allowed, own = self._source.allowed.copy(), self._span(variable)
            allowed[own] &= ~self._target.allowed[own]
            if allowed[own].any() and (found := self._solve(allowed, None)):
                yield Loss(found[0], [variable], None)
        while first_round:
            # Neighbouring numbers would be no news.
            loss = first_round.pop(0)
            if listed := [v for v in loss.culprits if not is_wide(self._variables[v])]:
                shared[self._offsets[listed[-1]] + loss.product[listed[-1]]] = False
                if other := next(self._one_for_each_rule(shared), None):
                    first_round.append(other)
                    yield other

    @cached_property
    def _reasons(self) -> Reasons:
        rules = tuple(map(Rule, self._target.conditions))
        return Reasons(Model(self._variables, rules), isolated=False, time_limit=REASON_SECONDS)

    def rules_against(self, variable: int, positions: Iterable[int]) -> list[Rule]:
        """Of the rules that leave the target without these values, those that the source lacks."""
        allowed, own = np.ones(self._offsets[-1], np.bool_), self._span(variable)
        allowed[own] = np.isin(np.arange(own.stop - own.start), list(positions))
        needed = {rule.condition for rule in self._reasons.rules_against(allowed, ())[0]}
        return [*dict.fromkeys(self._target.rules[c] for c in self._suspects if c in needed)]

    def _span(self, variable: int) -> slice:
        return slice(self._offsets[variable], self._offsets[variable + 1])

    def _one_for_each_rule(self, allowed: Mask) -> Iterator[Loss]:
        rules = [self._target.rules[suspect] for suspect in self._suspects]
        is_open = np.ones(len(rules), np.bool_)
        while is_open.any() and (found := self._solve(allowed, is_open)):
            product, broken = found
            yield Loss(product, self._culprits(self._suspects[broken], product), rules[broken])
            is_open &= [rule is not rules[broken] for rule in rules]

    def _solve(self, allowed: Mask, suspects: Mask | None) -> tuple[list[int], int] | None:
        """A product of the source and, if any `suspects` are given, one that it breaks."""
        switches = np.ones((len(self._suspects) + 1, 2), np.bool_)
        switches[:-1, 1] = False if suspects is None else suspects
        switches[-1] = suspects is None, suspects is not None
        if not np.logical_or.reduceat(allowed, self._offsets[:-1]).all():
            return None
        mask = np.append(allowed, switches)
        weights = np.zeros(len(mask), np.int64)
        found = self._solver.call("lightest", self._deadline, mask, weights, math.inf)
        if found is None:
            return None
        values, are_on = found[0][: len(allowed)], found[0][len(allowed) + 1 :: 2]
        return (np.flatnonzero(values) - self._offsets[:-1]).tolist(), int(are_on.argmax())

    def _culprits(self, condition: Condition, product: Sequence[int]) -> list[int]:
        def breaks(some: Sequence[int]) -> bool:
            return is_broken_by(condition, self._variables, {v: product[v] for v in some})

        return minimal_conflict(sorted(scope_of(condition)), breaks)

    def _example(self, loss: Loss) -> Example:
        variables, rules = self._variables, (loss.rule,) if loss.rule else ()
        subject = phrases.combination(variables, loss.product, loss.culprits) or "a product"
        reason = phrases.because(rules, self._is_gain)
        if not rules:
            what = "value" if self._target.own_variables[loss.culprits[0]] else "variable"
            reason = f" (a new {what})" if self._is_gain else f" (the {what} is gone)"
        return Example(
            "gained" if self._is_gain else "lost",
            f"{subject} is {'now' if self._is_gain else 'no longer'} possible{reason}",
            phrases.by_name(variables, loss.product, loss.culprits),
            phrases.by_name(variables, loss.product),
            rules,
        )


def _breach(condition: Condition, switch: int) -> Condition:
    """Holds unless the switch is on and the condition holds."""
    if not isinstance(condition, Table):
        return ex.any_of((ex.literal(switch, False), ex.negation(as_expression(condition))))
    rows = np.column_stack((condition.rows, np.ones(len(condition.rows), np.int32)))
    if not condition.allowed:
        rows = np.vstack((rows, np.array([*[ANY] * len(condition.scope), 0], np.int32)))
    return Table((*condition.scope, switch), rows, not condition.allowed)
