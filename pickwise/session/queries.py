"""The methods of a session that ask about its state and change nothing."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from pickwise.diagram.graph import Mask
from pickwise.errors import ConflictError, InputError, LimitError
from pickwise.runtime.stop import Stop
from pickwise.session.billing import listing
from pickwise.session.billing.bill import Bill, bill_of, certain_lines
from pickwise.session.billing.certainty import Certainty
from pickwise.session.billing.changes import price_change
from pickwise.session.billing.shares import instance_costs
from pickwise.session.naming import frontier_data, runs_of
from pickwise.session.questions import completions, measures, values
from pickwise.session.questions.alternatives import alternatives
from pickwise.session.questions.configuration import Configuration
from pickwise.session.questions.nearest import read_pick_in
from pickwise.session.solution_space import SolutionSpace
from pickwise.session.state import Number, Pick, State, read_range

# These two load the SAT solver, which most runs never need, so they are imported on first use.
if TYPE_CHECKING:
    from pickwise.session.questions.explanations import Explanation
    from pickwise.session.questions.repairs import Repair

MAX_REPAIRS = 100  # each takes an optimisation of its own
DEFAULT_REPAIRS = 5  # as many as a person compares at a glance


class Queries:
    """Questions about one state. Setting `stop` from another thread cancels a long one."""

    def __init__(self, space: SolutionSpace, state: State, stop: Stop) -> None:
        self.space = space
        self.state = state
        self.stop = stop

    def to_data(self) -> dict[str, Any]:
        """The state as plain data, for `restore` or `Product.session`."""
        return self.state.to_data(self.space.outline)

    def domains(self) -> dict[str, list[str]]:
        """Each variable's valid values that are not over budget: exact, or a `LimitError`."""
        return self.space.naming.domains(self._exact_fits())

    def ranges(self) -> dict[str, list[list[str]]]:
        """The runs of `domains()` for each numeric variable, as `[[first, last], ...]`."""
        fits, outline = self._exact_fits(), self.space.outline
        return {
            variable.name: runs_of(variable, fits[start : start + len(variable.values)])
            for variable, start in zip(outline.variables, outline.offsets.tolist(), strict=False)
            if variable.is_numeric
        }

    def curve(
        self,
        variable: str,
        *,
        min: Number | None = None,
        max: Number | None = None,
        stretches: int = measures.DEFAULT_STRETCHES,
    ) -> dict[str, Any]:
        """The totals along a number, from `min` to `max` and without its own choice.

        Each of the `stretches` has `costs`, which ignore the bounds, and `lowest` within them.
        """
        window = read_range(self.space.outline, variable, min, max)
        return measures.curve(self.space, self.state.firm, window, stretches, self.stop)

    def quantities(self) -> dict[str, str]:
        """The model's quantities, such as an area, whose variables have one valid value each."""
        return measures.quantities(self.space.outline, self.space.valid(self.state, self.stop))

    def budget(self, epsilon: float | None = None) -> dict[str, Any]:
        """`domains` and `over_budget`, and whether they are `exact`; a `note` names a limit met.

        An inexact answer never withholds a value that fits. With `epsilon`, it is quicker and may
        offer a value that misses the first bound by that share of the room the bound leaves.
        """
        budget = self.space.budget(self.state, self.stop, epsilon)
        over, naming = self.space.valid(self.state, self.stop) & ~budget.fits, self.space.naming
        answer = {
            "domains": naming.domains(budget.fits),
            "over_budget": naming.domains_of(over, over),
            "exact": budget.exact,
        }
        return {**answer, "note": budget.note} if budget.note else answer

    def states(self) -> dict[str, dict[str, Any]]:
        """For each variable its `state` and that of its `values`: chosen, forced and so on."""
        return values.states(self.space, self.state, self._exact_fits(), self.stop)

    def count(self) -> int:
        """How many products agree with the choices. Bounds are not applied."""
        return self.space.count(self.state, self.stop)

    def counts(self) -> dict[str, dict[str, int]]:
        """How many of those products have each valid value."""
        counts = self.space.diagram.value_counts(self.state.allowed(self.space.outline), self.stop)
        return self.space.naming.by_value(
            self.space.valid(self.state, self.stop), filter(None, counts)
        )

    def probabilities(
        self, weights: Mapping[str, Mapping[Any, float]] | None = None
    ) -> dict[str, dict[str, float]]:
        """Each valid value's chance, if a product is as likely as its values' weights multiplied.

        A weight that is not given is 1. Bounds are not applied.
        """
        return values.probabilities(self.space, self.state, weights or {}, self.stop)

    def costs(self) -> dict[str, dict[str, Any]]:
        """Each cost's `min` and `max` total, and the same pair for all valid `values`.

        Bounds are not applied.
        """
        return values.costs(self.space, self.state, self.stop)

    def lowest(self) -> dict[str, dict[str, Any]]:
        """Each cost's `min` total within the bounds, and the same for all `values` that fit.

        Past a limit, a cost also has `exact` false and a `note`: its numbers may then be too low.
        """
        return values.lowest(self.space, self.state, self.stop)

    def frontier(self, costs: Sequence[str] | None = None) -> dict[str, Any]:
        """The Pareto-optimal `points` of two `costs`, by default the first two, without bounds."""
        indices = self.space.frontier_costs(costs)
        points = self.space.frontier(self.state, indices, self.stop)
        return frontier_data(self.space.outline, indices, points)

    def alternatives(
        self, variables: Iterable[str], *, lowest: bool = False, subtrees: bool = False
    ) -> dict[str, dict[str, dict[str, Any]]]:
        """The values that each variable could be switched to, with their lowest totals.

        Their `costs` ignore the bounds. With `lowest`, those that fit have totals within them too.
        With `subtrees`, a feature also replaces what is chosen below its alternatives.
        """
        return alternatives(self.space, self.state, variables, lowest, subtrees, self.stop)

    def why(self, variable: str, value: object = None, *, rules: bool = True) -> "Explanation":
        """Why a value is impossible or over budget; without one, why the variable is forced.

        With `rules` false it names only the buyer's own demands, which takes no solver.
        """
        from pickwise.session.questions.explanations import explain

        index = self.space.outline.index_of(str(variable))
        position = None if value is None else self._read_pick(variable, value)[1]
        return explain(self.space, self.state.firm, index, position, self.stop, seeks_rules=rules)

    def repairs(
        self,
        variable: str,
        value: object,
        limit: int = DEFAULT_REPAIRS,
        *,
        moves: bool | None = None,
    ) -> list["Repair"]:
        """The smallest sets of earlier choices to give up so that a value fits, best first.

        A measure with a unit or decimals is moved to its nearest fitting value rather than dropped.
        With `moves` true so is any number of many values, and with `moves` false none.
        """
        from pickwise.session.questions.repairs import find_repairs

        completions.require_count("limit", limit, MAX_REPAIRS)
        wanted = State((self._read_pick(variable, value),))
        return find_repairs(self.space, self.state.firm, wanted, limit, self.stop, moves)

    def complete(self, cost: str | None = None, *, maximize: bool = False) -> Configuration:
        """The cheapest or dearest product within the bounds, or the nearest to the defaults."""
        if cost is None and maximize:
            raise InputError("name the cost to maximize")
        if cost is None:
            return completions.nearest_to_defaults(self.space, self.state, self.stop)
        return self.best(cost, 1, maximize=maximize)[0]

    def best(self, cost: str, k: int = 5, *, maximize: bool = False) -> list[Configuration]:
        """The `k` cheapest or dearest products within the bounds, or all if there are fewer."""
        return completions.best(self.space, self.state, cost, k, maximize, self.stop)

    def at_point(
        self, point: Sequence[Number], costs: Sequence[str] | None = None
    ) -> Configuration:
        """A product at a point of the frontier; for any other point, one at least as good."""
        indices = self.space.frontier_costs(costs)
        return completions.at_point(self.space, self.state, point, indices, self.stop)

    def sample(self, n: int = 1, seed: int | None = None) -> list[Configuration]:
        """Products within the bounds, each drawn uniformly and independently."""
        return completions.sample(self.space, self.state, n, seed, self.stop)

    def bill(self) -> Bill:
        """The price lines, materials and free texts of the one product that is left."""
        return bill_of(self.space, self.state, Certainty.of(self.space.outline, self._exact_fits()))

    def lines(self) -> dict[str, list[dict[str, Any]]]:
        """Each cost's lines that are already certain, whatever else is chosen."""
        left = self.space.budget(self.state, self.stop).fits
        return certain_lines(self.space, Certainty.of(self.space.outline, left))

    def price_change(self, since: Mapping[str, Any], cost: str) -> dict[str, Any]:
        """How the lowest total has moved `since` a state from `to_data`, line by line."""
        outline = self.space.outline
        before = State.from_data(outline, since)
        if not self.space.is_feasible(before, self.stop):
            raise ConflictError("no product agrees with the earlier state")
        index = outline.cost_index_of(str(cost))
        return price_change(self.space, before, self.state, index, self.stop)

    def products(
        self, sort: str | None = None, *, descending: bool = False, offset: int = 0, limit: int = 20
    ) -> dict[str, Any]:
        """A page of a catalogue's matching `products`, their `total`, and values' `counts`."""
        completions.require_count("limit", limit, listing.MAX_PAGE)
        if not isinstance(offset, int) or offset < 0:
            raise InputError(f"offset must be a whole number from 0, not {offset!r}")
        window = slice(offset, offset + limit)
        return listing.page_of(self.space, self.state.firm, sort, descending, window)

    def instances(self) -> dict[str, dict[str, Any]]:
        """Each instance's share of the `costs`, in the product that has the first cost lowest.

        A share is `fixed` if no choice that is left can change it.
        """
        return instance_costs(self.space, self.state, self.stop)

    def _read_pick(self, variable: str, value: object) -> Pick:
        return read_pick_in(self.space, self.state.firm, variable, value, self.stop)

    def _exact_fits(self) -> Mask:
        if not self.state.bounds:
            return self.space.valid(self.state, self.stop)
        budget = self.space.budget(self.state, self.stop)
        if not budget.exact:
            raise LimitError(f"{budget.note}. `budget()` gives an answer that is not exact")
        return budget.fits
