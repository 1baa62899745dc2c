"""Writes a model as CLab# XML, which has a place for variables and rules only."""

import re
from collections.abc import Iterator
from html import escape

from pickwise.errors import UnsupportedError
from pickwise.formats.cp.syntax import Speller, Syntax, integer_range, spelled, spelled_values
from pickwise.formats.files import limits
from pickwise.model import Model, Table, Variable
from pickwise.model.total import as_expression

_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def write_clab_xml(model: Model) -> str:
    document = "\n".join(_lines(model)) + "\n"
    if found := _NOT_IN_XML.search(document):
        raise UnsupportedError(f"XML cannot hold the character {found[0]!r}, which the model uses")
    limits.ELEMENTS.check(document.count("</"))  # or it could not be read back
    return document


def _lines(model: Model) -> Iterator[str]:
    definitions = [_definition(variable) for variable in model.variables]
    listed = dict.fromkeys(filter(None, definitions))
    types = {definition: f"Type{number}" for number, definition in enumerate(listed, 1)}
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<clab>'
    description = escape(model.display.description, quote=False)
    yield f"  <header><description>{description}</description></header>"
    yield "  <type>"
    for definition, name in types.items():
        yield f'    <typeDecl name="{name}">{definition}</typeDecl>'
    yield "  </type>\n  <variable>"
    for variable, definition in zip(model.variables, definitions, strict=True):
        name = f"<varName>{escape(spelled(variable.name), quote=False)}</varName>"
        yield f'    <varDecl varType="{types.get(definition, "bool")}">{name}</varDecl>'
    yield "  </variable>\n  <rule>"
    speller = Speller(model.variables, is_basic=True)
    for condition in (rule.condition for rule in model.rules):
        formula = as_expression(condition) if isinstance(condition, Table) else condition
        yield f"    <ruleDecl>{''.join(_elements(speller.syntax(formula)))}</ruleDecl>"
    yield "  </rule>\n</clab>"


def _definition(variable: Variable) -> str:
    if variable.kind == "boolean":
        return ""
    if bounds := integer_range(variable):
        return f'<range start="{bounds[0]}" end="{bounds[1]}"/>'
    return "".join(
        f"<typeVar>{escape(value, quote=False)}</typeVar>" for value in spelled_values(variable)
    )


def _elements(root: Syntax) -> Iterator[str]:
    """A chain is split in halves, so that it adds little depth."""
    pending: list[Syntax | str] = [root]
    while pending:
        match pending.pop():
            case str(markup):
                yield markup
            case Syntax(word, []):
                yield f"<id>{escape(word, quote=False)}</id>"
            case Syntax(sign, [operand]):
                tag = "not" if sign == "!" else "neg"
                pending += f"</{tag}>", operand, f"<{tag}>"
            case Syntax(sign, operands):
                halves = operands[: len(operands) // 2], operands[len(operands) // 2 :]
                left, right = (Syntax(sign, half) if half[1:] else half[0] for half in halves)
                between = f"</left><operator>{escape(sign, quote=False)}</operator><right>"
                pending += "</right>", right, between, left, "<left>"
