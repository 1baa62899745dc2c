"""The BDD of `sum <= ceiling`, built without ever listing the sums (Abío and others 2012)."""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise

from pickwise.compiler.routes.bdd.backends import Backend, Function

# The numbers that an expression can take, each with the condition under which it does.
Cases = dict[int, Function]
# Every ceiling from the first number to the second gives the same function.
Span = tuple[float, float, Function]


class _KnownCeilings:
    """The functions built so far for the terms from one depth down, by spans of ceilings."""

    def __init__(self, backend: Backend, least: int, most: int) -> None:
        self._spans: list[Span] = [(-math.inf, least - 1, backend.false)]
        self._spans.append((most, math.inf, backend.true))
        self._starts: list[float] = [-math.inf, most]

    def find(self, ceiling: int) -> Span | None:
        span = self._spans[bisect_right(self._starts, ceiling) - 1]
        return span if ceiling <= span[1] else None

    def add(self, span: Span) -> None:
        at = bisect_right(self._starts, span[0])
        self._starts.insert(at, span[0])
        self._spans.insert(at, span)


def at_most(
    backend: Backend, terms: Sequence[Cases], ceiling: int, check: Callable[[], None]
) -> Function:
    """The function that holds where the terms add up to no more than `ceiling`.

    `terms` should come in the order of their variables, from the top down.
    """
    least = accumulate((min(term) for term in reversed(terms)), initial=0)
    most = accumulate((max(term) for term in reversed(terms)), initial=0)
    known = [_KnownCeilings(backend, *reach) for reach in zip(least, most, strict=True)][::-1]
    if terms:
        # The last term's functions grow out of each other, so a long domain stays linear.
        function = backend.false
        for amount, following in pairwise(sorted(terms[-1])):
            function |= terms[-1][amount]
            known[-2].add((amount, following - 1, function))
    stack = [(0, ceiling)]
    while stack:
        depth, rest = stack[-1]
        if known[depth].find(rest):
            stack.pop()
            continue
        below = {amount: known[depth + 1].find(rest - amount) for amount in terms[depth]}
        if missing := [(depth + 1, rest - amount) for amount, span in below.items() if not span]:
            stack += missing
            continue
        check()
        low, high, function = -math.inf, math.inf, backend.false
        for amount, span in below.items():
            assert span
            low, high = max(low, span[0] + amount), min(high, span[1] + amount)
            function |= terms[depth][amount] & span[2]
        known[depth].add((low, high, function))
    answer = known[0].find(ceiling)
    assert answer
    return answer[2]
