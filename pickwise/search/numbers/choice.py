"""Decides whether a model is searched as clauses or as numbers."""

from pickwise.model import Expr, Model, Op, Table
from pickwise.model.calculating.intervals import spans_in
from pickwise.model.expressions import walk

# Clauses multiply value by value up to here. Past it they need binary digits, and prove little.
MOST_CALCULATED_VALUES = 128
# A variable that only tests and tables mention costs clauses no more than its values.
MOST_LISTED_VALUES = 2000
# CP-SAT refuses a model whose numbers, all added up, might pass 63 bits.
LARGEST_NUMBER = 2**56


def has_wide_numbers(model: Model) -> bool:
    """Whether the rules are too wide for clauses, and their numbers fit CP-SAT."""
    sizes = [len(variable.values) for variable in model.variables]
    if max(sizes, default=0) <= MOST_CALCULATED_VALUES:
        return False
    conditions = [rule.condition for rule in model.rules]
    listed = {variable for c in conditions if isinstance(c, Table) for variable in c.scope}
    every = Expr(Op.AND, tuple(c for c in conditions if isinstance(c, Expr)))
    is_wide = any(size > MOST_LISTED_VALUES for v, size in enumerate(sizes) if v not in listed)
    is_wide |= any(
        part.op is Op.VALUE and sizes[part.number] > MOST_CALCULATED_VALUES for part in walk(every)
    )
    spans = spans_in(every, model.variables).values() if is_wide else ()
    return is_wide and all(max(-low, high) < LARGEST_NUMBER for low, high in spans)
