"""XCSP 2.1 (Roussel and Lecoutre 2009): relations, predicates and global constraints."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from pickwise.errors import InputError, suggest
from pickwise.formats.draft.draft import Draft
from pickwise.formats.files.amounts import integer
from pickwise.formats.files.source import located
from pickwise.formats.files.text import quoted
from pickwise.formats.files.xml_tree import Element
from pickwise.formats.solvers.xcsp.functional import parse_functional
from pickwise.formats.solvers.xcsp.tuples import (
    Tuples,
    domain_values,
    parse_tuples,
    symbols_of,
    table_of,
)
from pickwise.formats.solvers.xcsp.version2.global_constraints import global_constraint
from pickwise.formats.solvers.xcsp.version2.soft import SoftCosts, SoftRelation
from pickwise.model import Condition, Expr, Variable
from pickwise.model import expressions as ex

_SECTIONS = ("presentation", "domains", "variables", "relations", "predicates", "constraints")


@dataclass(frozen=True)
class _Relation:
    tuples: Tuples
    allowed: bool


@dataclass(frozen=True)
class _Predicate:
    parameters: Sequence[str]
    body: str


def is_xcsp2(root: Element) -> bool:
    has_domains = root.tag == "instance" and root.find("domains") is not None
    return has_domains and root.attributes.get("format") != "XCSP3"


def read_xcsp2(root: Element, draft: Draft) -> None:
    domains = {d.attribute("name"): _domain(d, draft) for d in root.find_all("domains", "domain")}
    root.child("variables").allow_only("variable")
    for variable in root.find_all("variables", "variable"):
        name, domain = variable.attribute("name"), variable.attribute("domain")
        if domain not in domains:
            variable.refuse(f"there is no domain {quoted(domain)}{suggest(domain, domains)}")
        draft.add_variable(replace(domains[domain], name=name, location=variable.location))
    _Constraints(root, draft, is_price_file=False).read()


def _domain(element: Element, draft: Draft) -> Variable:
    """A variable without a name. The standard has integers only, but real files have names too."""
    element.allow_only()
    with located(element.location):
        symbols = symbols_of(element.text)
        values = symbols or domain_values(element.text)
        draft.formulas.expand(len(values))
    return Variable("", values, "enumeration" if symbols else "integer")


def read_price_file(root: Element, draft: Draft) -> None:
    """Add a price file's soft relations to a model, whose variables it names."""
    if root.tag != "instance" or not any(map(_is_soft, root.find_all("relations", "relation"))):
        root.refuse("an XML cost file must be an XCSP 2.1 instance with soft relations")
    _Constraints(root, draft, is_price_file=True).read()


def _is_soft(relation: Element) -> bool:
    return relation.attributes.get("semantics", "").lower() == "soft"


def _relation(element: Element) -> _Relation | SoftRelation:
    arity = integer(element.attribute("arity"))
    if not 0 < arity < 2**20:
        element.refuse(f"a relation cannot have the arity {arity}")
    if _is_soft(element):
        return SoftRelation.parse(element, arity)
    element.allow_only()
    semantics = element.attribute("semantics").lower()
    if semantics not in ("supports", "conflicts"):
        element.refuse(f"expected 'supports', 'conflicts' or 'soft', found {quoted(semantics)}")
    return _Relation(parse_tuples(element.text, "|", arity), semantics == "supports")


def _predicate(element: Element) -> _Predicate:
    typed_names = element.child("parameters").text.split()
    return _Predicate(typed_names[1::2], element.child("expression").child("functional").text)


class _Constraints:
    def __init__(self, root: Element, draft: Draft, is_price_file: bool) -> None:
        root.allow_only(*_SECTIONS)
        for second in root.find_all("constraints")[1:]:
            second.refuse("there is more than one <constraints>; join them")
        self._section = root.find("constraints") or Element("constraints", {}, root.location)
        self._draft = draft
        self._is_price_file = is_price_file
        self._definitions: dict[str, _Relation | SoftRelation | _Predicate] = {}
        relations = root.find_all("relations", "relation")
        self._has_prices = any(map(_is_soft, relations))
        for element in (*relations, *root.find_all("predicates", "predicate")):
            name = element.attribute("name")
            if name in self._definitions:
                element.refuse(f"{quoted(name)} is defined twice; rename one")
            with located(element.location):
                parse = _relation if element.tag == "relation" else _predicate
                self._definitions[name] = parse(element)

    @cached_property
    def _prices(self) -> SoftCosts:
        with located(self._section.location):
            return SoftCosts(self._section, self._draft, self._is_price_file)

    def read(self) -> None:
        self._section.allow_only("constraint")
        for constraint in self._section.children:
            with located(constraint.location):
                self._add(constraint)
        if self._has_prices:
            self._prices.add_ceiling(self._section.location)

    def _add(self, constraint: Element) -> None:
        reference, names = constraint.attribute("reference"), constraint.attribute("scope").split()
        scope = [self._draft.index_of(name) for name in names]
        text = f"{reference.removeprefix('global:')}({', '.join(names)})"
        condition: Condition
        match self._definitions.get(reference):
            case SoftRelation() as relation:
                return self._prices.add(relation, scope, text, constraint.location)
            case _Relation(tuples, allowed):
                condition = table_of(self._draft, scope, tuples, allowed)
            case _Predicate() as predicate:
                text = self._instantiate(predicate, constraint.child("parameters").text.split())
                self._draft.formulas.expand(len(text) // 4)
                condition = parse_functional(text, lambda w: [self._leaf(w)], self._draft.formulas)
            case None if reference.startswith("global:"):
                condition = global_constraint(constraint, self._leaf, self._draft.formulas)
            case _:
                hint = suggest(reference, self._definitions)
                raise InputError(f"there is no relation or predicate {quoted(reference)}{hint}")
        name = constraint.attributes.get("name", "")
        self._draft.add_rule(condition, text, constraint.location, name)

    @staticmethod
    def _instantiate(predicate: _Predicate, arguments: Sequence[str]) -> str:
        if len(arguments) != len(predicate.parameters):
            count = len(predicate.parameters)
            raise InputError(f"the predicate takes {count} parameters, not {len(arguments)}")
        actual = dict(zip(predicate.parameters, arguments, strict=True))
        return re.sub(r"[^\s(),]++(?!\s*\()", lambda m: actual.get(m[0], m[0]), predicate.body)

    def _leaf(self, word: str) -> Expr:
        if word not in self._draft.indices:
            if word in ("false", "true"):
                return ex.number(int(word == "true"))
            if word.lstrip("+-").isdigit():
                return ex.number(integer(word))
        index = self._draft.index_of(word)
        if self._draft.variables[index].kind == "enumeration":
            raise InputError(
                f"the values of {quoted(word)} are names, so only a relation can use it"
            )
        return self._draft.formulas.value(index)
