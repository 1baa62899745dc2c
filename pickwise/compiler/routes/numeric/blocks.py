"""A set of variables, as the table of what the rest of the part can tell about them."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pickwise.compiler.routes.numeric.goals import Goal
from pickwise.compiler.routes.numeric.nodes import UNIT, Nodes
from pickwise.compiler.routes.numeric.terms import Term
from pickwise.model.calculating.arrays import Array

Hashes = NDArray[np.uint64]


@dataclass(eq=False)
class Block:
    """Each state is a row of `columns`. Its node holds all choices that lead to that row.

    For a single variable the states are its value classes. For more, a column is an intermediate
    quantity, such as an area or a partial sum. It is a function of the variables and has no leaf
    of its own, so it leaves the count alone.
    """

    scope: int  # a bit for each variable
    nodes: Nodes
    columns: dict[Term, Array]
    goals: dict[Goal, tuple[Term, ...]] = field(default_factory=dict)  # with the columns of each
    uses: Counter[Term] = field(default_factory=Counter)  # how many goals use each column

    def __len__(self) -> int:
        return len(self.nodes)

    @classmethod
    def empty(cls) -> "Block":
        """No variables, and so one state."""
        return cls(0, np.array([UNIT], np.int32), {})

    @cached_property
    def place(self) -> int:
        """Its first variable. Variables that are declared together mostly belong together."""
        return (self.scope & -self.scope).bit_length()

    def add_goal(self, goal: Goal, columns: tuple[Term, ...]) -> None:
        self.goals[goal] = columns
        self.uses.update(columns)

    def remove_goal(self, goal: Goal) -> None:
        self.uses.subtract(self.goals.pop(goal, ()))

    @cached_property
    def hashes(self) -> Hashes:
        """For estimates only: the sum of each state's `hashed` columns."""
        total = np.zeros(len(self), np.uint64)
        for column, values in self.columns.items():
            total += hashed(column, values)
        return total


def hashed(column: Term, values: Array) -> Hashes:
    salt = np.uint64(hash((column.number, 1)) % 2**64 | 1)
    if values.dtype == np.bool_:
        return values * salt
    mixed: Hashes = (values % 2**63 if values.dtype == object else values).astype(np.uint64) * salt
    return (mixed ^ mixed >> np.uint64(32)) * salt
