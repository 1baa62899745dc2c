"""What a variable could be switched to, and what each switch would come to."""

from collections.abc import Iterable
from typing import Any

from pickwise.diagram.engine import Lowest
from pickwise.diagram.graph import Amounts
from pickwise.errors import InputError
from pickwise.model import Model
from pickwise.runtime.stop import Stop
from pickwise.session.solution_space import SolutionSpace
from pickwise.session.state import State

Offers = dict[str, dict[str, dict[str, Any]]]  # by variable, then value


def alternatives(
    space: SolutionSpace,
    state: State,
    names: Iterable[str],
    with_lowest: bool,
    subtrees: bool,
    stop: Stop,
) -> Offers:
    """Each variable's values in the state without its own choice.

    A value that suggestions have to give way to has `displaces`, and totals without any of them.
    """
    if isinstance(names, str):
        raise InputError("alternatives takes a list of variables, not one name")
    outline = space.outline

    def offers_in(freed: State, variables: list[int]) -> Offers:
        offers = _offers(space, freed, variables, stop)
        if with_lowest and space.has_diagram:
            _add_lowest(offers, outline, variables, space.lowest(freed, stop))
        return offers

    answer: Offers = {}
    for name in map(str, names):
        index = outline.index_of(name)
        if name in answer:
            continue
        stop.check()
        group = group_of(outline, index)
        freed = state.without_choices({index, *_holding(outline, state, group, subtrees)})
        offers = offers_in(freed.firm, group or [index])
        # Without totals to tell, it is not worth a sweep for each variable to know what yields.
        if freed.suggested and outline.costs and space.has_diagram:
            for variable, beside in offers_in(freed, group or [index]).items():
                for value, offer in offers[variable].items():
                    fits = value in beside and not beside[value]["over_budget"]
                    offer |= beside[value] if fits else {"displaces": True}
        answer |= offers
    return answer


def _holding(outline: Model, state: State, group: list[int], subtrees: bool) -> Iterable[int]:
    """The variables whose choices hold a group to one of its features."""
    variables, members = outline.variables, set(group)
    for index, position in state.choices if group else ():
        if variables[index].kind == "boolean" and position != 1:
            continue
        above: int | None = index
        passed = set()
        while subtrees and above is not None and above not in members and above not in passed:
            passed.add(above)
            above = outline.indices.get(variables[above].parent)
        if above in members:
            yield index


def group_of(outline: Model, index: int) -> list[int]:
    """The Booleans that are alternatives to each other, this one included. No other kind is."""
    variables = outline.variables
    group = variables[index].group
    if not group or variables[index].kind != "boolean":
        return []
    return [i for i, mate in enumerate(variables) if (mate.group, mate.kind) == (group, "boolean")]


def _offers(space: SolutionSpace, state: State, variables: list[int], stop: Stop) -> Offers:
    outline, valid, fits = space.outline, space.valid(state, stop), space.budget(state, stop).fits
    minima: Iterable[Amounts] = (
        space.cost_ranges(state, stop).values[:, :, 0] if space.has_diagram else []
    )
    offers: Offers = {}
    for index in variables:
        variable, start = outline.variables[index], int(outline.offsets[index])
        offers[variable.name] = {
            value: {
                "costs": {
                    cost.name: cost.to_number(int(totals[flat]))
                    for cost, totals in zip(outline.costs, minima, strict=False)
                },
                "over_budget": not fits[flat],
            }
            for flat, value in enumerate(variable.values, start)
            if valid[flat]
        }
    return offers


def _add_lowest(
    offers: Offers,
    outline: Model,
    variables: list[int],
    least: Lowest,
) -> None:
    for index in variables:
        variable = outline.variables[index]
        for value, offer in offers[variable.name].items():
            flat = int(outline.offsets[index]) + variable.positions[value]
            offer["over_budget"] |= not least.fits[flat]
            if not offer["over_budget"]:
                totals = zip(outline.costs, least.values[:, flat].tolist(), strict=True)
                offer["lowest"] = {cost.name: cost.to_number(total) for cost, total in totals}
                offer["exact"] = least.exact
