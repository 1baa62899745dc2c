"""Lays out every instance that a product could have, and gives each its variables."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial

from pickwise.errors import InputError, LimitError, Location
from pickwise.formats.components.presence import Presence
from pickwise.formats.draft.draft import Draft
from pickwise.formats.draft.structure import check_expansion, counter
from pickwise.formats.files import limits
from pickwise.formats.files.source import located
from pickwise.formats.files.text import quoted
from pickwise.model import NONE, AnyOf, Component, Display, Expr, Instance, Variable
from pickwise.model import expressions as ex
from pickwise.model.components import MAX_DEPTH, SEPARATOR, Multiplicity

_SINGLE = Multiplicity()


@dataclass(eq=False)
class Node:
    """The product or an instance, made from a `blueprint`; or else one `variable`."""

    path: str
    label: str
    parent: "Node | None"
    presence: Presence | None
    blueprint: Draft | None = None
    variable: int | None = None
    places: dict[str, "Place"] = field(default_factory=dict)
    former_paths: Sequence[str] = ()

    @property
    def title(self) -> str:
        """Its label after those of the instances around it."""
        return self.parent.titled(self.label) if self.parent else ""

    def titled(self, label: str) -> str:
        return self.title + SEPARATOR + label if self.parent else label

    def named(self, name: str) -> str:
        return f"{self.path}.{name}" if self.path else name

    def formerly_named(self, declared: Variable) -> list[str]:
        """The other paths that a declaration has had, by its own renames and those around it."""
        return _former_paths((self.path, *self.former_paths), declared.name, declared.former_names)

    def instances(self) -> Iterator["Node"]:
        """It, and all instances of components inside it."""
        yield self
        for place in self.places.values():
            for node in place.nodes if place.multiplicity.component else ():
                yield from node.instances()


@dataclass(eq=False)
class Place:
    """What one declaration of a blueprint has become in one instance."""

    path: str
    declared: Variable
    multiplicity: Multiplicity
    presence: Presence | None
    nodes: list[Node] = field(default_factory=list)
    count: int | None = None  # the variable
    former_paths: Sequence[str] = ()

    @property
    def is_question(self) -> bool:
        return replace(self.multiplicity, when="") == _SINGLE

    @property
    def is_plural(self) -> bool:
        return self.multiplicity.is_list or self.multiplicity.most != 1


class Layout:
    """`condition` gives the meaning of a declaration's `when` in an instance, once all is there."""

    def __init__(
        self, top: Draft, flat: Draft, condition: Callable[[str, Node, Location | None], Expr]
    ) -> None:
        _check_size(top)
        self.presences: list[Presence] = []
        self.lists: list[tuple[Place, AnyOf]] = []
        self.root = Node("", "", None, None, top)
        self._flat, self._condition = flat, condition
        self._optional_forms: dict[int, tuple[Variable, Variable]] = {}
        self._fill(self.root)

    def _fill(self, node: Node) -> None:
        assert node.blueprint
        multiplicities = node.blueprint.structure.multiplicities
        uses = Counter(multiplicity.component for multiplicity in multiplicities.values())
        for declared in node.blueprint.variables:
            multiplicity, presence = multiplicities.get(declared.name, _SINGLE), node.presence
            label = declared.display.label or declared.name
            if multiplicity.when:
                cause = cache(partial(self._condition, multiplicity.when, node, declared.location))
                message = f"{node.titled(label)} applies where {multiplicity.when}"
                presence = self._presence(presence, cause, message, declared)
            place = Place(node.named(declared.name), declared, multiplicity, presence)
            with located(declared.location):
                place.former_paths = node.formerly_named(declared)
            node.places[declared.name] = place
            if multiplicity.is_list:
                self._add_switches(node, place, label)
                continue
            if multiplicity.least < multiplicity.most:
                self._add_count(node, place, label)
            noun = label
            if multiplicity.component and place.is_plural and uses[multiplicity.component] == 1:
                kind = node.blueprint.structure.types[multiplicity.component]
                noun = kind.display.label or multiplicity.component
            for index in range(multiplicity.most):
                self._add_instance(node, place, index, noun)

    def _presence(
        self, parent: Presence | None, cause: Callable[[], Expr], message: str, declared: Variable
    ) -> Presence:
        self.presences.append(Presence(self._flat, parent, cause, message, declared.location))
        return self.presences[-1]

    def _add_count(self, owner: Node, place: Place, label: str) -> None:
        declared = place.declared
        variable = (
            declared if place.multiplicity.component else counter(declared, place.multiplicity)
        )
        variable = replace(variable, display=replace(declared.display, label=f"{label} (count)"))
        names = [f"count({path})" for path in (place.path, *place.former_paths)]
        place.count = self._add_variable(variable, names, owner, place.presence)

    def _add_instance(self, owner: Node, place: Place, index: int, noun: str) -> None:
        paths = [
            path + f"[{index}]" * place.is_plural for path in (place.path, *place.former_paths)
        ]
        label = f"{noun} {index + 1}" if place.is_plural else noun
        node = Node(paths[0], label, owner, place.presence, former_paths=paths[1:])
        if place.count is not None and index >= place.multiplicity.least:
            formulas = self._flat.formulas
            cause = partial(formulas.comparison, ">", formulas.value(place.count), ex.number(index))
            count = self._flat.variables[place.count].display.label
            message = f"{node.title} is there where {count} is at least {index + 1}"
            node.presence = self._presence(place.presence, cache(cause), message, place.declared)
        place.nodes.append(node)
        if place.multiplicity.component:
            assert owner.blueprint
            node.blueprint = owner.blueprint.structure.types[place.multiplicity.component]
            return self._fill(node)
        label = node.label if place.is_plural else ""
        node.variable = self._add_variable(place.declared, paths, owner, node.presence, label)

    def _add_switches(self, owner: Node, place: Place, label: str) -> None:
        declared, switches = place.declared, []
        for at, value in enumerate(declared.values):
            display = declared.value_displays[at] if declared.value_displays else Display()
            switch = Variable(value, display=display, default=int(at == declared.default))
            switch = replace(switch, section=declared.section, hidden=declared.hidden)
            path, own = f"{place.path}.{value}", label + SEPARATOR + (display.label or value)
            switch = replace(switch, location=declared.location)
            before = declared.former_names_of_values.get(at, ())
            names = [path, *_former_paths((place.path, *place.former_paths), value, before)]
            switches.append(index := self._add_variable(switch, names, owner, place.presence, own))
            is_on = partial(self._flat.formulas.literal, index)
            presence = Presence(self._flat, place.presence, is_on, "", None)
            place.nodes.append(Node(path, own, owner, presence, variable=index))
        display = replace(declared.display, label=owner.titled(label))
        ends = place.multiplicity.least, min(place.multiplicity.most, len(switches))
        self.lists.append((place, AnyOf(place.path, tuple(switches), *ends, display)))

    def _add_variable(
        self,
        declared: Variable,
        names: Sequence[str],
        owner: Node,
        presence: Presence | None,
        label: str = "",
    ) -> int:
        """The first of its `names` is the present one."""
        variable = self._optional(declared) if presence else declared
        if owner.parent or label:
            title = owner.titled(label or declared.display.label or declared.name)
            variable = replace(variable, display=replace(declared.display, label=title))
        parent, group = (text and owner.named(text) for text in (variable.parent, variable.group))
        name, *former = names
        variable = replace(variable, name=name, former_names=(*former,), parent=parent, group=group)
        index = self._flat.add_variable(variable)
        if presence:
            presence.variables.append(index)
        return index

    def _optional(self, declared: Variable) -> Variable:
        """All instances share one copy of the values."""
        if id(declared) not in self._optional_forms:
            if NONE in declared.values:
                message = f"{quoted(declared.name)} may not apply, so no value can be {NONE}"
                raise InputError(message, declared.location)
            displays = declared.value_displays
            self._optional_forms[id(declared)] = (
                declared,
                replace(
                    declared,
                    values=(*declared.values, NONE),
                    kind="enumeration" if declared.kind == "boolean" else declared.kind,
                    value_displays=displays and (*displays, Display()),
                    attributes=tuple(
                        (name, (*column, "0")) for name, column in declared.attributes
                    ),
                    group="",
                    optional=True,
                ),
            )
        return self._optional_forms[id(declared)][1]


