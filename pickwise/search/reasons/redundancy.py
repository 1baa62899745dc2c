"""Finds the rules that follow from the others."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from pickwise.model import Model, Rule
from pickwise.model.rules import scope_of
from pickwise.runtime.deadline import Deadline
from pickwise.search import rotation
from pickwise.search.clause_arrays import clause_arrays_of, coded
from pickwise.search.solver.rule_sets import RuleSolver

if TYPE_CHECKING:
    from pickwise.search.numbers.rule_sets import NumberRules

MOST_PROBES = 32  # for one rule; past that, a single call of the solver is cheaper


def redundant_rules(
    model: Model, rules: "RuleSolver | NumberRules", deadline: Deadline
) -> Iterator[int]:
    """Indices of rules that can all go together, with no change to the products.

    Each is tested against the rules still left, the last first, so of two twins the later goes.
    The model must have a product.
    """
    indices = reversed(range(len(model.rules)))
    candidates = (index for index in indices if not _is_part_of_the_tree(model.rules[index], model))
    if not isinstance(rules, RuleSolver):
        yield from rules.redundant_rules(candidates, deadline)
        return
    solver = rules.solver
    solver.solve(rules.switches, deadline)
    arrays = clause_arrays_of(solver.clauses, solver.encoding.variable_count)
    walk = rotation.walk_from(solver.assignment())
    rotation.fix(arrays, walk, arrays.units, 0)
    switches = coded(rules.switches)
    walk.assigned[switches] = True
    in_force = dict.fromkeys(rules.switches)

    def follows(index: int) -> bool:
        """Try to break one of its clauses by rotation, and only then ask the solver."""
        clauses, certain = rules.clauses[index], len(rules.clauses[index]) <= MOST_PROBES
        for clause in clauses[:: len(clauses) // (MOST_PROBES + 1) + 1]:
            for eager in (False, True):
                steps = len(arrays.literals) // (1 if eager else MOST_PROBES)
                outcome = rotation.probe(arrays, walk, coded(clause) ^ 1, eager, steps, False)
                if outcome != rotation.GAVE_UP:
                    break
            if outcome == rotation.FOUND:
                return False
            if outcome == rotation.GAVE_UP:
                certain = False
                break
        if certain:
            return True
        holds = solver.plain(solver.encoding.literal_for(model.rules[index].condition))
        return not solver.solve([*in_force, -holds], deadline)

    for index in candidates:
        deadline.check()
        off_and_on = np.array([switches[index] ^ 1, switches[index]])
        walk.assigned[off_and_on] = True, False
        del in_force[rules.switches[index]]
        if follows(index):
            yield index
        else:
            walk.assigned[off_and_on] = False, True
            in_force[rules.switches[index]] = None


def _is_part_of_the_tree(rule: Rule, model: Model) -> bool:
    """Nobody can delete what a feature tree implies. Such a rule stands at or above a feature."""
    features = (model.variables[index] for index in scope_of(rule.condition))
    places = [feature.location for feature in features if feature.parent and feature.location]
    here = rule.location
    return here is not None and any(
        place.file == here.file and (here.line, here.column) <= (place.line, place.column)
        for place in places
    )
