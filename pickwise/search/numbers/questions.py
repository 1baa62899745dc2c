"""One call of CP-SAT: a program, with some values allowed and some literals demanded."""

import threading
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from ortools.sat.python import cp_model

from pickwise.errors import PickwiseError
from pickwise.runtime.deadline import Deadline
from pickwise.search.numbers.program import Literal, Program, domain_of, too_large

POLL_SECONDS = 0.02  # a cancelled query lets go within one frame of a display


class Solution(NamedTuple):
    positions: NDArray[np.int64]
    is_best: bool


class Question:
    """A copy of the program's `constraints`, so define in the program first what it is to use."""

    def __init__(
        self, program: Program, allowed: NDArray[np.bool_], demands: Iterable[Literal]
    ) -> None:
        self.constraints = program.constraints.clone()
        self.constraints.add_bool_and(list(demands))
        self._positions = program.positions
        start = 0
        for position, variable in zip(program.positions, program.variables, strict=True):
            own = allowed[start : (start := start + len(variable.values))]
            if not own.all():
                self.constraints.add_linear_expression_in_domain(position, domain_of(own))

    def solve(self, deadline: Deadline, least: Any = None) -> Solution | None:
        """A product, if there is one: with the `least` of a sum, or the best found in time."""
        deadline.check()
        if least is not None:
            self.constraints.minimize(least)
        solver = cp_model.CpSolver()
        settings = solver.parameters
        settings.num_workers, settings.catch_sigint_signal = 1, False
        settings.symmetry_level = settings.cp_model_probing_level = 0  # dearer than the search
        settings.max_presolve_iterations = 1
        settings.absolute_gap_limit = 0  # it is compared in floats, and totals are exact
        # Hints ask for values that no solution has shown yet, which presolving might discard.
        settings.keep_all_feasible_solutions_in_presolve = (
            self.constraints.proto.has_solution_hint()
        )
        status = _solve_within(solver, self.constraints, deadline)
        if status == cp_model.INFEASIBLE:
            return None
        if status == cp_model.MODEL_INVALID:
            raise too_large()
        if status == cp_model.UNKNOWN:
            deadline.check()
            raise MemoryError  # its only other limit
        found = np.array(solver.response_proto.solution, np.int64)[: len(self._positions)]
        return Solution(found, status == cp_model.OPTIMAL)


def _solve_within(
    solver: cp_model.CpSolver, constraints: cp_model.CpModel, deadline: Deadline
) -> Any:
    """The solver runs in a thread of its own, so that this one can hear of a stop or of Ctrl-C."""
    outcome: list[Any] = []
    thread = threading.Thread(target=lambda: outcome.append(solver.solve(constraints)), daemon=True)
    thread.start()
    try:
        while thread.is_alive():
            deadline.check()
            thread.join(POLL_SECONDS)
    except PickwiseError:
        if not deadline.has_passed:
            raise
    finally:
        while thread.is_alive():
            solver.stop_search()
            thread.join(POLL_SECONDS)
    return outcome[0] if outcome else cp_model.UNKNOWN
