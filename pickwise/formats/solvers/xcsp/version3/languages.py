"""The constraints that accept a list as a word: `regular` by automaton, `mdd` by diagram."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence

from pickwise.errors import InputError
from pickwise.formats.files.text import quoted
from pickwise.formats.solvers.xcsp.version3.arguments import Arguments
from pickwise.model import Expr
from pickwise.model import expressions as ex

# For each state, the values that lead to each next state.
_Transitions = dict[str, dict[str, list[Expr]]]

_TRANSITION = re.compile(
    r"\(\s*+([^\s,()]++)\s*+,\s*+(?:\{([^{}()]*+)\}\s*+|([^,(){}]++)),\s*+([^\s,()]++)\s*+\)|\S++"
)


def regular(given: Arguments) -> Expr:
    """The automaton need not be deterministic."""
    word, transitions = given.listed(), _transitions(given)
    starts, finals = given.take("start").text.split(), given.take("final").text.split()
    if len(starts) != 1 or starts[0] not in transitions:
        raise InputError("<start> must name one state that a transition leaves")
    return _accepts(given, word, transitions, _levels(given, transitions, starts[0], word), finals)


def mdd(given: Arguments) -> Expr:
    word, transitions = given.listed(), _transitions(given)
    targets = {target for leaving in transitions.values() for target in leaving}
    roots, terminals = transitions.keys() - targets, targets - transitions.keys()
    if (len(roots), len(terminals)) != (1, 1):
        counts = f"{len(roots)} and {len(terminals)}"
        raise InputError(f"<mdd> needs one root and one terminal node, but has {counts}")
    levels = _levels(given, transitions, roots.pop(), word)
    if set(levels[-1]) != terminals or any(terminals & set(level) for level in levels[:-1]):
        raise InputError(f"each path of <mdd> must have {len(word)} steps, one for each variable")
    return _accepts(given, word, transitions, levels, terminals)


def _transitions(given: Arguments) -> _Transitions:
    transitions: _Transitions = defaultdict(lambda: defaultdict(list))
    for match in _TRANSITION.finditer(given.take("transitions").text):
        source, members, value, target = match.groups()
        if not source:
            raise InputError(f"expected a transition such as (a,1,b), found {quoted(match[0])}")
        transitions[source][target] += given.terms.listed(value or members.replace(",", " "))
    return dict(transitions)


def _levels(
    given: Arguments, transitions: _Transitions, start: str, word: Sequence[Expr]
) -> list[list[str]]:
    """The states that can be reached before each letter, and after the last."""
    levels = [[start]]
    for _ in word:
        targets = [target for state in levels[-1] for target in transitions.get(state, ())]
        given.formulas.expand(len(targets))
        levels.append(list(dict.fromkeys(targets)))
    return levels


def _accepts(
    given: Arguments,
    word: Sequence[Expr],
    transitions: _Transitions,
    levels: Sequence[Sequence[str]],
    finals: Collection[str],
) -> Expr:
    """From the end: one shared expression for "the rest is accepted from this state"."""
    accepted = dict.fromkeys(finals, ex.number(1))
    for letter, states in zip(reversed(word), reversed(levels[:-1]), strict=True):
        ways = {
            state: [
                ex.all_of((given.terms.among(letter, values), accepted[target]))
                for target, values in transitions.get(state, {}).items()
                if target in accepted
            ]
            for state in states
        }
        accepted = {state: ex.any_of(cases) for state, cases in ways.items() if cases}
    return accepted.get(levels[0][0], ex.number(0))
