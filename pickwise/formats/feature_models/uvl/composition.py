"""Grows one tree from a UVL file, grafting in its imports and repeating its cardinalities."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal

from pickwise.errors import InputError, Location, suggest
from pickwise.formats.feature_models.features import Feature, Group
from pickwise.formats.feature_models.uvl.document import Declaration, Document, parse_document
from pickwise.formats.files import limits
from pickwise.formats.files.source import Files
from pickwise.formats.files.text import Text, quoted
from pickwise.model import Display

_DESCRIPTIONS = ("description", "Description", "doc", "featureDescription__")


@dataclass(eq=False)
class Module:
    """A file in its place among the imports. `prefix` leads the names of its features."""

    document: Document
    prefix: str
    imports: dict[str, "Module"] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Instance:
    """One occurrence of a declared feature. `copies` are the repeated features that hold it."""

    name: str
    declaration: Declaration
    feature: Feature
    copies: tuple[Feature, ...]


def load_module(text: Text, files: Files, prefix: str = "", above: tuple[str, ...] = ()) -> Module:
    module = Module(parse_document(text), prefix)
    above = (*above, text.name)
    for alias, (path, location) in module.document.imports.items():
        reference = path.replace(".", "/") + ".uvl"
        beside_main = files.find(reference, Location(above[0]))
        name = files.find(reference, location) or beside_main or files.require(reference, location)
        if name in above:
            raise InputError(f"{quoted(name)} imports itself, by way of this line", location)
        limits.FILE_DEPTH.check(len(above), location)
        module.imports[alias] = load_module(files.text(name), files, f"{prefix}{alias}.", above)
    return module


def _root_of(module: Module) -> Declaration:
    if module.document.root is None:
        location = Location(module.document.text.name, 1)
        raise InputError("expected a 'features' section with a root feature", location)
    return module.document.root


@dataclass(frozen=True)
class _Place:
    declaration: Declaration
    module: Module
    group: Group
    copies: tuple[Feature, ...] = ()
    suffix: str = ""  # the numbers of those copies, as in "[2][1]"


class Composition:
    """The whole feature tree of a model, with its imports and copies in place.

    `instances` lists the occurrences of each declared feature, by its full name.
    """

    def __init__(self, main: Module) -> None:
        self.modules = [main]
        self.instances: dict[str, list[Instance]] = defaultdict(list)
        self.sequences: list[tuple[Feature, Feature]] = []  # the later copy needs the earlier
        self._size = 0
        top = Group("mandatory", _root_of(main).location)
        pending = [_Place(_root_of(main), main, top)]
        while pending:
            pending += reversed(list(self._grow(self._follow_import(pending.pop()))))
        self.root = top.features[0]

    def imported_roots(self, module: Module) -> list[Instance]:
        """The occurrences of an imported file's root. The main file has none."""
        name = module.prefix + _root_of(module).name
        return self.instances.get(name, []) if module.prefix else []

    def _follow_import(self, place: _Place) -> _Place:
        reference = place.declaration
        alias, dot, name = reference.name.rpartition(".")
        if not dot:
            return place
        if alias not in place.module.imports:
            hint = suggest(alias, place.module.imports) or "; list it under 'imports'"
            raise InputError(f"there is no import {quoted(alias)}{hint}", reference.location)
        module = place.module.imports[alias]
        root = _root_of(module)
        if name != root.name:
            message = f"only the root of an import can join the tree; write {alias}.{root.name}"
            raise InputError(message, reference.location)
        if module not in self.modules:
            self.modules.append(module)
        merged = replace(
            root,
            instances=root.instances if reference.instances == (1, 1) else reference.instances,
            attributes=root.attributes | reference.attributes,
        )
        if reference.groups:
            raise InputError(
                "an imported feature takes its groups from its own file", reference.location
            )
        return replace(place, declaration=merged, module=module)

    def _grow(self, place: _Place) -> Iterator[_Place]:
        least, most = place.declaration.instances
        if (least, most) == (1, 1):
            yield from self._add(place)
            return
        location, name = place.declaration.location, place.module.prefix + place.declaration.name
        limits.VARIABLES.check(self._size + most, location)
        if place.group.kind != "mandatory":
            least = max(least, 1)  # leaving the feature out already says "none"
        required, optional = Group("mandatory", location), Group("optional", location)
        place.group.features.append(
            Feature(name + place.suffix, location, groups=[required, optional])
        )
        self.instances.setdefault(name, [])
        for number in range(1, most + 1):
            group, suffix = required if number <= least else optional, f"{place.suffix}[{number}]"
            yield from self._add(replace(place, group=group, suffix=suffix), is_copy=True)
        self.sequences += zip(optional.features, optional.features[1:], strict=False)

    def _add(self, place: _Place, is_copy: bool = False) -> Iterator[_Place]:
        declaration = place.declaration
        self._size += 1
        limits.VARIABLES.check(self._size, declaration.location)
        declared = place.module.prefix + declaration.name
        feature = _feature(declared + place.suffix, declaration, place)
        place.group.features.append(feature)
        copies = (*place.copies, feature) if is_copy else place.copies
        earlier = self.instances[declared]
        if earlier and earlier[0].declaration.location != declaration.location:
            first = earlier[0].declaration.location
            message = f"{quoted(declared)} is already declared on line {first.line}; rename one"
            raise InputError(message, declaration.location)
        earlier.append(Instance(declared + place.suffix, declaration, feature, copies))
        for template, members in declaration.groups:
            if not members:
                raise InputError(
                    "this group has no features; indent some below it", template.location
                )
            feature.groups.append(group := replace(template, features=[]))
            yield from (_Place(m, place.module, group, copies, place.suffix) for m in members)


def _feature(name: str, declaration: Declaration, place: _Place) -> Feature:
    """A feature with a value leaves its name to the variable that holds the value."""
    attributes = declaration.attributes
    texts = (attributes.get(key) for key in _DESCRIPTIONS)
    description = next((" ".join(text.split()) for text in texts if isinstance(text, str)), "")
    is_plain = declaration.type == "Boolean"
    label = "" if is_plain and not place.module.prefix else declaration.name + place.suffix
    return Feature(
        name if is_plain else f"{name}.selected",
        declaration.location,
        Display(label, description),
        attributes.get("hidden") is True,
        {key: value for key, value in attributes.items() if isinstance(value, Decimal)},
    )
