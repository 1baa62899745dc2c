"""Exact valid values by SAT. The solver is asked only what cheaper means leave open."""

import itertools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pickwise.runtime.deadline import Deadline
from pickwise.search import rotation
from pickwise.search.clause_arrays import ClauseArrays, coded
from pickwise.search.remembered import EarlierAnswer, Remembered
from pickwise.search.solver.service import Service
from pickwise.search.solver.solver import Assignment

Mask = NDArray[np.bool_]

LAZY_STEPS = 2000  # for a first, cheap probe: most values differ from a solution in a few clauses
LITERALS_PER_CALL = 1024  # of the kernel, which cannot look at the deadline itself


class Clauses(NamedTuple):
    """This process's copy of the solver's clauses, with one solution if there is any."""

    arrays: ClauseArrays
    values: NDArray[np.int32]  # each value's literal
    solution: Assignment | None

    @property
    def steps(self) -> int:
        """What a probe may spend: about the cost of asking the solver."""
        return len(self.arrays.literals) + LAZY_STEPS


class SatSearch:
    """Finds valid values: from earlier answers, then by rotation, and last by the solver."""

    def __init__(self, service: Service) -> None:
        self._service = service
        self._clauses: Clauses | None = None
        self._remembered = Remembered()

    def is_feasible(self, allowed: Mask, deadline: Deadline) -> bool:
        return self._start(allowed, deadline) is not None

    def valid_values(self, allowed: Mask, deadline: Deadline) -> Mask:
        possible, valid = self._remembered.bounds(allowed)
        walk = self._start(possible, deadline)
        if walk is None:
            return np.zeros_like(allowed)
        values = self._load(deadline).values
        walk.seen[values[valid]] = True
        self._explore(walk, allowed, deadline)
        answer = EarlierAnswer(allowed.copy(), walk.seen[values], walk.base[::2].copy())
        self._remembered.add(answer)
        return answer.valid.copy()

    def _load(self, deadline: Deadline) -> Clauses:
        if self._clauses is None:
            arrays, literals = self._service.call("clauses", deadline)
            solution = self._service.call("solution", deadline, np.ones(len(literals), np.bool_))
            self._clauses = Clauses(ClauseArrays(*arrays), coded(literals), solution)
        return self._clauses

    def _start(self, allowed: Mask, deadline: Deadline) -> rotation.Walk | None:
        """A walk that stands on a product of allowed values, if there is one."""
        deadline.check()
        clauses = self._load(deadline)
        if clauses.solution is None:
            return None
        latest = self._remembered.latest_solution
        walk = rotation.walk_from(clauses.solution if latest is None else latest)
        demands = np.concatenate((clauses.arrays.units, clauses.values[~allowed] ^ 1))
        outcome = rotation.fix(clauses.arrays, walk, demands, clauses.steps)
        if outcome == rotation.REFUTED:
            return None
        if outcome == rotation.GAVE_UP:
            solution = self._service.call("solution", deadline, allowed)
            if solution is None:
                return None
            walk.move_to(solution)
        np.copyto(walk.seen, walk.base)
        return walk

    def _explore(self, walk: rotation.Walk, allowed: Mask, deadline: Deadline) -> None:
        """Rotation and the solver take turns, until each value has been seen or ruled out."""
        clauses = self._load(deadline)
        arrays, values = clauses.arrays, clauses.values
        untried = {False: values, True: values}
        for turn in itertools.count():
            for eager, steps in ((False, LAZY_STEPS), (True, clauses.steps)):
                untried[eager] = _rotate(clauses, walk, untried[eager], eager, steps, deadline)
            unknown = ~(walk.seen[values] | walk.assigned[values ^ 1])
            if not unknown.any():
                return
            valid, invalid, solution = self._service.call(
                "settle", deadline, allowed, unknown, 4**turn
            )
            walk.seen[values[valid]] = True
            rotation.fix(arrays, walk, values[invalid] ^ 1, 0)
            if solution is not None:
                walk.move_to(solution)


def _rotate(
    clauses: Clauses,
    walk: rotation.Walk,
    wanted: NDArray[np.int32],
    eager: bool,
    steps: int,
    deadline: Deadline,
) -> NDArray[np.int32]:
    """Rotate for as long as that pays, and return the literals not tried."""
    while len(wanted):
        deadline.check()
        part = wanted[:LITERALS_PER_CALL]
        done = rotation.rotate(clauses.arrays, walk, part, eager, steps, clauses.steps)
        wanted = wanted[done:]
        if done < len(part):
            break
    return wanted
