"""The baseline for prices: CP-SAT, with one solve for each value."""

from ortools.sat.python import cp_model

from pickwise.logic.encode import FALSE, TRUE, encode
from pickwise.model import Model


class CheapestBySolver:
    """Minimises the model's first cost, on one core as the kernels do."""

    def __init__(self, model: Model) -> None:
        cost, encoding = model.costs[0], encode(model)
        terms = [(encoding.literal_for(term.condition), term.amount) for term in cost.conditional]
        for term in cost.per_value:
            terms += zip(encoding.values[term.variable], term.amounts, strict=True)
        clauses = encoding.cnf()
        self._problem = problem = cp_model.CpModel()
        literals = {TRUE: problem.new_constant(1), FALSE: problem.new_constant(0)}
        for number in range(1, encoding.variable_count + 1):
            literals[number] = problem.new_bool_var("")
            literals[-number] = ~literals[number]
        for clause in clauses:
            problem.add_bool_or([literals[literal] for literal in clause])
        problem.minimize(cost.base + sum(amount * literals[literal] for literal, amount in terms))
        self._values = [literals[literal] for literal in encoding.value_literals]

    def cheapest_with(self, value: int, seconds: float) -> int | None:
        """The lowest total with a valid value, or None if it is not proven in time."""
        problem = self._problem.clone()
        problem.add_bool_or([self._values[value]])
        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = seconds
        solver.parameters.num_workers = 1
        is_proven = solver.solve(problem) == cp_model.OPTIMAL
        return round(solver.objective_value) if is_proven else None
