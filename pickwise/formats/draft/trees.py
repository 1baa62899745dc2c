"""Walks over syntax trees of any depth, without recursion."""

from collections.abc import Callable, Iterator, Sequence
from typing import Protocol, Self, TypeVar


class Branching(Protocol):
    @property
    def children(self) -> Sequence[Self]: ...


Tree = TypeVar("Tree", bound=Branching)
T = TypeVar("T")


def descendants(root: Tree) -> Iterator[Tree]:
    """The root and all below it, in the order of the source."""
    pending = [root]
    while pending:
        yield (node := pending.pop())
        pending += reversed(node.children)


def fold_tree(root: Tree, combine: Callable[[Tree, list[T]], T]) -> T:
    """Compute each node's result from those of its children, from left to right."""
    results: list[T] = []
    pending = [(root, False)]
    while pending:
        node, is_ready = pending.pop()
        if is_ready or not node.children:
            first = len(results) - len(node.children)
            results[first:] = [combine(node, results[first:])]
        else:
            pending.append((node, True))
            pending += ((child, False) for child in reversed(node.children))
    return results[0]
