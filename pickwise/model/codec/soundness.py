"""Checks on stored fields. They raise `ValueError`, which is reported as damage."""

from collections.abc import Sequence

from pickwise.model.variables import Variable


def require(is_sound: bool) -> None:
    if not is_sound:
        raise ValueError("inconsistent fields")


def all_are(kind: type, *items: object) -> bool:
    return all(type(item) is kind for item in items)


def sizes_of(variables: Sequence[Variable]) -> dict[int, int]:
    """A dict rather than a list, so that a negative index is an error."""
    return {index: len(variable.values) for index, variable in enumerate(variables)}
