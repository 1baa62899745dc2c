"""Two ways to conjoin the constraints of a part."""

from collections.abc import Callable, Sequence

from pickwise.compiler.routes.bdd.backends import Function
from pickwise.compiler.routes.bdd.sifting import Sifter


def one_by_one(
    encode: Callable[[int], Function], sequence: Sequence[int], true: Function, sifter: Sifter
) -> Function:
    """Conjoin each constraint to all before it, as the ordering paper does."""
    result = true
    for done, constraint in enumerate(sequence, 1):
        result &= encode(constraint)
        sifter.after_step(result, done, len(sequence))
    return result


def in_pairs(
    encode: Callable[[int], Function], sequence: Sequence[int], true: Function, sifter: Sifter
) -> Function:
    """Conjoin as a balanced tree, so that most steps join small functions of nearby variables."""
    stack: list[tuple[int, Function]] = [(len(sequence) + 1, true)]
    for done, constraint in enumerate(sequence, 1):
        size, joined = 1, encode(constraint)
        while stack and (stack[-1][0] == size or done == len(sequence)):
            size += stack[-1][0]
            joined &= stack.pop()[1]
            sifter.after_step(joined, done, len(sequence))
        stack.append((size, joined))
    return stack[0][1]
