"""One independent part, in whichever form an attempt needs it."""

from functools import cached_property
from typing import Any

from pickwise.compiler.problem.cnf import Cnf, to_cnf
from pickwise.compiler.problem.graph import ConstraintGraph, constraint_graph
from pickwise.compiler.problem.multi_valued import to_part
from pickwise.compiler.problem.parts import Meaning, Part
from pickwise.model import Table
from pickwise.model.codec import pack_model, unpack_model

# A few short tables for each variable still give mostly the model's own Booleans.
_TABULAR_CELLS_PER_VARIABLE = 20


class Subproblem:
    """A part to be compiled. It converts between variables and clauses on demand."""

    def __init__(self, source: Part | Cnf) -> None:
        self.source = source
        self.is_clausal = isinstance(source, Cnf)

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the model through its codec, which does not recurse into deep expressions."""
        if isinstance(self.source, Cnf):
            return Subproblem, (self.source,)
        return _unpack, (pack_model(self.source.model), self.source.meanings)

    def __str__(self) -> str:
        if isinstance(self.source, Cnf):
            constraints = len(self.source.clauses) + len(self.source.groups)
            return f"{self.source.variable_count} Booleans in {constraints} clauses and groups"
        return f"{len(self.source.sizes)} variables in {len(self.source.model.rules)} constraints"

    @cached_property
    def part(self) -> Part:
        return to_part(self.source) if isinstance(self.source, Cnf) else self.source

    @cached_property
    def cnf(self) -> Cnf:
        return to_cnf(self.source) if isinstance(self.source, Part) else self.source

    @cached_property
    def is_tabular(self) -> bool:
        """Whether large tables are most of it, so that its clauses would be mostly auxiliaries."""
        if isinstance(self.source, Cnf):
            return False
        tables = [table for table in self.source.conditions if isinstance(table, Table)]
        return sum(table.rows.size for table in tables) > _TABULAR_CELLS_PER_VARIABLE * len(
            self.source.sizes
        )

    @cached_property
    def scopes(self) -> list[tuple[int, ...]]:
        """The variables of each rule and each conditional cost, which ties them as a rule does."""
        return self.part.rule_scopes + self.part.cost_scopes

    @cached_property
    def graph(self) -> ConstraintGraph:
        return constraint_graph(len(self.part.sizes), self.scopes)


def _unpack(model: bytes, meanings: list[Meaning]) -> Subproblem:
    return Subproblem(Part(unpack_model(model), meanings))
