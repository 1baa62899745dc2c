"""Holds a solver and answers calls to it. Run as a module, this is the solver process."""

import contextlib
import pkgutil
from typing import Any

from pickwise.errors import PickwiseError
from pickwise.model import Model
from pickwise.model.codec import unpack_model
from pickwise.runtime.deadline import Deadline
from pickwise.runtime.processes.parent import Parent, limit_own_memory

SOLVERS = {  # by name, since a process should import only the solver that it holds
    "products": "pickwise.search.solver.products:ProductSolver",
    "rules": "pickwise.search.solver.rule_sets:RuleSolver",
    "number products": "pickwise.search.numbers.products:NumberProducts",
    "number rules": "pickwise.search.numbers.rule_sets:NumberRules",
    "lookahead": "pickwise.search.lookahead:Lookahead",
}
# Optimising leaves variables behind that slow every later call, so the solver is rebuilt once
# they have doubled. The spare ones keep a small model from being rebuilt after every call.
SPARE_VARIABLES = 20_000


class Host:
    def __init__(self, model: Model, kind: str, *options: object) -> None:
        self._build: Any = lambda: pkgutil.resolve_name(SOLVERS[kind])(model, *options)
        self._solver: Any = None
        self._most_variables = 0

    def prepare(self) -> Any:
        """The solver, built anew if there is none or it has grown too much."""
        solver = self._solver
        if solver is None or _variable_count(solver) > self._most_variables:
            solver = self._solver = self._build()
            self._most_variables = 2 * _variable_count(solver) + SPARE_VARIABLES
        return solver

    def call(self, method: str, deadline: Deadline, *arguments: object) -> Any:
        return getattr(self.prepare(), method)(deadline, *arguments)

    def reset(self) -> None:
        self._solver = None


def _variable_count(solver: Any) -> int:
    return solver.solver.encoding.variable_count if hasattr(solver, "solver") else 0


def _serve(parent: Parent) -> None:
    packed, memory_limit, *setup = parent.receive()
    limit_own_memory(memory_limit)
    host = Host(unpack_model(packed), *setup)
    while True:
        with contextlib.suppress(PickwiseError):  # the next call meets it again, and reports it
            host.prepare()
        method, seconds, *arguments = parent.receive()
        parent.answer(host.call, method, Deadline(seconds, parent), *arguments)


if __name__ == "__main__":
    with Parent() as parent:
        _serve(parent)