def _former_paths(owners: Sequence[str], name: str, former_names: Sequence[str]) -> list[str]:
    """Each path of the owner with each name, but for the present pair, which comes first."""
    limits.FORMER_NAMES.check(len(owners) * (len(former_names) + 1) - 1)
    names = name, *former_names
    return [f"{owner}.{own}" if owner else own for owner in owners for own in names][1:]


def components_of(node: Node) -> tuple[Component, ...]:
    """The tree below a node, as a model keeps it."""
    places = (p for p in node.places.values() if not p.is_question and not p.multiplicity.is_list)
    return tuple(
        Component(
            place.path,
            tuple(
                Instance(n.path, n.label, _own_variables(n), components_of(n)) for n in place.nodes
            ),
            place.multiplicity.least,
            place.count,
            replace(
                place.declared.display, label=place.declared.display.label or place.declared.name
            ),
            place.declared.section,
        )
        for place in places
    )


def _own_variables(node: Node) -> tuple[int, ...]:
    own = [node.variable]
    for place in node.places.values():
        is_asked_here = place.is_question or place.multiplicity.is_list
        own += [each.variable for each in place.nodes] if is_asked_here else [place.count]
    return tuple(variable for variable in own if variable is not None)


def _check_size(top: Draft) -> None:
    """Refuse a type that contains itself, and too large an expansion, before any of it is made."""
    sizes: dict[str, tuple[int, int, int]] = {}

    def size_of(draft: Draft, path: str, around: list[str]) -> tuple[int, int, int]:
        """How many variables and instances it has, how many values, and how many levels."""
        nodes = values = depth = 0
        for declared in draft.variables:
            multiplicity = draft.structure.multiplicities.get(declared.name, _SINGLE)
            inner, location = f"{path}.{declared.name}".lstrip("."), declared.location
            if multiplicity.component in around:
                circle = " contains ".join(
                    [*around[around.index(multiplicity.component) :], multiplicity.component]
                )
                message = f"a component cannot contain itself, but at {quoted(inner)}, {circle}"
                raise InputError(message, location)
            each = 0, len(declared.values), 0
            if multiplicity.component:
                _check_depth(len(around) + 1, inner, location)
                if multiplicity.component not in sizes:
                    kind = draft.structure.type_named(multiplicity.component, location)
                    sizes[multiplicity.component] = size_of(
                        kind, inner, [*around, multiplicity.component]
                    )
                each = sizes[multiplicity.component]
            copies = 1 if multiplicity.is_list else multiplicity.most
            nodes += copies * (each[0] + 1) * (multiplicity is not _SINGLE or bool(around))
            values, depth = values + copies * each[1], max(depth, each[2] + 1)
            _check_depth(len(around) + depth, inner, location)
            check_expansion(nodes, inner, location)
            check_expansion(values, inner, location, limits.VALUES)
        return nodes, values, depth

    size_of(top, "", [])


def _check_depth(depth: int, path: str, location: Location | None) -> None:
    if depth > MAX_DEPTH:
        message = f"at {quoted(path)}, this passes the limit of {MAX_DEPTH} levels of components"
        raise LimitError(message, location)
