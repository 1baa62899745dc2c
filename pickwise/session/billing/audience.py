"""Which of a model's costs a buyer sees, and in which language."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from pickwise.errors import InputError
from pickwise.model import Model, Rule
from pickwise.model.sales.phrases import closest_language

NOT_OFFERED = "This combination is not offered."


class Audience(NamedTuple):
    costs: tuple[int, ...]  # indices in the model, in the order shown
    language: str = ""  # one of the model's, or else its own words
    sees_internal: bool = True


def audience_of(
    outline: Model,
    costs: Sequence[str] | None = None,
    language: str | Sequence[str] | None = None,
    sees_internal: bool = True,
) -> Audience:
    """To those who may not see it, an internal cost is as unknown as a misspelt one."""
    allowed = [at for at, cost in enumerate(outline.costs) if sees_internal or not cost.is_internal]
    if costs is not None:
        if isinstance(costs, str):
            raise InputError("costs takes a list of names, not one name")
        known = Model((), costs=tuple(outline.costs[at] for at in allowed))
        allowed = [allowed[known.cost_index_of(str(name))] for name in costs]
        if len(set(allowed)) < len(allowed):
            raise InputError("costs names a cost twice")
    wishes = [language] if isinstance(language, str) else language or ()
    is_all_public = not any(cost.is_internal for cost in outline.costs)
    language = closest_language(wishes, outline.sales.languages)
    return Audience(tuple(allowed), language, sees_internal or is_all_public)


def for_buyers(rule: Rule) -> Rule:
    """Of a rule that uses an internal cost, only a message that was written for the buyer."""
    if not rule.is_internal:
        return rule
    is_made_up = not rule.message or rule.message.endswith(f": {rule.name or rule.text}")
    message = NOT_OFFERED if is_made_up else rule.message
    return replace(rule, name="", message=message, text="", location=None)
