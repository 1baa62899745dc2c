"""Values and rules as the sentences of a difference or a failure name them."""

from collections.abc import Iterable, Sequence

import numpy as np

from pickwise.formats.files.text import excerpt
from pickwise.model import Rule, Variable
from pickwise.search.reasons.reasons import label_of
from pickwise.session.naming import is_wide, runs_of

MOST_NAMED = 8  # so that a sentence stays a line or two
MOST_BLAMED_RULES = 3
RULE_LENGTH = 80


def listed(items: Sequence[str], separator: str = ", ") -> str:
    more = len(items) - MOST_NAMED
    return separator.join(items[:MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")


def value_names(variable: Variable, positions: Iterable[int]) -> tuple[str, ...]:
    """Those of a wide variable come as runs: `2801..3000`."""
    if not is_wide(variable):
        return tuple(variable.values[position] for position in positions)
    mask = np.zeros(len(variable.values), np.bool_)
    mask[list(positions)] = True
    return tuple("..".join(dict.fromkeys(run)) for run in runs_of(variable, mask))


def choice(variable: Variable, *values: str) -> str:
    """`trim = sport`, or for a switch `tow_bar` and `no tow_bar`."""
    if variable.is_switch and values in (("true",), ("false",)):
        return variable.name if values == ("true",) else f"no {variable.name}"
    return f"{variable.name} = {listed(values)}"


def combination(variables: Sequence[Variable], product: Sequence[int], some: Iterable[int]) -> str:
    """`trim = sport with tow_bar, engine = diesel`."""
    choices = [choice(variables[v], variables[v].values[product[v]]) for v in some]
    return " with ".join(filter(None, (*choices[:1], listed(choices[1:]))))


def by_name(
    variables: Sequence[Variable], product: Sequence[int], some: Iterable[int] | None = None
) -> dict[str, str]:
    indices = range(len(variables)) if some is None else some
    return {variables[v].name: variables[v].values[product[v]] for v in indices}


def because(rules: Sequence[Rule], is_former: bool) -> str:
    """` (rule `towing`, car.cp:12)`, to end a sentence."""
    names = [
        f"{'former rule' if is_former else 'rule'} "
        f"`{excerpt(rule.name or label_of(rule), RULE_LENGTH)}`"
        + (f", {rule.location.file}:{rule.location.line}" if rule.location else "")
        for rule in rules[:MOST_BLAMED_RULES]
    ]
    names += [f"and {len(rules) - len(names)} more"] * (len(rules) > len(names))
    return f" ({'; '.join(names)})" if names else ""
