"""Looks for a modeller's mistakes."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, get_args

import numpy as np
from numpy.typing import NDArray

from pickwise.errors import InputError, LimitError
from pickwise.model import Model, Variable
from pickwise.model.rules import scope_of
from pickwise.runtime.deadline import Deadline
from pickwise.search.engine import SearchEngine
from pickwise.search.numbers.choice import has_wide_numbers
from pickwise.search.reasons.findings import IGNORABLE, Finding, Kind
from pickwise.search.reasons.hidden import undetermined_variables
from pickwise.search.reasons.reasons import PATIENCE, label_of
from pickwise.search.reasons.redundancy import redundant_rules
from pickwise.search.solver.rule_sets import RuleSolver

if TYPE_CHECKING:
    from pickwise.search.numbers.rule_sets import NumberRules

MOST_EXPLAINED = 200  # findings about values that are given their rules; each takes many solves
MOST_NAMED_VALUES = 10  # in a message, which should fit a line or two


def check_model(
    model: Model, time_limit: float = 60.0, ignore: Collection[str] = ()
) -> list[Finding]:
    """Look for mistakes in a model, and return the findings by kind, then in the model's order.

    The solver runs in the calling process.
    If time runs out, what was found stands, and a last finding of the kind `unchecked` says so.
    """
    if not set(ignore) <= set(IGNORABLE):
        raise InputError(f"ignore takes a list of {', '.join(IGNORABLE)}, not {ignore!r}")
    deadline = Deadline(time_limit)
    engine = SearchEngine(model, time_limit=time_limit, isolated=False)
    findings = [] if "unused_variable" in ignore else list(_unused_variables(model))
    lacking = "values, hidden variables and redundant rules were not checked"
    try:
        valid = engine.valid_values(np.ones(model.offsets[-1], np.bool_))
        rules = _rule_solver(model)
        if not engine.is_feasible(valid):
            return [_clash(model, rules, deadline), *findings]
        about_values = [f for f in _dead_and_forced(model, valid) if f.kind not in ignore]
        findings = sorted(about_values, key=lambda finding: finding.kind) + findings
        lacking = "more hidden variables may be undetermined, and redundant rules were not checked"
        if "undetermined_variable" not in ignore:
            for index, positions in undetermined_variables(model, rules, deadline):
                findings.append(_undetermined(model.variables[index], positions))
        lacking = "more rules may be redundant"
        if "redundant_rule" not in ignore:
            findings.extend(_redundant(model, i) for i in redundant_rules(model, rules, deadline))
        for at in range(min(len(about_values), MOST_EXPLAINED)):
            findings[at] = _with_rules(findings[at], model, rules, deadline)
    except LimitError as error:
        cause = f"time ran out after {time_limit:g} s" if deadline.has_passed else error.message
        findings.append(Finding("unchecked", f"{cause}: {lacking}"))
    return sorted(findings, key=_rank)


def _rule_solver(model: Model) -> "RuleSolver | NumberRules":
    if not has_wide_numbers(model):
        return RuleSolver(model)
    from pickwise.search.numbers.rule_sets import NumberRules  # option lists do without OR-Tools

    return NumberRules(model)


def _rank(finding: Finding) -> tuple[int, str, int]:
    place = (finding.location.file, finding.location.line) if finding.location else ("", 0)
    return get_args(Kind).index(finding.kind), *place


def _unused_variables(model: Model) -> Iterator[Finding]:
    conditions = [rule.condition for rule in model.rules]
    conditions += [term.condition for cost in model.costs for term in cost.conditional]
    conditions += [term.amount for cost in model.costs for term in cost.formulas]
    used = {variable for condition in conditions for variable in scope_of(condition)}
    used |= {term.variable for cost in model.costs for term in cost.per_value if any(term.amounts)}
    for index, variable in enumerate(model.variables):
        if index not in used:
            message = f"no rule or cost mentions {variable.name}"
            yield Finding("unused_variable", message, variable.location, variable.name)


def _clash(model: Model, solver: "RuleSolver | NumberRules", deadline: Deadline) -> Finding:
    everything = np.ones(model.offsets[-1], np.bool_)
    indices, minimal = solver.clash(deadline, everything, (), deadline.seconds)
    rules = tuple(model.rules[index] for index in indices)
    cause = "this rule can never hold" if len(rules) == 1 else "these rules cannot hold together"
    if not minimal:
        cause = (
            f"{cause}, and perhaps fewer" if rules else "time ran out before the cause was found"
        )
    location = rules[0].location if rules else None
    return Finding("clash", f"there is no product: {cause}", location, rules=rules)


def _dead_and_forced(model: Model, valid: NDArray[np.bool_]) -> Iterator[Finding]:
    """A Boolean gets one finding: dead if it is never true, and forced if it always is."""
    for variable, start in zip(model.variables, model.offsets.tolist(), strict=False):
        alive = valid[start : start + len(variable.values)].tolist()
        dead = tuple(value for value, ok in zip(variable.values, alive, strict=True) if not ok)
        is_boolean = variable.kind == "boolean"
        if dead and not (is_boolean and alive[1]):
            yield _about("dead_value", variable, "can never be", dead)
        if dead and sum(alive) == 1 and not (is_boolean and alive[0]):
            yield _about(
                "forced_value", variable, "is always", (variable.values[alive.index(True)],)
            )


def _about(kind: Kind, variable: Variable, verb: str, values: tuple[str, ...]) -> Finding:
    names: Sequence[str] = values
    if variable.is_numeric and len(values) > MOST_NAMED_VALUES:
        runs = variable.scale.runs(np.isin(variable.values, values)).tolist()
        names = [" to ".join(variable.values[at] for at in dict.fromkeys(run)) for run in runs]
    named = ", ".join(names[:MOST_NAMED_VALUES])
    more = f" or {len(names) - MOST_NAMED_VALUES} more" if len(names) > MOST_NAMED_VALUES else ""
    message = f"{variable.name} {verb} {named}{more}"
    return Finding(kind, message, variable.location, variable.name, values)


def _with_rules(
    finding: Finding, model: Model, solver: "RuleSolver | NumberRules", deadline: Deadline
) -> Finding:
    index = model.indices[finding.variable]
    allowed = np.ones(model.offsets[-1], np.bool_)
    named = np.isin(model.variables[index].values, finding.values)
    start, end = model.offsets[index : index + 2]
    allowed[start:end] = named if finding.kind == "dead_value" else ~named
    indices, minimal = solver.clash(deadline, allowed, (), PATIENCE)
    rules = tuple(model.rules[index] for index in indices) if minimal else ()
    location = finding.location or (rules[0].location if rules else None)
    return replace(finding, rules=rules, location=location)


def _undetermined(variable: Variable, positions: list[int]) -> Finding:
    one, other = (variable.values[position] for position in positions)
    message = (
        f"{variable.name} is hidden, but the visible variables leave it undetermined: the same "
        f"choices allow both {one} and {other}. Add a rule that settles it, or show it"
    )
    return Finding("undetermined_variable", message, variable.location, variable.name, (one, other))


def _redundant(model: Model, index: int) -> Finding:
    rule = model.rules[index]
    message = f"this rule rules out nothing more than the others do: {label_of(rule)}"
    return Finding("redundant_rule", message, rule.location, rules=(rule,))
