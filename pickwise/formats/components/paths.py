"""What a path names, seen from one instance, once each of its indices has a number."""

import itertools
from collections import Counter
from collections.abc import Collection, Hashable, Iterator, Mapping
from dataclasses import dataclass

from pickwise.errors import InputError, suggest
from pickwise.formats.components.layout import Node, Place
from pickwise.formats.components.syntax import Aggregate, ParsedFormula, Path, Step, Tree
from pickwise.formats.cp.scanner import NUMERAL
from pickwise.formats.files.text import quoted

LAST = "last"

# An index is known by its name. One that is left out, or is `last`, by the steps up to it.
Binding = Mapping[Hashable, int]


@dataclass(frozen=True, slots=True)
class Turn:
    """One step of a path into a place: to the instance `offset` above the index `key`.

    Without a key, `offset` is the instance's own index.
    """

    name: str
    key: Hashable | None
    offset: int
    size: int
    is_last: bool = False
    is_whole: bool = False  # the path leaves the index out


@dataclass(frozen=True, slots=True)
class ResolvedPath:
    """A path as `turns` from the node `start`, and a last name that is no place.

    That is an attribute after a variable, and a definition after an instance.
    """

    start: Node
    turns: tuple[Turn, ...]
    rest: str = ""
    is_member: bool = False  # it ends at a named switch of a list

    def follow(self, binding: Binding, stop: int | None = None) -> "Target | None":
        """Where the turns before `stop` lead, or None if an index is beyond the instances."""
        node, place, lasts = self.start, None, []
        for turn in self.turns[:stop]:
            place = node.places[turn.name]
            index = turn.offset + (0 if turn.key is None else binding[turn.key])
            if not 0 <= index < len(place.nodes):
                return None
            if turn.is_last:
                if not place.multiplicity.least <= binding[turn.key] + 1 <= place.multiplicity.most:
                    return None
                lasts.append((place, binding[turn.key] + 1))
            node = place.nodes[index]
        return Target(node, place, lasts)

    def last_place(self) -> Place | None:
        """As it is in the first instances, which all others are like."""
        node, place = self.start, None
        for turn in self.turns:
            place = node.places[turn.name]
            node = place.nodes[0] if place.nodes else node
        return place

    def indices(self, stop: int | None = None) -> Iterator[tuple[Hashable, int]]:
        """Each index, with how many numbers it must try."""
        for turn in self.turns[:stop]:
            if turn.key is not None:
                yield turn.key, turn.size + max(-turn.offset, 0)


@dataclass(frozen=True, slots=True)
class Target:
    node: Node
    place: Place | None  # that holds the node
    counts: list[tuple[Place, int]]  # those that make it the instance that `last` means


def resolve_path(path: Path, here: Node) -> ResolvedPath | None:
    """None if its first name is declared neither in this instance nor in any around it."""
    steps, start = path.steps, _scope_of(path.steps[0].name, here)
    if not start and steps[0] == Step("root") and steps[1:]:
        steps, start = steps[1:], here
        while start.parent:
            start = start.parent
    if not start:
        return None
    turns: list[Turn] = []
    node, at = start, 0
    while at < len(steps):
        step, is_final = steps[at], at == len(steps) - 1
        if step.name not in node.places:
            is_defined = node.blueprint and step.name in node.blueprint.dependencies.definitions
            if is_final and not step.at and (is_defined or not node.blueprint):
                return ResolvedPath(start, tuple(turns), step.name)
            hint = suggest(step.name, _names_in(node))
            raise InputError(f"{quoted(path.text)} leads nowhere at {quoted(step.name)}{hint}")
        place = node.places[step.name]
        if (
            place.multiplicity.is_list
            and not is_final
            and steps[at + 1].name in place.declared.positions
        ):
            if at + 2 < len(steps) or step.at or steps[at + 1].at:
                raise InputError(f"{quoted(path.text)} goes on after one entry of a list")
            member = place.declared.positions[steps[at + 1].name]
            return ResolvedPath(start, (*turns, Turn(step.name, None, member, 1)), is_member=True)
        turns.append(_turn(place, step, (id(start), steps[:at], step.name), path))
        if not place.nodes:
            break
        node, at = place.nodes[0], at + 1
    return ResolvedPath(start, tuple(turns))


