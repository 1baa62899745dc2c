"""Reads an XCSP3 instance: its variables, its constraints however grouped, and its objectives."""

from collections.abc import Callable, Iterator, Sequence

from pickwise.errors import Location
from pickwise.formats.draft.draft import Draft
from pickwise.formats.files.amounts import integer
from pickwise.formats.files.source import located
from pickwise.formats.files.xml_tree import Element
from pickwise.formats.solvers.xcsp.version3 import (
    comparison,
    connection,
    counting,
    generic,
    languages,
)
from pickwise.formats.solvers.xcsp.version3.arguments import Arguments, parameter_count
from pickwise.formats.solvers.xcsp.version3.arrays import Arrays
from pickwise.formats.solvers.xcsp.version3.objectives import add_objective
from pickwise.formats.solvers.xcsp.version3.terms import XcspTerms
from pickwise.model import Condition

_CONSTRAINTS: dict[str, Callable[[Arguments], Condition]] = {
    "intension": generic.intension,
    "extension": generic.extension,
    "instantiation": generic.instantiation,
    "clause": generic.clause,
    "regular": languages.regular,
    "mdd": languages.mdd,
    "allDifferent": comparison.all_different,
    "allEqual": comparison.all_equal,
    "ordered": comparison.ordered,
    "lex": comparison.lex,
    "sum": counting.weighted_sum,
    "count": counting.count,
    "nValues": counting.n_values,
    "cardinality": counting.cardinality,
    "element": connection.element,
    "minimum": connection.extremum,
    "maximum": connection.extremum,
    "channel": connection.channel,
}


def read_xcsp3(root: Element, draft: Draft) -> None:
    root.allow_only("variables", "constraints", "objectives", "annotations")
    for second in root.find_all("variables")[1:]:
        second.refuse("there is more than one <variables>; join them")
    terms = XcspTerms(Arrays(root.child("variables"), draft), draft)
    pending = root.find_all("constraints")[::-1]
    while pending:
        element = pending.pop()
        _check_plain(element)
        with located(element.location):
            if element.tag in ("constraints", "block"):
                pending += reversed(element.children)
            elif element.tag == "group" and element.children:
                _add_group(element, terms)
            elif element.tag == "slide":
                for window in _windows(element, terms):
                    _add(element.children[1], terms, element.location, window)
            else:
                _add(element, terms, element.location)
    for objectives in root.find_all("objectives"):
        objectives.allow_only("minimize", "maximize")
        for objective in objectives.children:
            add_objective(objective, terms)


def _check_plain(element: Element) -> None:
    """Reified and soft constraints need not hold, so reading them as rules would lose products."""
    for attribute in ("reifiedBy", "hreifiedFrom", "hreifiedTo", "type"):
        if attribute in element.attributes:
            element.refuse(f"<{element.tag}> with {attribute!r} is not supported")


def _add(
    element: Element, terms: XcspTerms, location: Location, actual: Sequence[str] | None = None
) -> None:
    if element.tag not in _CONSTRAINTS:
        supported = ", ".join(_CONSTRAINTS)
        element.refuse(f"the constraint <{element.tag}> is not supported; {supported} are")
    _check_plain(element)
    given = Arguments(element, terms, actual)
    condition = _CONSTRAINTS[element.tag](given)
    given.check_all_taken()
    name, note = (element.attributes.get(key, "") for key in ("id", "note"))
    terms.draft.add_rule(condition, given.source, location, name, note)


def _add_group(group: Element, terms: XcspTerms) -> None:
    template, *calls = group.children
    for call in calls:
        if call.tag != "args":
            call.refuse("a <group> has one constraint, and then only <args>")
        with located(call.location):
            _add(template, terms, call.location, terms.words(call.text))


def _windows(slide: Element, terms: XcspTerms) -> Iterator[Sequence[str]]:
    """The arguments of each constraint that a `<slide>` stands for."""
    if len(slide.children) != 2 or slide.children[0].tag != "list":
        slide.refuse("<slide> needs one <list> and then one constraint")
    listed, template = slide.children
    words, offset = terms.words(listed.text), integer(listed.attributes.get("offset", "1"))
    width = parameter_count(template) or integer(listed.attributes.get("collect", "1"))
    if offset < 1 or width < 1:
        listed.refuse("'offset' and 'collect' must be at least 1")
    if slide.attributes.get("circular", "").lower() in ("true", "1"):
        if width != 2:
            slide.refuse("a circular <slide> is supported for pairs only; write it as a <group>")
        words += words[:1]
    return (words[start : start + width] for start in range(0, len(words) - width + 1, offset))
