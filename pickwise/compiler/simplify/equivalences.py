"""Removes variables that are constant (the backbone) or that copy another literal."""

import numpy as np

from pickwise.compiler.problem.cnf import Cnf, no_solution, substitute
from pickwise.logic.encode import FALSE, TRUE
from pickwise.runtime.deadline import Deadline

# One hard question must not use up the pass's time; a variable that is left in does no harm.
CONFLICTS_PER_QUESTION = 2000


def merge_equivalent(cnf: Cnf, deadline: Deadline) -> Cnf:
    """Replace each variable that provably equals a constant or an earlier literal.

    Only variables that agree in all solutions seen so far are put to the solver. Past the
    deadline, what is not yet proved stays as it is.
    """
    count = cnf.variable_count
    random = np.random.default_rng(0)
    variables = np.arange(1, count + 1)
    equals: dict[int, int] = {}
    with cnf.solver() as solver:

        def ask(*assumed: int) -> bool | None:
            solver.conf_budget(CONFLICTS_PER_QUESTION)
            answer: bool | None = solver.solve_limited(assumed)
            return answer

        is_solvable = ask()
        if is_solvable is False:
            raise no_solution()
        if is_solvable is None:
            return cnf
        # Entry 0 stands for the constant. A signature sums up where a variable left `first`.
        first = np.array([TRUE, *solver.get_model()[:count]])
        signatures = np.zeros(count + 1, np.int64)
        variable = 1
        while variable <= count and not deadline.has_passed:
            twin = int((signatures[: variable + 1] == signatures[variable]).argmax())
            mine, other = int(first[variable]), int(first[twin])
            cases = [(-mine, other), (mine, -other)] if twin else [(-mine,)]
            answers = () if twin == variable else (ask(*case) for case in cases)
            differs = next((answer for answer in answers if answer is not False), False)
            if differs:
                departed = np.array(solver.get_model()[:count]) != first[1:]
                signatures[1:][departed] += random.integers(1, 2**40)
                solver.set_phases((variables * random.choice((-1, 1), count)).tolist())
                continue
            if twin != variable and differs is False:
                equals[variable] = other if mine > 0 else FALSE if other == TRUE else -other
            variable += 1
    return substitute(cnf, equals)