def _turn(place: Place, step: Step, key: Hashable, path: Path) -> Turn:
    size = len(place.nodes)
    if not step.at:
        return Turn(step.name, key if place.is_plural else None, 0, size, is_whole=True)
    name, offset = step.at
    if place.multiplicity.is_list or (not name and offset >= size):
        cause = "is a list" if place.multiplicity.is_list else f"has {size} at most, counted from 0"
        raise InputError(f"there is no {quoted(path.text)}: {quoted(step.name)} {cause}")
    if name == LAST:
        return Turn(step.name, (key, LAST), offset, size, is_last=True)
    return Turn(step.name, name or None, offset, size)


def _names_in(node: Node) -> list[str]:
    return [*node.places, *(node.blueprint.dependencies.definitions if node.blueprint else ())]


def _scope_of(name: str, here: Node) -> Node | None:
    node: Node | None = here
    while node and node.blueprint:
        if name in node.places or name in node.blueprint.dependencies.definitions:
            return node
        node = node.parent
    return None


def visible_names(here: Node) -> list[str]:
    return _names_in(here) + (visible_names(here.parent) if here.parent else [])


def resolve_paths(formula: ParsedFormula, here: Node) -> dict[Path, ResolvedPath]:
    """Its own paths, resolved. The others are values, numbers or indices."""
    found = ((path, resolve_path(path, here)) for path in formula.paths if not _is_number(path))
    resolved_paths = {path: resolved for path, resolved in found if resolved}
    values: set[Tree] = set()
    for call in formula.comparisons:
        for subject, others in (
            (call.children[0], call.children[1:]),
            (call.children[-1], call.children[:1]),
        ):
            if isinstance(subject, Path) and subject in resolved_paths and subject not in values:
                known = _values_at(resolved_paths[subject])
                # As in a flat model, a value goes before a variable of the same name.
                values.update(x for x in others if isinstance(x, Path) and x.word in known)
    for path in formula.paths:
        if path not in resolved_paths and not path.word:
            hint = suggest(path.steps[0].name, visible_names(here))
            raise InputError(
                f"there is no variable or component {quoted(path.steps[0].name)}{hint}"
            )
    return {path: resolved for path, resolved in resolved_paths.items() if path not in values}


def _is_number(path: Path) -> bool:
    return not path.is_quoted and bool(NUMERAL.fullmatch(path.text))


def _values_at(resolved: ResolvedPath) -> Mapping[str, int]:
    place = None if resolved.rest or resolved.is_member else resolved.last_place()
    is_named = place and place.declared.kind == "enumeration" and not place.multiplicity.component
    return place.declared.positions if place and is_named else {}


def free_indices(
    formula: ParsedFormula,
    here: Node,
    resolved_paths: Mapping[Path, ResolvedPath],
    stop: int | None,
) -> dict[Hashable, int]:
    """The indices that are its own to number, each with how many numbers it must try.

    A named one belongs to the smallest formula that holds all its uses.
    """
    own = [pair for resolved in resolved_paths.values() for pair in resolved.indices(stop)]
    inner = [
        [
            pair
            for resolved in _inner_paths(each, here)
            for pair in resolved.indices()
            if isinstance(pair[0], str)
        ]
        for each in formula.aggregates
    ]
    uses = Counter(key for pairs in inner for key in dict(pairs))
    uses.update(path.word for path in formula.paths if path.word in uses)
    uses.update(key for key, _ in own * 2)
    sizes: dict[Hashable, int] = {}
    for key, size in itertools.chain(own, *inner):
        if uses[key] > 1:
            sizes[key] = max(size, sizes.get(key, 0))
    return sizes


def anchors_of(
    formula: ParsedFormula, here: Node, free: Collection[Hashable]
) -> list[ResolvedPath]:
    """The instances that its own indices pick inside its aggregates, as in `count(bay[i].door)`."""
    anchors: dict[ResolvedPath, None] = {}
    for resolved in (
        resolved for each in formula.aggregates for resolved in _inner_paths(each, here)
    ):
        for at, turn in enumerate(resolved.turns, 1):
            if turn.key is not None and not (isinstance(turn.key, str) and turn.key in free):
                break
            if turn.key is not None:
                anchors[ResolvedPath(resolved.start, resolved.turns[:at])] = None
    return list(anchors)


def _inner_paths(aggregate: Aggregate, here: Node) -> list[ResolvedPath]:
    found = (resolve_path(path, here) for path in aggregate.body.all_paths if not path.word)
    return [resolved for resolved in found if resolved]
