"""The variables of XCSP3, and the lists and slices that name them."""

import itertools
import math
import re
from collections.abc import Sequence

from pickwise.errors import InputError
from pickwise.formats.draft.draft import Draft
from pickwise.formats.files import limits
from pickwise.formats.files.amounts import integer
from pickwise.formats.files.source import located
from pickwise.formats.files.text import quoted
from pickwise.formats.files.xml_tree import Element
from pickwise.formats.solvers.xcsp.tuples import domain_values
from pickwise.model import Kind, Variable

_INDEX = re.compile(r"\[([^\[\]]*)\]")
_ROW = re.compile(r"\(([^()]*)\)")
_REPEATED = re.compile(r"(\*|[+-]?[0-9]+(?:\.\.[+-]?[0-9]+)?)x([0-9]+)")


class Arrays:
    """Declares the variables. A cell of an array that is given no domain is no variable."""

    def __init__(self, variables: Element, draft: Draft) -> None:
        self._draft = draft
        self._shapes: dict[str, list[int]] = {}
        self._declarations: dict[str, Element] = {}
        variables.allow_only("var", "array")
        for element in variables.children:
            with located(element.location):
                self._declare(element)

    def _declare(self, element: Element) -> None:
        name, original = element.attribute("id"), element.attributes.get("as")
        if original is not None and original not in self._declarations:
            element.refuse(f"there is no variable or array {quoted(original)} above")
        self._declarations[name] = template = self._declarations.get(original or "", element)
        kind = template.attributes.get("type", "integer")
        if kind not in ("integer", "symbolic"):
            element.refuse(f"{quoted(kind)} variables are not supported")
        if element.attributes.get("startIndex", "0") != "0":
            element.refuse("'startIndex' is not supported; number the array from 0")
        if element.tag == "array":
            self._shapes[name] = [integer(n) for n in _INDEX.findall(element.attribute("size"))]
            limits.VARIABLES.check(math.prod(max(1, size) for size in self._shapes[name]))
        cells = self._cells(name, [""] * len(self._shapes.get(name, ())))
        domains = self._domains(template, name, kind == "symbolic")
        variable_kind: Kind = "integer" if kind == "integer" else "enumeration"
        for cell in cells:
            if values := domains.get(cell, domains.get("others")):
                variable = Variable(cell, values, variable_kind, location=element.location)
                self._draft.add_variable(variable)
            elif not template.children:
                element.refuse(f"{quoted(name)} has no values")

    def _domains(
        self, element: Element, name: str, is_symbolic: bool
    ) -> dict[str, tuple[str, ...]]:
        """By the name of the cell, or under "others"."""
        element.allow_only("domain")
        domains = {}
        for domain in element.children or [element]:
            values = tuple(domain.text.split()) if is_symbolic else domain_values(domain.text)
            self._draft.formulas.expand(len(values))
            for word in domain.attributes.get("for", "others").split():
                cells = [word] if word == "others" else self._cells(name, _INDEX.findall(word))
                domains.update(dict.fromkeys(cells, values))
        return domains

    def _cells(self, array: str, indices: Sequence[str]) -> list[str]:
        ranges = self._ranges(array, indices)
        self._draft.formulas.expand(math.prod(map(len, ranges)))
        places = itertools.product(*ranges)
        return [array + "".join(f"[{index}]" for index in place) for place in places]

    def _ranges(self, array: str, indices: Sequence[str]) -> list[range]:
        shape = self._shapes.get(array, [])
        if len(indices) != len(shape):
            raise InputError(f"{quoted(array)} is not an array of {len(indices)} dimensions")
        ranges = []
        for index, size in zip(indices, shape, strict=True):
            low, _, high = index.partition("..")
            span = range(integer(low), integer(high or low) + 1) if index else range(size)
            if span.start < 0 or not span.start < span.stop <= size:
                raise InputError(f"{quoted(array)} has no index {index}; its size is {size}")
            ranges.append(span)
        return ranges

    def words(self, text: str) -> list[str]:
        """A list, with slices such as `x[1..3][]` and repeats such as `1x4` written out."""
        words = []
        for word in text.split():
            array = word.partition("[")[0]
            if repeated := _REPEATED.fullmatch(word):
                self._draft.formulas.expand(integer(repeated[2]))
                words += [repeated[1]] * integer(repeated[2])
            elif word not in self._draft.indices and array in self._shapes and word[-1] == "]":
                cells = self._cells(array, _INDEX.findall(word))
                words += [cell for cell in cells if cell in self._draft.indices] or [word]
            else:
                words.append(word)
        return words

    def matrix(self, text: str) -> list[list[str]]:
        """Rows written as `(a,b)(c,d)`, or a slice of two dimensions."""
        if text.startswith("("):
            if _ROW.sub("", text).strip():
                raise InputError(f"expected rows such as (a,b)(c,d), found {quoted(text)}")
            return [self.words(row.replace(",", " ")) for row in _ROW.findall(text)]
        indices = _INDEX.findall(text)
        ranges = self._ranges(text.partition("[")[0], indices)
        open_ranges = [span for span, at in zip(ranges, indices, strict=True) if not at.isdigit()]
        if len(open_ranges) != 2:
            raise InputError(f"{quoted(text)} is not a matrix")
        cells, width = self._cells(text.partition("[")[0], indices), len(open_ranges[1])
        return [cells[start : start + width] for start in range(0, len(cells), width)]
