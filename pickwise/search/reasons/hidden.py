"""Finds the hidden variables that the visible ones do not determine.

A buyer cannot set such a variable, so every question can be answered and the product, and perhaps
its price, still be open. The test is Padoa's: look for two products that agree on all visible
variables and differ on the hidden one.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from pickwise.logic.encode import encode
from pickwise.model import Model
from pickwise.runtime.deadline import Deadline
from pickwise.search.solver.rule_sets import RuleSolver
from pickwise.search.solver.solver import Solver, truth_of

if TYPE_CHECKING:
    from pickwise.search.numbers.rule_sets import NumberRules


def undetermined_variables(
    model: Model, rules: "RuleSolver | NumberRules", deadline: Deadline
) -> Iterator[tuple[int, list[int]]]:
    """Each one's index, with the positions of two values that the same visible values allow."""
    hidden = [i for i, v in enumerate(model.variables) if v.hidden and len(v.values) > 1]
    if not hidden:
        return
    if not isinstance(rules, RuleSolver):
        yield from rules.undetermined_variables(hidden, deadline)
        return
    solver, twins = _two_products(model)
    first = solver.value_literals
    second = np.sign(first) * twins[np.abs(first)]
    solver.prefer([*first.tolist(), *(-second).tolist()])  # so that one pair shows many at once
    witnesses: dict[int, list[int]] = {}
    for index in hidden:
        if index not in witnesses:
            span = slice(*model.offsets[index : index + 2])
            pairs = list(zip(first[span].tolist(), second[span].tolist(), strict=True))
            if not solver.solve([_differ(solver, pairs)], deadline):
                solver.add([[-one, other] for one, other in pairs])  # later proofs build on it
                continue
            assignment = solver.assignment()
            values = [
                np.flatnonzero(truth_of(side.astype(np.int32), assignment))
                for side in (first, second)
            ]
            positions = np.sort(values, axis=0) - model.offsets[:-1]
            for differing in np.flatnonzero(positions[0] != positions[1]).tolist():
                witnesses.setdefault(differing, positions[:, differing].tolist())
        yield index, witnesses[index]


def _two_products(model: Model) -> tuple[Solver, NDArray[np.int64]]:
    """A solver with the rules twice over, and each SAT variable's twin. Visible ones are shared."""
    solver = Solver.with_rules(encoding := encode(model))
    count = encoding.variable_count
    encoding.reserve(count)
    is_visible = np.repeat([not v.hidden for v in model.variables], np.diff(model.offsets))
    shared = np.abs(solver.value_literals[is_visible])
    twins = np.arange(count + 1) + count
    twins[shared] = shared
    twin = twins.tolist()
    copies = (([twin[x] if x > 0 else -twin[-x] for x in c], c) for c in solver.clauses)
    solver.add([copy for copy, clause in copies if copy != clause])
    return solver, twins


def _differ(solver: Solver, pairs: list[tuple[int, int]]) -> int:
    """A literal that demands a value which the first product has and the second has not."""
    last = solver.encoding.reserve(len(pairs) + 1)
    cases = range(last - len(pairs), last)
    for case, (one, other) in zip(cases, pairs, strict=True):
        solver.add([[-case, one], [-case, -other]])
    solver.add([[-last, *cases]])
    return last
