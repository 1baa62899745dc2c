"""The XML form of CP, from CLab# (Meistad, Raudberget and Lindsve 2006, 4.1.2)."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from pickwise.formats.cp.declarations import Types, number_or_name
from pickwise.formats.cp.scanner import is_string, unquote
from pickwise.formats.cp.terms import Name, Term, Terms
from pickwise.formats.draft.draft import Draft, with_values
from pickwise.formats.draft.expressions import COMPARISONS, tabulated
from pickwise.formats.draft.trees import fold_tree
from pickwise.formats.files.amounts import integer
from pickwise.formats.files.source import located
from pickwise.formats.files.text import excerpt, quoted
from pickwise.formats.files.xml_tree import Element
from pickwise.model import Display, Variable

_OPERATORS = (*COMPARISONS, "&", "&&", "|", "||", ">>", "+", "-", "*", "/", "%")
_OPERATOR_TAGS = ("operator", "op")
_LEAVES = ("id", "int", "integer", "number", "value")
_BRANCHES = {"ruleDecl": "", "left": "", "right": "", "not": "!", "neg": "-"}


def is_clab_xml(root: Element) -> bool:
    return root.find("variable") is not None


def read_clab_xml(root: Element, draft: Draft) -> None:
    root.allow_only("header", "type", "variable", "rule")
    for description in root.find_all("header", "description"):
        draft.display = Display(description=" ".join(description.text.split()))
    types = Types(draft)
    for declaration in _declarations(root, "type", "typeDecl"):
        name = unquote(declaration.attribute("name"))
        types.define(name, _definition(declaration, types), declaration.location)
    for declaration in _declarations(root, "variable", "varDecl"):
        template = types.named(unquote(declaration.attribute("varType")), declaration.location)
        declaration.allow_only("varName")
        for each in declaration.children:
            draft.add_variable(replace(template, name=unquote(each.text), location=each.location))
    terms = Terms(draft)
    for rule in _declarations(root, "rule", "ruleDecl"):
        with located(rule.location):
            term: Term = fold_tree(rule, lambda element, operands: _term(element, operands, terms))
            draft.add_rule(
                tabulated(terms.condition(term)), fold_tree(rule, _source), rule.location
            )


def _declarations(root: Element, section: str, tag: str) -> list[Element]:
    for element in root.find_all(section):
        element.allow_only(tag)
    return root.find_all(section, tag)


def _definition(declaration: Element, types: Types) -> Variable:
    if bounds := declaration.find("range"):
        if declaration.children[1:]:
            declaration.refuse("a type is either one <range> or a list of <typeVar>")
        with located(bounds.location):
            low, high = (integer(bounds.attribute(end)) for end in ("start", "end"))
        return types.range(Decimal(low), Decimal(high), bounds.location)
    declaration.allow_only("typeVar")
    words = (value.text for value in declaration.children)
    values = [unquote(word) if is_string(word) else number_or_name(word) for word in words]
    return with_values(Variable(""), values)


def _term(element: Element, operands: Sequence[Term], terms: Terms) -> Term:
    if element.tag in (*_LEAVES, *_OPERATOR_TAGS) and not operands:
        return Name(unquote(element.text), is_string(element.text), element.location)
    if element.tag not in _BRANCHES:
        element.refuse(f"<{element.tag}> is not supported in a rule")
    with located(element.location):
        match [child.tag in _OPERATOR_TAGS for child in element.children]:
            case [False]:
                inner = operands[0]
            case [False, True, False]:
                sign = element.children[1].text
                if sign not in _OPERATORS:
                    element.children[1].refuse(f"there is no operator {quoted(sign)}")
                inner = terms.apply(sign, operands[::2])
            case _:
                element.refuse(f"<{element.tag}> needs one operand, or two around an <operator>")
        prefix = _BRANCHES[element.tag]
        return terms.apply(prefix, [inner]) if prefix else inner


def _source(element: Element, operands: Sequence[str]) -> str:
    text = " ".join(operands) or element.text
    is_inner = len(operands) > 1 and element.tag != "ruleDecl"
    return excerpt(_BRANCHES.get(element.tag, "") + (f"({text})" if is_inner else text))
