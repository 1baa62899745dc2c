"""Finds the few values that make a row impossible, and the rules that say so."""

import time
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property, partial

import numpy as np

from pickwise.changes import phrases
from pickwise.changes.validate.judges import Judge, allowed_by
from pickwise.diagram.rows import Rows
from pickwise.errors import LimitError
from pickwise.logic.conflicts import minimal_conflict
from pickwise.model import ANY, Condition, Model, Rule
from pickwise.model.calculating.partial import is_broken_by
from pickwise.model.rules import conjuncts, scope_of
from pickwise.product import Product
from pickwise.search.reasons.reasons import Reasons

PATIENCE = 30.0  # seconds for all reasons together: a million rows may fail, each in its own way
REMEMBERED_CONFLICTS = 200  # an edit breaks many orders in few ways
PLAIN_REASON = "no product has all of these values"

Picks = dict[int, int]


class Blame:
    def __init__(self, product: Product, judge: Judge) -> None:
        self._product = product
        self._judge = judge
        self._known: deque[tuple[Picks, str]] = deque(maxlen=REMEMBERED_CONFLICTS)
        self._seconds = 0.0

    @property
    def _model(self) -> Model:
        return self._product.model

    @cached_property
    def _demands(self) -> list[tuple[Condition, set[int], Rule]]:
        parts = ((part, rule) for rule in self._model.rules for part in conjuncts(rule.condition))
        return [(part, set(scope_of(part)), rule) for part, rule in parts]

    @cached_property
    def _reasons(self) -> Reasons:
        return Reasons(self._model, isolated=False)

    def reasons(self, rows: Rows) -> list[str]:
        """One for each of these rows, none of which is possible."""
        reasons, left = np.full(len(rows), PLAIN_REASON, object), np.arange(len(rows))
        known = list(self._known)
        while len(left) and (known or self._seconds < PATIENCE):
            picks, reason = known.pop() if known else self._new_conflict(rows[left[0]])
            has_them = (rows[left[:, None], [*picks]] == list(picks.values())).all(axis=1)
            reasons[left[has_them]], left = reason, left[~has_them]
        return list(reasons)

    def _new_conflict(self, row: Rows) -> tuple[Picks, str]:
        started = time.monotonic()
        given = {variable: at for variable, at in enumerate(row.tolist()) if at != ANY}
        culprits, rules = self._plain_breach(given) or self._deduced_breach(row, given)
        subject = phrases.combination(self._model.variables, row.tolist(), culprits)
        reason = f"{subject or 'this'} is not possible{phrases.because(rules, is_former=False)}"
        self._known.append(({variable: given[variable] for variable in culprits}, reason))
        self._seconds += time.monotonic() - started
        return self._known[-1]

    def _plain_breach(self, given: Picks) -> tuple[list[int], Sequence[Rule]] | None:
        """One rule that the values break by themselves. A whole product always has one."""

        def breaks(condition: Condition, some: Sequence[int]) -> bool:
            return is_broken_by(condition, self._model.variables, {v: given[v] for v in some})

        for at, (condition, scope, rule) in enumerate(self._demands):
            if (own := sorted(scope & given.keys())) and breaks(condition, own):
                self._demands.insert(0, self._demands.pop(at))  # the next row may well break it too
                return minimal_conflict(own, partial(breaks, condition)), [rule]
        return None

    def _deduced_breach(self, row: Rows, given: Picks) -> tuple[list[int], Sequence[Rule]]:
        def only(some: Sequence[int]) -> Rows:
            part = np.full_like(row, ANY)
            part[list(some)] = row[list(some)]
            return part

        culprits = minimal_conflict(
            list(given), lambda some: not self._judge.are_possible(only(some)[None])[0]
        )
        with suppress(LimitError):
            allowed = allowed_by(self._model, only(culprits))
            return culprits, self._reasons.rules_against(allowed, ())[0]
        return culprits, ()
