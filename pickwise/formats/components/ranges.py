"""Gives a number that was declared without a range the one that the rules imply."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from pickwise.errors import InputError
from pickwise.formats.components.expansion import Expansion
from pickwise.formats.components.presence import Presence, lineage
from pickwise.formats.draft.draft import Draft
from pickwise.formats.draft.measures import in_steps
from pickwise.formats.draft.ratio import Ratio
from pickwise.formats.files import limits
from pickwise.formats.files.text import quoted
from pickwise.model import Expr, Op, Variable
from pickwise.model import expressions as ex
from pickwise.model.calculating.intervals import Span, interval, leaf_span
from pickwise.model.rules import scope_of

FAR = 10**12  # stands for no end, in steps of the number
MOST_CASES = 256  # combinations of other answers that are tried one by one
MOST_ROUNDS = 20  # rules such as `a < b` and `b < a` would creep for ever


@dataclass(eq=False)
class OpenNumber:
    """A blueprint's variable, and its ends as far as they are known, in steps."""

    draft: Draft
    index: int
    decimals: int
    low: int = -FAR
    high: int = FAR

    @property
    def declared(self) -> Variable:
        return self.draft.variables[self.index]

    @property
    def is_too_wide(self) -> bool:
        return self.high - self.low >= limits.DOMAIN.most


def close_ranges(top: Draft, numbers: Sequence[OpenNumber]) -> None:
    """Bounds are sound and may be wide: the rules still decide which values have products."""
    for number in numbers:
        ends = str(-FAR), str(FAR)
        number.draft.variables[number.index] = replace(number.declared, values=ends, kind="integer")
    probe = _Probe(top, numbers)
    for by_cases in (False, True):
        wide = [number for number in numbers if number.is_too_wide or not by_cases]
        for _ in range(MOST_ROUNDS):
            if not sum(probe.narrow(number, by_cases) for number in wide):
                break
    for number in numbers:
        number.draft.variables[number.index] = _closed(number, probe.is_used(number))


def _closed(number: OpenNumber, is_used: bool) -> Variable:
    declared = number.declared
    low, high = (number.low, number.high) if is_used else (0, 0)
    if is_used and number.is_too_wide:
        is_endless = max(-low, high) > FAR // 1000
        cause = "give it none" if is_endless else f"leave it {high - low + 1:,} values"
        raise InputError(
            f"the number {quoted(declared.name)} has no range, and the rules {cause}; "
            f"write one, as in 'num 0-100 {declared.name}'",
            declared.location,
        )
    first, last, step = (Decimal(n).scaleb(-number.decimals) for n in (low, max(low, high), 1))
    return in_steps(declared, first, last, step)


class _Probe:
    """An expansion in which each open number is a variable with just two ends."""

    def __init__(self, top: Draft, numbers: Sequence[OpenNumber]) -> None:
        expansion = Expansion(top)
        self._open: dict[int, OpenNumber] = {}
        self._presences: dict[int, Presence] = {
            variable: each for each in expansion.layout.presences for variable in each.variables
        }
        for node, number in itertools.product(expansion.layout.root.instances(), numbers):
            for each in (
                node.places[number.declared.name].nodes if node.blueprint is number.draft else ()
            ):
                self._open[index := each.variable or 0] = number
                # Wrapped, or a comparison would become a test of its two values.
                wrapped = Expr(Op.MAX, (ex.value_of(index),))
                scale = ex.number(10**number.decimals)
                expansion.formulas.stand_ins[index] = Ratio(wrapped, scale)
        model = expansion.draft.finish()
        self._variables = model.variables
        self._rules: dict[int, list[Expr]] = {index: [] for index in self._open}
        for rule in model.rules:
            for index in self._open.keys() & scope_of(rule.condition):
                self._rules[index] += [rule.condition] if isinstance(rule.condition, Expr) else []

    def is_used(self, number: OpenNumber) -> bool:
        return number in self._open.values()

    def narrow(self, number: OpenNumber, by_cases: bool) -> bool:
        """Move its ends inwards, as far as all its instances allow. Say whether they moved."""
        low, high = number.high + 1, number.low - 1
        for index in (index for index, each in self._open.items() if each is number):
            for case in self._cases(index) if by_cases else [{}]:
                high = max(high, self._end(index, case, max(high, number.low - 1), number.high))
                low = min(low, self._end(index, case, min(low, number.high + 1), number.low))
        if low > high or (low, high) == (number.low, number.high):
            return False
        number.low, number.high = low, high
        return True

    def _end(self, index: int, case: Mapping[int, int], reached: int, far: int) -> int:
        """The last number on the way to `far` beyond which the rules surely fail."""
        toward = 1 if far > reached else -1

        def may_hold(start: int) -> bool:
            span = min(start, far), max(start, far)
            return all(self._span(rule, index, span, case) != (0, 0) for rule in self._rules[index])

        if reached == far or not may_hold(reached + toward):
            return reached
        if may_hold(far):
            return far
        while abs(far - reached) > 1:
            middle = (reached + far) // 2
            reached, far = (middle, far) if may_hold(middle) else (reached, middle)
        return reached

    def _cases(self, index: int) -> Iterator[dict[int, int]]:
        """Positions for the smallest variables that the rules test, given that it is there."""
        parts = (part for rule in self._rules[index] for part in ex.walk(rule))
        tested = {part.number for part in parts if part.op is Op.IS} - self._open.keys()
        sizes: dict[int, int] = {}
        for other in sorted(tested, key=lambda other: len(self._variables[other].values)):
            variable = self._variables[other]
            size = len(variable.answers if self._is_there(other, index) else variable.values)
            if math.prod(sizes.values()) * size <= MOST_CASES:
                sizes[other] = size
        for positions in itertools.product(*map(range, sizes.values())):
            yield dict(zip(sizes, positions, strict=True))

    def _is_there(self, variable: int, given: int) -> bool:
        presence = self._presences.get(variable)
        return presence is None or presence in lineage(self._presences.get(given))

    def _span(self, rule: Expr, index: int, own: Span, case: Mapping[int, int]) -> Span:
        def span(part: Expr, operands: list[Span]) -> Span:
            if part.op not in (Op.VALUE, Op.IS):
                low, high = interval(part, operands)
                return int(low), int(high)
            variable, is_there = self._variables[part.number], self._is_there(part.number, index)
            if part.number in case:
                at = case[part.number]
                known = variable.numbers[at] if part.op is Op.VALUE else int(at in part.positions)
                return known, known
            if part.op is Op.IS:
                size = len(variable.answers if is_there else variable.values)
                held = len(part.positions) - (size in part.positions)
                return int(held == size), int(held > 0)
            if number := self._open.get(part.number):
                low, high = own if part.number == index else (number.low, number.high)
                return (low, high) if is_there else (min(low, 0), max(high, 0))
            if variable.optional and is_there:
                return min(variable.numbers[:-1]), max(variable.numbers[:-1])
            return leaf_span(part, self._variables)

        return ex.fold(rule, span)
