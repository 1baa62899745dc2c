"""Decides which parts are best seen as clauses, and which keep their own variables."""

from collections import Counter

from pickwise.compiler.problem.parts import Part, connected_sets
from pickwise.model import Expr, Op, Table
from pickwise.model.expressions import TRUTH_VALUED, walk

# Clauses need a Boolean for each value, where a BDD needs only the bits of its position.
MOST_CLAUSAL_VALUES = 256
# Tables become clauses over many auxiliaries, and past this those outnumber what they describe.
MOST_CLAUSAL_CELLS = 2000
# Counting more truths than this takes a network of auxiliaries; a BDD counts them directly.
MOST_CLAUSAL_COUNTED = 16


def sort_variables(part: Part) -> tuple[list[int], list[list[int]], list[list[int]]]:
    """The variables that nothing mentions, those of each clausal part, and of each other part."""
    scopes = part.rule_scopes + part.cost_scopes
    cells: Counter[int] = Counter()
    unfit = {variable for variable, size in enumerate(part.sizes) if size > MOST_CLAUSAL_VALUES}
    for condition, scope in zip(part.conditions, scopes, strict=True):
        if isinstance(condition, Table):
            cells.update(dict.fromkeys(scope[:1], condition.rows.size))
        elif any(map(_calculates, walk(condition))):
            unfit.update(scope)

    mentioned = set().union(*scopes)
    free: list[int] = []
    clausal, others = [], []
    for group in connected_sets(len(part.sizes), scopes):
        if group[0] not in mentioned:
            free += group
        elif unfit.isdisjoint(group) and sum(cells[v] for v in group) <= MOST_CLAUSAL_CELLS:
            clausal.append(group)
        else:
            others.append(group)
    return free, clausal, others


def _calculates(node: Expr) -> bool:
    """Whether it does more with numbers than count a few truths, or count many up to one."""
    if node.op in (Op.EQ, Op.LT, Op.LE):
        counts_many = any(a.op is Op.ADD and len(a.args) > MOST_CLAUSAL_COUNTED for a in node.args)
        return counts_many and not any(a.op is Op.NUMBER and a.number <= 1 for a in node.args)
    return node.op not in TRUTH_VALUED and node.op not in (Op.NUMBER, Op.ADD)
