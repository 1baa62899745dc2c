"""Suggestions: choices that complete a product, and give way to whatever is asked for later."""

import numpy as np

from pickwise.runtime.stop import Stop
from pickwise.session.billing.certainty import OPEN, Certainty
from pickwise.session.questions.completions import nearest_product, nearest_to_defaults
from pickwise.session.solution_space import SolutionSpace
from pickwise.session.state import State


def fitted(space: SolutionSpace, before: State, state: State, stop: Stop) -> State | None:
    """The state with as many of its suggestions as fit, or None if it has no product without them.

    What was decided `before`, and is open because some had to go, is suggested anew.
    """
    if space.is_feasible(state, stop):
        return state
    if not state.suggested or not space.is_feasible(firm := state.firm, stop):
        return None
    outline, suggested = space.outline, state.suggestions
    preferred = np.zeros(outline.offsets[-1], np.bool_)
    preferred[[outline.offsets[index] + at for index, at in suggested.items()]] = True
    product, _, _ = nearest_product(space, firm, firm.allowed(outline), preferred, stop)
    picks = {index: at for index, at in suggested.items() if product[index] == at}
    kept = firm.with_suggestions(picks)

    was, now = (Certainty.of(outline, space.valid(s, stop)).positions for s in (before, kept))
    filling = nearest_to_defaults(space, kept, stop).choices
    for index, variable in enumerate(outline.variables):
        answers, position = len(variable.answers), variable.positions[filling[variable.name]]
        had_answer = 0 <= was[index] < answers and now[index] == OPEN and not variable.hidden
        if (had_answer or index in suggested) and position < answers:
            picks[index] = position
    return firm.with_suggestions(picks)
