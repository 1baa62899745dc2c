"""Finds the parts of a model that calculate with wide numbers or have formulas for amounts."""

from pickwise.compiler.problem.parts import Part, connected_sets
from pickwise.compiler.problem.sorting import MOST_CLAUSAL_VALUES
from pickwise.model import Expr, Op, Table
from pickwise.model.expressions import TRUTH_VALUED, walk
from pickwise.model.rules import scope_of

# A BDD multiplies numbers of up to four bits well enough.
MOST_ENCODED_VALUES = 16
# A BDD adds more weighted terms only in an order that follows the sum, and then slowly.
MOST_ENCODED_TERMS = 24


def numeric_sets(part: Part, has_measures: bool) -> list[list[int]]:
    """The variables of each part that has a formula or, if `has_measures`, much arithmetic."""
    formulas = [scope_of(term.amount) for cost in part.model.costs for term in cost.formulas]
    marked = {variable for scope in formulas for variable in scope}
    if has_measures and max(part.sizes, default=0) > MOST_ENCODED_VALUES:
        marked |= _measures(part)
    if has_measures:
        marked |= _long_sums(part)
    if not marked:
        return []
    sets = connected_sets(len(part.sizes), part.rule_scopes + part.cost_scopes + formulas)
    return [variables for variables in sets if not marked.isdisjoint(variables)]


def _measures(part: Part) -> set[int]:
    """The wide numbers in arithmetic, and the very wide variables that no table lists."""
    sizes, conditions = part.sizes, part.conditions
    listed = {variable for c in conditions if isinstance(c, Table) for variable in c.scope}
    wide = {variable for variable, size in enumerate(sizes) if size > MOST_CLAUSAL_VALUES}
    every = Expr(Op.AND, tuple(c for c in conditions if isinstance(c, Expr)))
    numbers = {node.number for node in walk(every) if node.op is Op.VALUE}
    return (wide - listed) | {v for v in numbers if sizes[v] > MOST_ENCODED_VALUES}


def _long_sums(part: Part) -> set[int]:
    """A variable of each rule that adds up many amounts, as over the instances of a component."""

    def is_long_sum(node: Expr) -> bool:
        terms = node.args if node.op is Op.ADD else ()
        return sum(term.op not in TRUTH_VALUED for term in terms) > MOST_ENCODED_TERMS

    return {
        scope[0]
        for rule, scope in zip(part.model.rules, part.rule_scopes, strict=True)
        if len(scope) > MOST_ENCODED_TERMS
        and isinstance(rule.condition, Expr)
        and any(map(is_long_sum, walk(rule.condition)))
    }
