"""The children of one constraint or objective, as lists, matrices and conditions."""

import functools
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from pickwise.errors import InputError
from pickwise.formats.draft.expressions import calculated, joined
from pickwise.formats.files.amounts import integer
from pickwise.formats.files.text import quoted
from pickwise.formats.files.xml_tree import Element
from pickwise.formats.solvers.xcsp.functional import SIGNS
from pickwise.formats.solvers.xcsp.tuples import spans
from pickwise.formats.solvers.xcsp.version3.terms import XcspTerms, is_range
from pickwise.model import Expr, Op
from pickwise.model import expressions as ex

# Compares some subject, by a sign, with a term.
Comparer = Callable[[str, Expr], Expr]

_PARAMETER = re.compile(r"%([0-9]{1,9}|\.\.\.)")
_CONDITION = re.compile(r"\(\s*(\w+)\s*,(.*)\)", re.DOTALL)
_SET = re.compile(r"(?:\{|set\()(.*)[})]", re.DOTALL)
_UNSUPPORTED_ATTRIBUTES = {
    *("violationCost", "defaultCost"),  # of soft constraints
    "as",
}
_BULKY = ("supports", "conflicts", "transitions")  # left out of a rule's text
_TERM_LENGTH = 8  # characters, about: for counting filled-in text against the limit on terms


@dataclass(frozen=True, slots=True)
class ChildElement:
    tag: str
    text: str
    attributes: dict[str, str]

    def start(self, attribute: str = "startIndex") -> int:
        """The number by which an index names the first item."""
        return integer(self.attributes.get(attribute, "0"))


def parameter_count(template: Element) -> int:
    """How many of `%0`, `%1` and so on a constraint takes."""
    texts = (element.text for element in (template, *template.children))
    places = (int(p) for text in texts for p in _PARAMETER.findall(text) if p != "...")
    return max(places, default=-1) + 1


class Arguments:
    """Hands a constraint its children, each once, and refuses any that are left over."""

    def __init__(
        self, element: Element, terms: XcspTerms, actual: Sequence[str] | None = None
    ) -> None:
        """`actual` fills the parameters of a group's or a slide's template."""
        self.tag, self.attributes = element.tag, element.attributes
        self.terms, self.formulas = terms, terms.formulas
        for each in (element, *element.children):
            for attribute in sorted(_UNSUPPORTED_ATTRIBUTES & each.attributes.keys()):
                each.refuse(f"<{each.tag}> with {attribute!r} is not supported")
        for child in element.children:
            child.allow_only()
        children = [ChildElement(c.tag, c.text, c.attributes) for c in element.children]
        if element.text or not children:
            tag = "function" if element.tag == "intension" else "list"
            children.insert(0, ChildElement(tag, element.text, {}))
        if actual is not None:
            children = self._filled(children, actual, parameter_count(element))
        self._left = children
        self.source = f"{self.tag}: {' '.join(c.text for c in children if c.tag not in _BULKY)}"

    def _filled(
        self, children: list[ChildElement], actual: Sequence[str], count: int
    ) -> list[ChildElement]:
        if count > len(actual):
            raise InputError(f"%{count - 1} is used, but there are {len(actual)} arguments")
        rest = " ".join(actual[count:])

        def fill(match: re.Match[str]) -> str:
            argument = rest if match[1] == "..." else actual[int(match[1])]
            self.formulas.expand(len(argument) // _TERM_LENGTH)
            return argument

        self.formulas.expand(sum(len(c.text) // _TERM_LENGTH for c in children if "%" in c.text))
        return [ChildElement(c.tag, _PARAMETER.sub(fill, c.text), c.attributes) for c in children]

    def count(self, tag: str) -> int:
        return sum(child.tag == tag for child in self._left)

    def take(self, tag: str) -> ChildElement:
        for at, child in enumerate(self._left):
            if child.tag == tag:
                return self._left.pop(at)
        raise InputError(f"<{self.tag}> needs a <{tag}> inside")

    def check_all_taken(self) -> None:
        for child in self._left:
            raise InputError(f"this form of <{self.tag}> takes no further <{child.tag}>")

    def listed(self, tag: str = "list") -> list[Expr]:
        return self.terms.listed(self.take(tag).text)

    def optional(self, tag: str) -> list[Expr]:
        return self.listed(tag) if self.count(tag) else []

    def single(self, child: ChildElement) -> Expr:
        return self.fitting(child, 1)[0]

    def fitting(self, child: ChildElement, size: int) -> list[Expr]:
        terms = self.terms.listed(child.text)
        if len(terms) != size:
            raise InputError(f"<{child.tag}> should list {size} here, but lists {len(terms)}")
        return terms

    def weighted(self) -> list[Expr]:
        """The list, each term times its coefficient."""
        terms = self.listed()
        if not self.count("coeffs"):
            return terms
        weights = self.fitting(self.take("coeffs"), len(terms))
        return [calculated(Op.MUL, *pair) for pair in zip(weights, terms, strict=True)]

    def lists(self) -> list[list[Expr]]:
        """Several lists of one length."""
        first = self.listed()
        return [
            first,
            *(self.fitting(self.take("list"), len(first)) for _ in range(self.count("list"))),
        ]

    def rows(self, child: ChildElement) -> list[list[Expr]]:
        """A matrix, or tuples of one length."""
        rows = self.terms.arrays.matrix(child.text)
        if len(set(map(len, rows))) != 1:
            raise InputError(f"the rows of <{child.tag}> must all have the same length")
        return [list(map(self.terms.expression, row)) for row in rows]

    def comparer(self, subject: Expr) -> Comparer:
        return lambda sign, term: self.formulas.comparison(sign, subject, term)

    def condition(self) -> Callable[[Comparer], Expr]:
        """The `<condition>`, such as `(le,10)` or `(in,1..3)`, as a test of any subject."""
        text = self.take("condition").text
        match = _CONDITION.fullmatch(text)
        if not match or match[1] not in (*SIGNS, "in", "notin"):
            raise InputError(f"expected a condition such as (le,10), found {quoted(text)}")
        if match[1] in SIGNS:
            sign, term = SIGNS[match[1]], self.terms.expression(match[2])
            return lambda compare: compare(sign, term)
        is_inside = functools.partial(self.inside, match[2])
        return is_inside if match[1] == "in" else lambda c: self.formulas.negation(is_inside(c))

    def meets(self, subject: Expr) -> Expr:
        return self.condition()(self.comparer(subject))

    def inside(self, text: str, compare: Comparer) -> Expr:
        """Whether a subject is a term, or within a range or a set of them."""
        text = re.sub(r" ?\.\. ?", "..", text.strip())
        if members := _SET.fullmatch(text):
            text = members[1].replace(",", " ")
        cases = []
        for word in self.terms.words(text):
            self.formulas.expand(1)
            if is_range(word):
                low, high = map(ex.number, spans(word)[0])
                cases.append(joined(Op.AND, (compare(">=", low), compare("<=", high))))
            else:
                cases.append(compare("==", self.terms.expression(word)))
        return joined(Op.OR, cases)
