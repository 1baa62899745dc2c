"""Unit propagation over the rules that are plain clauses, as the ordering paper does first."""

from collections import defaultdict

from pickwise.compiler.problem.cnf import no_solution
from pickwise.compiler.problem.parts import Meaning, Part, divide
from pickwise.model import Condition, Expr, Model, Op, Rule
from pickwise.model import expressions as ex
from pickwise.model.rules import scope_of


def propagate_units(part: Part) -> tuple[Part, Meaning]:
    """The part without the variables that this fixes, and what their values stand for."""
    model = part.model
    clauses = [_atoms(rule.condition) for rule in model.rules]
    fixed = _fixed_values([clause for clause in clauses if clause is not None])
    rules = [rule for rule, clause in zip(model.rules, clauses, strict=True) if clause is None]
    # Whatever is no clause still needs its variables.
    needed = {v for rule in rules for v in scope_of(rule.condition)}.union(*part.cost_scopes)
    gone = fixed.keys() - needed
    rules += [Rule(ex.is_in(variable, [fixed[variable]])) for variable in fixed.keys() & needed]
    for clause in clauses:
        if clause is not None and not any(fixed.get(a.number) in a.positions for a in clause):
            rules.append(Rule(ex.any_of(atom for atom in clause if atom.number not in fixed)))
    kept = [variable for variable in range(len(part.sizes)) if variable not in gone]
    reduced = Part(Model(model.variables, tuple(rules), model.costs), part.meanings)
    settled = (leaf for v in gone for leaf in part.meanings[model.offsets[v] + fixed[v]])
    return divide(reduced, [kept, sorted(gone)])[0], tuple(settled)


def _atoms(condition: Condition) -> tuple[Expr, ...] | None:
    if not isinstance(condition, Expr):
        return None
    atoms = condition.args if condition.op is Op.OR else (condition,)
    return atoms if all(atom.op is Op.IS for atom in atoms) else None


def _fixed_values(clauses: list[tuple[Expr, ...]]) -> dict[int, int]:
    users = defaultdict(list)
    for clause in clauses:
        for atom in clause:
            users[atom.number].append(clause)
    fixed: dict[int, int] = {}
    pending = list(clauses)
    while pending:
        clause = pending.pop()
        possible = [a for a in clause if a.number not in fixed or fixed[a.number] in a.positions]
        if not possible:
            raise no_solution()
        if len(possible) == len(possible[0].positions) == 1 and possible[0].number not in fixed:
            (fixed[possible[0].number],) = possible[0].positions
            pending += users[possible[0].number]
    return fixed
