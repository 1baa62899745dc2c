"""What XCSP3's words stand for: numbers, symbols, variables and functional expressions."""

import functools
import re
from collections.abc import Sequence

from pickwise.formats.draft.draft import Draft, integer_values
from pickwise.formats.draft.expressions import calculated, joined
from pickwise.formats.files.amounts import integer
from pickwise.formats.solvers.xcsp.functional import parse_functional
from pickwise.formats.solvers.xcsp.tuples import parse_tuples, spans
from pickwise.formats.solvers.xcsp.version3.arrays import Arrays
from pickwise.model import Expr, Op
from pickwise.model import expressions as ex

_SPACE_IN_CALL = re.compile(r"(?<=[(,])\s+|(?<!\s)\s++(?=[),])")


class XcspTerms:
    """Turns words into expressions.

    A symbol counts as a number of its own, so every constraint takes symbolic variables.
    """

    def __init__(self, arrays: Arrays, draft: Draft) -> None:
        self.arrays = arrays
        self.draft = draft
        self.formulas = draft.formulas
        self.tuples = functools.lru_cache(maxsize=1)(parse_tuples)  # a group repeats its table
        symbolic = (v for v in draft.variables if v.kind == "enumeration")
        self._symbols = list(dict.fromkeys(value for v in symbolic for value in v.values))
        self._numbers = {symbol: number for number, symbol in enumerate(self._symbols)}
        self._symbolic: dict[Expr, int] = {}  # the variable that each such term stands for

    def words(self, text: str) -> list[str]:
        """The items of a list, with slices and repeats written out."""
        return self.arrays.words(_SPACE_IN_CALL.sub("", text))

    def expression(self, text: str) -> Expr:
        return parse_functional(text, self._leaves, self.formulas)

    def listed(self, text: str) -> list[Expr]:
        """The terms of a list. A range stands for each of its numbers."""
        terms: list[Expr] = []
        for word in self.words(text):
            words = integer_values(spans(word)) if is_range(word) else (word,)
            self.formulas.expand(max(0, len(words) - 1))
            terms += map(self.expression, words)
        return terms

    def among(self, term: Expr, values: Sequence[Expr]) -> Expr:
        """Whether the term equals one of the values: one atom, for a variable and constants."""
        self.formulas.expand(len(values))
        index = term.number if term.op is Op.VALUE else self._symbolic.get(term)
        if index is None or any(value.op is not Op.NUMBER for value in values):
            return joined(Op.OR, (self.formulas.comparison("==", term, v) for v in values))
        numbers = [value.number for value in values]
        if term.op is Op.VALUE:
            names = list(map(str, numbers))
        else:
            names = [self._symbols[n] for n in numbers if 0 <= n < len(self._symbols)]
        positions = self.draft.variables[index].positions
        return self.formulas.atom(index, (positions[name] for name in names if name in positions))

    def equals(self, term: Expr, value: Expr | int) -> Expr:
        return self.among(term, [ex.number(value) if isinstance(value, int) else value])

    def _leaves(self, word: str) -> list[Expr]:
        return [self._leaf(each) for each in self.arrays.words(word)]

    def _leaf(self, word: str) -> Expr:
        if word.lstrip("+-").isdigit():
            return ex.number(integer(word))
        if word in self._numbers and word not in self.draft.indices:
            return ex.number(self._numbers[word])
        index = self.draft.index_of(word)
        variable = self.draft.variables[index]
        if variable.kind == "integer":
            return self.formulas.value(index)
        self.formulas.expand(len(variable.values))
        cases = (
            calculated(Op.MUL, ex.number(self._numbers[symbol]), self.formulas.atom(index, (at,)))
            for at, symbol in enumerate(variable.values)
        )
        self._symbolic[term := joined(Op.ADD, cases)] = index
        return term


def is_range(word: str) -> bool:
    """Whether this is as in `1..5`, and not a slice such as `x[1..5]`."""
    return ".." in word and "[" not in word
