"""What each instance of a component adds to the totals."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from pickwise.model import Model
from pickwise.model.components import within
from pickwise.runtime.stop import Stop
from pickwise.session.billing.certainty import OPEN, Certainty
from pickwise.session.state import State

if TYPE_CHECKING:
    from pickwise.session.solution_space import SolutionSpace


def instance_costs(space: "SolutionSpace", state: State, stop: Stop) -> dict[str, dict[str, Any]]:
    """The shares in the product that has the first cost lowest, by the instances that it has."""
    outline, shown = space.outline, space.audience.costs
    if not outline.components or not outline.costs:
        return {}
    product = space.diagram.best(state.allowed(outline), state.limits, 0, 1, stop)[0].positions
    shares = space.model.instance_totals(product)
    known = Certainty.of(outline, space.budget(state, stop).fits)
    unsettled = set() if known.is_complete else _with_open_amounts(space.model, shown, known)
    answer = {}
    for instance in within(outline.components):
        own = instance.all_variables
        if own and all(product[at] >= len(outline.variables[at].answers) for at in own):
            continue
        paths = (each.path for each in (instance, *within(instance.components)))
        totals = (shares[instance.path][index] for index in shown)
        answer[instance.path] = {
            "costs": {c.name: c.to_number(t) for c, t in zip(outline.costs, totals, strict=True)},
            "fixed": all(known.positions[at] != OPEN for at in own) and unsettled.isdisjoint(paths),
        }
    return answer


def _with_open_amounts(model: Model, costs: Sequence[int], known: Certainty) -> set[str]:
    paths: set[str] = set()
    for cost in (model.costs[index] for index in costs):
        packs = (pack for pack in cost.conditional if pack.instance)
        paths.update(pack.instance for pack in packs if known.truth(pack.condition) is None)
        paths.update(f.instance for f in cost.formulas if known.number(f.amount) is None)
    return paths
