"""The variables, values and costs that came or went, and the values that died or became forced."""

import itertools
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from pickwise.changes import phrases
from pickwise.changes.diff.difference import Change, ChangeKind
from pickwise.changes.diff.matching import Match, OwnVariable, match_costs
from pickwise.changes.diff.versions import Mask, Versions
from pickwise.model import Model, Rule, Variable

# The rules against some positions of a variable: the old version's if told so, else the new one's.
Blame = Callable[[int, Sequence[int], bool], tuple[Rule, ...]]


def declared_changes(versions: Versions) -> Iterator[Change]:
    """What the two lists of variables show by themselves."""
    for match in versions.matches:
        name = match.variable.name
        if not match.old:
            yield Change("variable_added", f"the variable {name} is new", name)
        elif not match.new:
            yield Change("variable_removed", f"the variable {name} is gone", name)
        else:
            if (before := match.old.variable.name) != name:
                yield Change("variable_renamed", f"{before} is now called {name}", name)
            if match.old.variable.values != match.new.variable.values:
                yield from _value_changes(match.old, match.new)


def _value_changes(old: OwnVariable, new: OwnVariable) -> Iterator[Change]:
    name = new.variable.name
    directions: list[tuple[OwnVariable, OwnVariable, ChangeKind, str]] = [
        (new, old, "value_added", "gains"),
        (old, new, "value_removed", "loses"),
    ]
    for own_variable, other, kind, verb in directions:
        known = set(other.positions)
        if own := [
            at for at, position in enumerate(own_variable.positions) if position not in known
        ]:
            values = phrases.value_names(own_variable.variable, own)
            yield Change(kind, f"{name} {verb} {phrases.listed(values)}", name, values)
    if old.variable.is_numeric and new.variable.is_numeric:
        return  # a number that is only spelt otherwise
    names = dict(zip(new.positions, new.variable.values, strict=True))
    for position, before in zip(old.positions, old.variable.values, strict=True):
        if (now := names.get(position, before)) != before:
            yield Change("value_renamed", f"{name} = {before} is now called {now}", name, (now,))


def cost_changes(old: Model, new: Model) -> Iterator[Change]:
    """Costs that only one version has, or whose totals are in another unit."""
    pairs = match_costs(old, new)
    for at, cost in enumerate(new.costs):
        if at not in pairs.values():
            yield Change("cost_added", f"the cost {cost.name} is new")
    for at, cost in enumerate(old.costs):
        if at not in pairs:
            yield Change("cost_removed", f"the cost {cost.name} is gone")
        elif cost.unit and (unit := new.costs[pairs[at]].unit) not in ("", cost.unit):
            yield Change("unit_changed", f"{cost.name} was in {cost.unit} and is now in {unit}")


def possible_changes(versions: Versions, old: Mask, new: Mask, blame: Blame) -> Iterator[Change]:
    """What the rules have done, given the values that occur in each version's products."""
    offsets = versions.joint.offsets
    shared = versions.old.allowed & versions.new.allowed
    differs = np.logical_or.reduceat(old != new, offsets[:-1]) if len(old) else old
    for at in np.flatnonzero(differs).tolist():
        match, own = versions.matches[at], slice(*offsets[at : at + 2])
        if match.old and match.new:
            for is_gain, before, after in ((False, old, new), (True, new, old)):
                ended = np.flatnonzero((before & ~after & shared)[own]).tolist()
                rules = blame(at, ended, is_gain) if ended else ()
                yield from _narrowed(match, before[own], after[own], ended, rules, is_gain)


def _narrowed(
    match: Match,
    before: Mask,
    after: Mask,
    ended: list[int],
    rules: tuple[Rule, ...],
    is_gain: bool,
) -> Iterator[Change]:
    """A gain is a loss seen from the new version."""
    variable, reason = match.variable, phrases.because(rules, is_gain)
    left = _sole_value(variable, after) if np.count_nonzero(before) > 1 else ()
    # Of a switch, "it is impossible" or "it is forced" says all.
    is_switch = variable.kind == "boolean" and bool(left)
    if ended and not (is_switch and left == ("true",)):
        values = phrases.value_names(variable, ended)
        message = f"{phrases.choice(variable, *values)} is {'now' if is_gain else 'no longer'}"
        kind: ChangeKind = "value_revived" if is_gain else "value_died"
        yield Change(kind, f"{message} possible{reason}", variable.name, values, rules)
    if left and not (is_switch and left == ("false",)):
        message = f"{phrases.choice(variable, *left)} is {'no longer' if is_gain else 'now'} forced"
        kind = "freed" if is_gain else "forced"
        yield Change(kind, message + reason, variable.name, left, rules)


def _sole_value(variable: Variable, valid: Mask) -> tuple[str, ...]:
    return tuple(itertools.compress(variable.values, valid)) if np.count_nonzero(valid) == 1 else ()
