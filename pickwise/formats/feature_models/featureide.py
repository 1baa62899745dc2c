"""Reads FeatureIDE's XML, plain or with attributes."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from pickwise.formats.draft.draft import Draft
from pickwise.formats.draft.expressions import joined
from pickwise.formats.draft.trees import descendants, fold_tree
from pickwise.formats.feature_models.features import Feature, Group, add_feature_tree
from pickwise.formats.files.amounts import decimal
from pickwise.formats.files.source import located
from pickwise.formats.files.text import excerpt
from pickwise.formats.files.xml_tree import Element
from pickwise.model import Display, Expr, Op
from pickwise.model import expressions as ex

_FEATURES = ("and", "or", "alt", "feature")
_NOTES = ("description", "graphics", "property", "tags", "calculations")
_NUMERIC_TYPES = ("long", "double", "integer", "int", "float")
_SIGNS = {"conj": " & ", "disj": " | ", "imp": " => ", "eq": " <=> "}

_Declarations = dict[str, dict[str, str]]  # what the last <attribute> with a type said, by its name


def is_featureide(root: Element) -> bool:
    return root.tag in ("featureModel", "extendedFeatureModel") or root.find("struct") is not None


def read_featureide(root: Element, draft: Draft) -> None:
    for imported in root.find_all("imports"):
        if imported.children:
            imported.refuse("<imports> is not supported; export the composed model as one file")
    for section in root.children:
        if section.tag != "constraints" and any(e.tag == "rule" for e in descendants(section)):
            section.refuse("rules belong inside <constraints>")
    struct = root.child("struct")
    struct.allow_only(*_FEATURES, *_NOTES)
    tops = _subfeatures(struct)
    if len(tops) != 1:
        struct.refuse(f"<struct> needs exactly one root feature, but has {len(tops)}")
    elements = [element for element in descendants(tops[0]) if element.tag in _FEATURES]
    declarations: _Declarations = {}
    texts: list[Element] = []
    features = {element: _feature(element, declarations, texts, draft) for element in elements}
    for attribute in texts:
        if (name := attribute.attribute("name")) in draft.costs:
            attribute.refuse(f"{name!r} is a number elsewhere; give it that type here too")
    for element, feature in features.items():
        feature.groups = _groups(element, features)
    draft.display = replace(features[tops[0]].display, label=features[tops[0]].name)
    add_feature_tree(features[tops[0]], draft)
    for constraints in root.find_all("constraints"):
        constraints.allow_only("rule")
        for rule in constraints.children:
            _add_rule(rule, draft)


def _subfeatures(element: Element) -> list[Element]:
    return [child for child in element.children if child.tag in _FEATURES]


def _is_set(element: Element, attribute: str) -> bool:
    return element.attributes.get(attribute, "").strip().lower() == "true"


def _description(element: Element) -> str:
    return " ".join(word for note in element.find_all("description") for word in note.text.split())


def _declaration(attribute: Element, declarations: _Declarations) -> dict[str, str]:
    """A recursive attribute has its type and unit on the topmost feature only."""
    name = attribute.attribute("name")
    if "type" in attribute.attributes:
        declarations[name] = attribute.attributes
    elif name not in declarations:
        attribute.refuse(f"the attribute {name!r} needs a 'type', here or on a feature above")
    return declarations[name]


def _feature(
    element: Element, declarations: _Declarations, texts: list[Element], draft: Draft
) -> Feature:
    """Attributes whose values are not numbers are added to `texts`."""
    element.allow_only(*_FEATURES, *_NOTES, "attribute")
    amounts: dict[str, Decimal] = {}
    for attribute in element.find_all("attribute"):
        name, value = attribute.attribute("name"), attribute.attributes.get("value", "").strip()
        declared = _declaration(attribute, declarations)
        if not value:
            continue
        if declared["type"].lower() not in _NUMERIC_TYPES:
            texts.append(attribute)
            continue
        with located(attribute.location):
            amount = decimal(value)
            draft.cost(name, None).adopt_unit(declared.get("unit", "").strip())
        if amounts.setdefault(name, amount) != amount:
            attribute.refuse(f"this feature has two different amounts of {name!r}")
    display = Display(description=_description(element))
    hidden = _is_set(element, "hidden")
    return Feature(element.attribute("name").strip(), element.location, display, hidden, amounts)


def _groups(element: Element, features: dict[Element, Feature]) -> list[Group]:
    children = _subfeatures(element)
    if children and element.tag in ("or", "alt"):
        most = 1 if element.tag == "alt" else None
        return [Group("counted", element.location, 1, most, [features[c] for c in children])]
    return [
        Group(
            "mandatory" if _is_set(c, "mandatory") else "optional",
            c.location,
            features=[features[c]],
        )
        for c in children
    ]


def _add_rule(rule: Element, draft: Draft) -> None:
    formulas = [child for child in rule.children if child.tag not in _NOTES]
    if len(formulas) != 1:
        rule.refuse(f"<rule> needs exactly one formula, but has {len(formulas)}")
    condition: Expr = fold_tree(formulas[0], lambda node, inner: _formula(node, inner, draft))
    text = fold_tree(formulas[0], _source)
    draft.add_rule(condition, text, rule.location, message=_description(rule))


def _formula(element: Element, operands: Sequence[Expr], draft: Draft) -> Expr:
    match element.tag, operands:
        case "var", []:
            return draft.formulas.literal(draft.index_of(element.text, element.location))
        case "not", [operand]:
            return draft.formulas.negation(operand)
        case "conj" | "disj", [_, *_]:
            return joined(Op.AND if element.tag == "conj" else Op.OR, operands)
        case "imp", [premise, conclusion]:
            return draft.formulas.implication(premise, conclusion)
        case "eq", [left, right]:
            return ex.equivalent(left, right)
        case "atmost1", [_, *_]:
            return ex.at_most(1, operands)
    element.refuse(f"<{element.tag}> with {len(operands)} operands is not supported in a rule")


def _source(element: Element, operands: Sequence[str]) -> str:
    """FeatureIDE stores no text for a rule, so this makes one."""
    bracketed = [
        f"({text})" if child.tag in _SIGNS and child.tag != element.tag else text
        for child, text in zip(element.children, operands, strict=True)
    ]
    if element.tag in _SIGNS:
        return excerpt(_SIGNS[element.tag].join(bracketed))
    if element.tag == "atmost1":
        return excerpt(f"at most one of {', '.join(bracketed)}")
    return excerpt(f"!{bracketed[0]}") if bracketed else element.text
