"""Pairs the variables and values of two versions by name, and gives both one set of variables."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from pickwise.model import NONE, Model, Variable
from pickwise.model.variables import numeral

OtherNames = Callable[[], Iterable[tuple[Hashable, int]]]


@dataclass(frozen=True, slots=True)
class OwnVariable:
    """One version's own variable at `index`, with the joint position of each of its values."""

    index: int
    variable: Variable
    positions: Sequence[int]


@dataclass(frozen=True, slots=True)
class Match:
    """A joint variable, which has the values of both versions. One of them may lack it."""

    variable: Variable
    old: OwnVariable | None
    new: OwnVariable | None


def match_variables(old: Model, new: Model) -> list[Match]:
    """The new version's variables in their order, then those that only the old one has."""

    def former(model: Model) -> OtherNames:
        return lambda: ((n, at) for at, v in enumerate(model.variables) for n in v.former_names)

    pairs = _pairs(list(old.indices), former(old), list(new.indices), former(new))
    partners = {later: earlier for earlier, later in pairs.items()}
    matches = [
        _joined(partners[at], old.variables[partners[at]], at, variable)
        if at in partners
        else Match(variable, None, _whole(at, variable))
        for at, variable in enumerate(new.variables)
    ]
    gone = ((at, variable) for at, variable in enumerate(old.variables) if at not in pairs)
    return matches + [Match(variable, _whole(at, variable), None) for at, variable in gone]


def match_costs(old: Model, new: Model) -> dict[int, int]:
    """The index of each old cost's namesake. As in a query, letter case need not agree."""

    def folded(model: Model) -> OtherNames:
        return lambda: ((cost.name.casefold(), at) for at, cost in enumerate(model.costs))

    return _pairs(
        [c.name for c in old.costs], folded(old), [c.name for c in new.costs], folded(new)
    )


def _pairs(
    old: Sequence[str], old_others: OtherNames, new: Sequence[str], new_others: OtherNames
) -> dict[int, int]:
    """Old indices with new ones: first by their names, then by any other that they go by."""
    indices = {name: at for at, name in enumerate(new)}
    pairs = {at: indices[name] for at, name in enumerate(old) if name in indices}
    if len(pairs) in (len(old), len(new)):
        return pairs
    taken = set(pairs.values())
    free = {name: at for name, at in (*new_others(), *indices.items()) if at not in taken}
    for name, at in (*((name, at) for at, name in enumerate(old)), *old_others()):
        if at not in pairs and name in free and free[name] not in taken:
            pairs[at] = free[name]
            taken.add(free[name])
    return pairs


def _whole(index: int, variable: Variable) -> OwnVariable:
    return OwnVariable(index, variable, range(len(variable.values)))


def _joined(old_index: int, old: Variable, new_index: int, new: Variable) -> Match:
    if old.values == new.values:
        return Match(new, _whole(old_index, old), _whole(new_index, new))
    pairs = _pairs(old.values, lambda: _spellings(old), new.values, lambda: _spellings(new))
    gone = [at for at in range(len(old.values)) if at not in pairs]
    joint, of_new, of_gone = _widened(new, old, gone)
    places = {at: of_new[partner] for at, partner in pairs.items()}
    places.update(zip(gone, of_gone, strict=True))
    of_old = [places[at] for at in range(len(old.values))]
    return Match(joint, OwnVariable(old_index, old, of_old), OwnVariable(new_index, new, of_new))


def _spellings(variable: Variable) -> list[tuple[Hashable, int]]:
    """`0.4` is `0.40`, and a switch that is on is 1."""
    numbers = _numbers(variable) if variable.is_numeric else (0, 1) * variable.is_switch
    return [*variable.former_values, *variable.aliases, *((n, at) for at, n in enumerate(numbers))]


def _numbers(variable: Variable) -> list[Fraction]:
    return [Fraction(scaled, 10**variable.decimals) for scaled in variable.scaled]


def _widened(
    new: Variable, old: Variable, gone: Sequence[int]
) -> tuple[Variable, Sequence[int], Sequence[int]]:
    """The new variable with the values that are gone, and where its own and these are in it."""
    size = len(new.values)
    if not gone:
        return new, range(size), ()
    if old.is_numeric and new.is_numeric:
        decimals = max(old.decimals, new.decimals)
        own, olds = (_numerals(variable, decimals) for variable in (new, old))
        names = [*own, *(olds[at] for at in gone)]
        if len(set(names)) == len(names):  # else one number was renamed to another
            values = sorted(names, key=lambda n: (n == NONE, n != NONE and int(n.replace(".", ""))))
            joint = Variable(
                new.name,
                tuple(values),
                "enumeration" if decimals else "integer",
                unit=new.unit,
                decimals=decimals,
                optional=NONE in names,
            )
            positions = [joint.positions[name] for name in names]
            return joint, positions[:size], positions[size:]
    joint = Variable(new.name, (*new.values, *(old.values[at] for at in gone)), "enumeration")
    return joint, range(size), range(size, len(joint.values))


def _numerals(variable: Variable, decimals: int) -> list[str]:
    factor = 10 ** (decimals - variable.decimals)
    return [numeral(x * factor, decimals) for x in variable.scaled] + [NONE] * variable.optional
