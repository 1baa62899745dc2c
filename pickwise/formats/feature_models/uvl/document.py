"""One UVL file as it is written: imports, a tree of declarations, and constraints."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from pickwise.errors import InputError, Location
from pickwise.formats.feature_models.features import Group, GroupKind
from pickwise.formats.feature_models.uvl.constraints import Constraint, parse_constraint
from pickwise.formats.feature_models.uvl.lines import Line, is_number, is_string, read_lines
from pickwise.formats.files import limits
from pickwise.formats.files.amounts import decimal, integer
from pickwise.formats.files.source import located
from pickwise.formats.files.text import Text, quoted

Attribute = bool | Decimal | str | None  # None for lists, which constraints cannot use

_SECTIONS = ("namespace", "include", "imports", "features", "constraints")
_TYPES = ("Boolean", "Integer", "Real", "String")
_GROUPS: dict[str, tuple[GroupKind, int, int | None]] = {
    "mandatory": ("mandatory", 0, None),
    "optional": ("optional", 0, None),
    "or": ("counted", 1, None),
    "alternative": ("counted", 1, 1),
}


@dataclass(eq=False, repr=False)
class Declaration:
    name: str
    location: Location
    type: str = "Boolean"
    instances: tuple[int, int] = (1, 1)
    attributes: dict[str, Attribute] = field(default_factory=dict)  # inner ones as "outer.inner"
    groups: list[tuple[Group, list["Declaration"]]] = field(default_factory=list)


@dataclass
class Document:
    text: Text
    root: Declaration | None = None
    imports: dict[str, tuple[str, Location]] = field(default_factory=dict)  # by their alias
    constraints: list[Constraint] = field(default_factory=list)


def parse_document(text: Text) -> Document:
    document = Document(text)
    for heading, lines in _sections(text):
        if heading == "features":
            _read_tree(lines, document)
            continue
        for line in lines:
            if heading == "imports":
                _read_import(line, document)
            elif heading == "constraints":
                document.constraints.append(parse_constraint(line))
                if line.token:
                    raise line.expected("an operator such as &, |, => or ==")
            elif heading != "include" or line.token not in ("Boolean", "Arithmetic", "Type"):
                raise line.expected("a language level" if heading == "include" else "'features'")
    return document


def _sections(text: Text) -> list[tuple[str, list[Line]]]:
    sections: list[tuple[str, list[Line]]] = []
    margin = None
    for line in read_lines(text):
        margin = line.indent if margin is None else margin
        if line.indent <= margin and line.token in _SECTIONS:
            sections.append((line.take(), []))
            if sections[-1][0] != "namespace":
                line.expect_end()
        elif sections and (line.indent > margin or sections[-1][0] == "constraints"):
            sections[-1][1].append(line)
        else:
            raise line.expected(f"an indented line or one of {', '.join(_SECTIONS)}")
    return sections


def _read_import(line: Line, document: Document) -> None:
    location, path = line.location, line.reference()
    alias = line.reference() if line.accept("as") else path
    line.expect_end()
    if alias in document.imports:
        raise InputError(f"two imports are called {quoted(alias)}; rename one with 'as'", location)
    document.imports[alias] = path, location


def _read_tree(lines: Sequence[Line], document: Document) -> None:
    """Features and groups take turns, level by level."""
    path: list[tuple[int, Declaration | list[Declaration]]] = []
    for line in lines:
        sibling_indent = line.indent
        while path and path[-1][0] >= line.indent:
            sibling_indent = path.pop()[0]
        if sibling_indent != line.indent:
            raise InputError("this line's indentation matches no level above it", line.location)
        parent = path[-1][1] if path else None
        if isinstance(parent, Declaration):
            parent.groups.append((_read_group(line), []))
            path.append((line.indent, parent.groups[-1][1]))
            continue
        if parent is None and document.root:
            message = "a model has one root feature; indent this line further"
            raise InputError(message, line.location)
        path.append((line.indent, declaration := _read_feature(line, document)))
        if parent is None:
            document.root = declaration
        else:
            parent.append(declaration)


def _read_group(line: Line) -> Group:
    location = line.location
    if line.token == "[":
        group = Group("counted", location, *_read_cardinality(line))
    elif line.token in _GROUPS:
        kind, least, most = _GROUPS[line.take()]
        group = Group(kind, location, least, most)
    else:
        raise line.expected(f"a group: {', '.join(_GROUPS)} or a range such as [1..3]")
    line.expect_end()
    return group


def _read_cardinality(line: Line) -> tuple[int, int | None]:
    with located(line.location):
        line.expect("[")
        most: int | None
        least = most = integer(line.take())
        if line.accept(".."):
            most = None if line.accept("*") else integer(line.take())
        line.expect("]")
        if most is not None and most < least:
            raise InputError(f"the range is empty; did you mean [{most}..{least}]?")
    return least, most


def _read_feature(line: Line, document: Document) -> Declaration:
    if line.tokens[0] in _GROUPS:
        raise line.expected("a feature", "; check the indentation, or put the name in quotes")
    is_typed = line.token in _TYPES and line.ahead(1) not in ("", "{", ".", "cardinality")
    location, kind = line.location, line.take() if is_typed else "Boolean"
    feature = Declaration(line.reference(), location, kind)
    if line.accept("cardinality"):
        least, most = _read_cardinality(line)
        if most is None:
            message = (
                f"{quoted(feature.name)} may occur any number of times; give it an upper bound"
            )
            raise InputError(message, location)
        feature.instances = least, most
    if line.accept("{"):
        feature.attributes = _read_attributes(line, document, depth=1)
    line.expect_end()
    return feature


def _read_attributes(line: Line, document: Document, depth: int) -> dict[str, Attribute]:
    attributes: dict[str, Attribute] = {}
    while not line.accept("}"):
        if line.accept("constraint"):
            document.constraints.append(parse_constraint(line))
        elif line.accept("constraints"):
            line.expect("[")
            while not line.accept("]"):
                document.constraints.append(parse_constraint(line))
                _expect_comma_or(line, "]")
        else:
            location = line.location
            for key, value in _read_value(line.name(), line, document, depth).items():
                if attributes.setdefault(key, value) != value:
                    raise InputError(f"the attribute {quoted(key)} is given twice", location)
        _expect_comma_or(line, "}")
    return attributes


def _expect_comma_or(line: Line, closer: str) -> None:
    if not line.accept(",") and line.token != closer:
        raise line.expected(f"',' or {closer!r}")


def _read_value(key: str, line: Line, document: Document, depth: int) -> dict[str, Attribute]:
    limits.ATTRIBUTE_DEPTH.check(depth, line.location)
    if line.accept("{"):
        inner = _read_attributes(line, document, depth + 1)
        return {f"{key}.{name}": value for name, value in inner.items()}
    if line.accept("["):
        while not line.accept("]"):
            _read_value(key, line, document, depth + 1)
            _expect_comma_or(line, "]")
        return {key: None}
    if line.token in ("true", "false"):
        return {key: line.take() == "true"}
    if is_string(line.token):
        return {key: line.take()[1:-1]}
    sign = "-" if line.accept("-") else ""
    if sign or is_number(line.token):
        with located(line.location):
            return {key: decimal(sign + line.take())}
    return {key: True}
