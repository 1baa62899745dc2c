"""Reads SXFM, the format of the SPLOT repository of feature models.

Its XML only wraps two texts: an indented tree, and clauses over the ids of its features.
"""

import logging
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from pickwise.errors import InputError, Location, suggest
from pickwise.formats.draft.draft import Draft
from pickwise.formats.draft.expressions import joined
from pickwise.formats.feature_models.features import Feature, Group, GroupKind, add_feature_tree
from pickwise.formats.files import limits
from pickwise.formats.files.text import quoted
from pickwise.formats.files.xml_tree import Element
from pickwise.model import Display, Op

_NODE = re.compile(r":([rmog]?)(?![^\s(\[])\s*(.*)", re.IGNORECASE)
_NAME_AND_ID = re.compile(r"(.*)\(([^()]*)\)")
_CARDINALITY = re.compile(r"\[\s*([0-9]{1,9})\s*,\s*(?:([0-9]{1,9})|\*|-1)\s*\]$")
_OR = re.compile(r"(?<!\S)or(?!\S)", re.IGNORECASE)
_SOLITARY: dict[str, GroupKind] = {"m": "mandatory", "o": "optional"}

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class _Line:
    indent: str
    text: str
    location: Location


def read_sxfm(root: Element, draft: Draft) -> None:
    root.allow_only("meta", "feature_tree", "constraints")
    for second in root.find_all("feature_tree")[1:]:
        second.refuse("there is more than one <feature_tree>; keep one")
    declared = _read_tree(root.child("feature_tree"))
    _name_apart(declared)
    top, notes = declared[0][1], root.find_all("meta", "data")
    description = " ".join(n.text for n in notes if n.attributes.get("name") == "description")
    label = root.attributes.get("name", "").strip() or top.title
    draft.display = Display(label, " ".join(description.split()))
    add_feature_tree(top, draft)
    by_id: dict[str, list[Feature]] = {}
    for key, feature in declared:
        by_id.setdefault(key, []).append(feature)
    for constraints in root.find_all("constraints"):
        for line in _lines(constraints):
            _add_clause(line, by_id, draft)


def _lines(element: Element) -> Iterator[_Line]:
    element.allow_only()
    for number, line in enumerate(element.text.split("\n"), element.text_line):
        if text := line.strip():
            indent = line[: len(line) - len(line.lstrip())]
            yield _Line(indent, text, replace(element.location, line=number, column=0))


def _read_tree(tree: Element) -> list[tuple[str, Feature]]:
    """Each feature with its id, the root first. Where there are tabs, only they count."""
    lines = list(_lines(tree)) or tree.refuse("<feature_tree> needs a root, as in ':r Car (car)'")
    has_tabs = any("\t" in line.indent for line in lines)
    declared: list[tuple[str, Feature]] = []
    path: list[tuple[int, Feature | Group]] = []
    for line in lines:
        depth = sibling_depth = line.indent.count("\t") if has_tabs else len(line.indent)
        while path and path[-1][0] >= depth:
            sibling_depth = path.pop()[0]
        if sibling_depth != depth:
            raise InputError("this line's indentation matches no level above it", line.location)
        if not (node := _NODE.fullmatch(line.text)):
            message = (
                f"expected a line that starts with :r, :m, :o, :g or :, not {quoted(line.text)}"
            )
            raise InputError(message, line.location)
        kind, parent = node[1].lower(), path[-1][1] if path else None
        if (kind == "r") == bool(declared) or (declared and not parent):
            message = "a model has one root, marked :r, and all else is indented below it"
            raise InputError(message, line.location)
        if isinstance(parent, Group) != (kind == ""):
            message = "the lines below a group, and no others, start with a bare ':'"
            raise InputError(message, line.location)
        if isinstance(parent, Feature) and kind == "g":
            parent.groups.append(_group(node[2], line.location))
            path.append((depth, parent.groups[-1]))
            continue
        key, feature = _feature(node[2], line.location)
        declared.append((key, feature))
        limits.VARIABLES.check(len(declared), line.location)
        path.append((depth, feature))
        if isinstance(parent, Group):
            parent.features.append(feature)
        elif parent:
            parent.groups.append(Group(_SOLITARY[kind], line.location, features=[feature]))
    for group in (g for _, feature in declared for g in feature.groups if not g.features):
        raise InputError("this group has no features; indent some below it", group.location)
    return declared


def _group(text: str, location: Location) -> Group:
    if not (match := _CARDINALITY.search(text)):
        raise InputError("a group ends in its cardinality, such as [1,1] or [1,*]", location)
    least, most = int(match[1]), int(match[2]) if match[2] else None
    if most is not None and most < least:
        raise InputError(f"the range is empty; did you mean [{most},{least}]?", location)
    return Group("counted", location, least, most)


def _feature(text: str, location: Location) -> tuple[str, Feature]:
    """Without an id, a feature goes by its name with `_` for each space, as in SPLOT."""
    if re.search(r"\)\s*\[[0-9*,. ]*\]$", text):
        raise InputError("in SXFM only a group has a cardinality; UVL repeats features", location)
    match = _NAME_AND_ID.fullmatch(text)
    name, key = (" ".join(word.split()) for word in (match.groups() if match else (text, "")))
    return key or name.replace(" ", "_"), Feature(name or key, location)


def _name_apart(declared: Sequence[tuple[str, Feature]]) -> None:
    """Names often repeat. Such a variable also bears its id, or else its line."""
    names = Counter(feature.name for _, feature in declared)
    pairs = Counter((key, feature.name) for key, feature in declared)
    for key, feature in declared:
        if feature.name and names[feature.name] > 1:
            mark = key if pairs[key, feature.name] == 1 else f"line {feature.location.line}"
            feature.name, feature.display = f"{feature.name} ({mark})", Display(feature.name)


def _add_clause(line: _Line, by_id: dict[str, list[Feature]], draft: Draft) -> None:
    """Ids and the clause's own name are made by SPLOT's editor, so buyers are shown neither."""
    literals, shown = [], []
    for word in map(str.strip, _OR.split(line.text.split(":", 1)[-1])):
        key, is_negated = word.removeprefix("~").strip(), word.startswith("~")
        if key not in by_id:
            hint = suggest(key, by_id) or "; write a constraint as in 'c1: ~a or b'"
            raise InputError(f"there is no feature with the id {quoted(key)}{hint}", line.location)
        feature, *others = by_id[key]
        if others:
            _log.warning(
                "%s: several features have the id %s; as in SPLOT, it means the one on line %d",
                *(line.location, quoted(key), feature.location.line),
            )
        literals.append(draft.formulas.literal(draft.indices[feature.name], not is_negated))
        shown.append("!" * is_negated + feature.title)
    draft.add_rule(joined(Op.OR, literals), " | ".join(shown), line.location)
