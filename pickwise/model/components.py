"""How a flat model's variables belong together: as instances of components, or as any-of lists.

Rules alone say which products exist. This tree is for showing, copying and pricing instances.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import astuple, dataclass
from typing import TYPE_CHECKING, Any

from pickwise.errors import Location
from pickwise.model.variables import Display, Variable

if TYPE_CHECKING:
    from pickwise.model.model import Model

MAX_DEPTH = 30  # of components inside components
SEPARATOR = " \u203a "  # in a label, between an instance and what it holds


@dataclass(frozen=True, slots=True)
class Instance:
    """One copy of a component. A repeated question is an instance with that one variable."""

    path: str  # `bike[0].bag[1]`
    label: str  # `Bag 2`
    variables: tuple[int, ...] = ()  # its own, with the counts of its components
    components: tuple["Component", ...] = ()

    @property
    def all_variables(self) -> tuple[int, ...]:
        """With those of nested instances. They line up with those of its siblings."""
        return tuple(v for instance in (self, *within(self.components)) for v in instance.variables)


@dataclass(frozen=True, slots=True)
class Component:
    """A place that holds from `least` up to all of its `instances`, filled from the first.

    `count` is the variable that says how many, unless that is fixed. Every variable of an absent
    instance is `(none)`.
    """

    path: str  # `bike[0].bag`
    instances: tuple[Instance, ...]
    least: int = 1
    count: int | None = None
    display: Display = Display()
    section: str = ""


@dataclass(frozen=True, slots=True)
class AnyOf:
    """Switches that are asked as one question. A rule keeps from `least` to `most` of them on."""

    name: str
    variables: tuple[int, ...]
    least: int
    most: int
    display: Display = Display()


@dataclass(frozen=True, slots=True)
class Multiplicity:
    """What a variable of a blueprint stands for: so many of it, or of a `component`.

    A list has from `least` to `most` of the variable's values at once. `when` is a condition in CP.
    """

    component: str = ""
    least: int = 1
    most: int = 1
    is_list: bool = False
    when: str = ""


@dataclass(frozen=True, slots=True)
class StatedDefault:
    """`default target = value when condition`, each part in CP."""

    target: str
    value: str
    condition: str = ""
    location: Location | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Blueprint:
    """A type of component as it was written or, without a `name`, the product around them.

    The formulas of its `model` mean nothing yet: only their wording counts.
    """

    name: str
    model: "Model"
    multiplicities: Mapping[str, Multiplicity]
    defaults: tuple[StatedDefault, ...] = ()


def within(components: Iterable[Component]) -> Iterator[Instance]:
    """Every instance at any depth, each before those inside it."""
    for component in components:
        for instance in component.instances:
            yield instance
            yield from within(instance.components)


def places(components: Sequence[Component]) -> Iterator[Component]:
    """Every component at any depth."""
    yield from components
    for instance in within(components):
        yield from instance.components


def pack_components(components: Sequence[Component]) -> list[Any]:
    return [
        [
            *(c.path, c.least, c.count, astuple(c.display), c.section),
            [[i.path, i.label, i.variables, pack_components(i.components)] for i in c.instances],
        ]
        for c in components
    ]


def unpack_components(
    data: Sequence[Any], variables: Sequence[Variable], depth: int = 0
) -> tuple[Component, ...]:
    """Unsound data raises `ValueError` or `TypeError`."""
    components = []
    for path, least, count, display, section, packed in data:
        _indices([depth], MAX_DEPTH + 1)
        _texts(*(text for instance in packed for text in instance[:2]))
        instances = tuple(
            Instance(
                name,
                label,
                _indices(own, len(variables)),
                unpack_components(inner, variables, depth + 1),
            )
            for name, label, own, inner in packed
        )
        _indices([least], len(instances) + 1)
        _indices([] if count is None else [count], len(variables))
        _texts(path, section, *display)
        components.append(Component(path, instances, least, count, Display(*display), section))
    return tuple(components)


def unpack_list(data: Sequence[Any], variables: Sequence[Variable]) -> AnyOf:
    """From `astuple`. Unsound data raises `ValueError` or `TypeError`."""
    name, members, least, most, display = data
    _texts(name, *display)
    _indices([least, most], len(members) + 1)
    return AnyOf(name, _indices(members, len(variables)), least, most, Display(*display))


def _texts(*texts: str) -> None:
    if not all(type(text) is str for text in texts):
        raise TypeError("expected text")


def _indices(indices: Sequence[int], size: int) -> tuple[int, ...]:
    if not all(type(index) is int and 0 <= index < size for index in indices):
        raise ValueError("an index is out of range")
    return tuple(indices)
