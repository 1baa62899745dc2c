"""What all sessions of one product share: the model, its engine and the answers so far."""

import sys
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from pickwise.diagram.bounded.budget import Budget
from pickwise.diagram.engine import CostRanges, DiagramEngine, Lowest
from pickwise.diagram.graph import Amounts, Mask
from pickwise.errors import InputError, LimitError, UnsupportedError
from pickwise.model import Model, Rule
from pickwise.model.costs import Bound
from pickwise.model.sales.translating import speaker, translated
from pickwise.runtime.cache import Cache
from pickwise.runtime.stop import NEVER, Stop
from pickwise.session.billing.audience import Audience, for_buyers
from pickwise.session.billing.listing import Listing, table_of
from pickwise.session.billing.prices import Prices
from pickwise.session.engine import Engine
from pickwise.session.naming import Naming, RunNaming, is_wide
from pickwise.session.state import State

if TYPE_CHECKING:
    from pickwise.search.reasons.reasons import Reasons

T = TypeVar("T")
A = TypeVar("A", Budget, Lowest)

ANSWER_CACHE_BYTES = 16 * 2**20  # some thousand states of a car; the common ones are shared
VIEW_CACHE_BYTES = (
    32 * 2**20
)  # a shop has a few markets and languages, but a client may ask for any
VIEW_BYTES_PER_VALUE = 100  # a guess at what its labels and amounts take
PICK_BYTES = 64  # a pair of integers in a cache key
DEFAULT_EPSILON = 0.05  # close enough that few options change when the exact answer follows
QUICK_STEPS = 5_000_000  # about a frame on screen; a slower answer follows an approximate one
EARLY_STEPS = 100_000_000  # a few tenths of a second, past which an early answer is no help
QUOTE_STEPS = 500_000_000  # a second or two, for which someone who saves may have to wait

ANY_ENGINE = ("domains", "why", "repairs", "complete")
DIAGRAM_ONLY = ("count", "costs", "frontier", "bounds", "best", "counts", "probabilities", "sample")


class SolutionSpace:
    """Answers about states, as arrays, from any thread. Results are shared: never change them.

    Apart from `is_feasible`, every method expects a state that leaves some product.
    """

    def __init__(self, outline: Model, load_model: Callable[[], Model], engine: Engine) -> None:
        self.outline = outline
        self.engine = engine
        self.naming = Naming(outline)
        self.has_diagram = isinstance(engine, DiagramEngine)
        self.capabilities = ANY_ENGINE + DIAGRAM_ONLY if self.has_diagram else ANY_ENGINE
        self._load_model = load_model
        self._answers: Cache[Any] = Cache(ANSWER_CACHE_BYTES)
        self.audience = Audience(tuple(range(len(outline.costs))))
        self._whole: SolutionSpace | None = None
        self._views: Cache[SolutionSpace] = Cache(VIEW_CACHE_BYTES)

    @property
    def whole(self) -> "SolutionSpace":
        """The space with all costs and the model's own words."""
        return self._whole or self

    def view(self, audience: Audience) -> "SolutionSpace":
        """The same products for an audience. Its `model` alone still has all costs."""
        whole = self.whole
        if audience == whole.audience:
            return whole

        def make() -> tuple[SolutionSpace, int]:
            outline, engine = translated(whole.outline, audience.language), whole.engine
            if isinstance(engine, DiagramEngine) and audience.costs != whole.audience.costs:
                engine = engine.showing(audience.costs)
            outline = replace(outline, costs=tuple(outline.costs[at] for at in audience.costs))
            view = SolutionSpace(
                outline, lambda: translated(whole.model, audience.language), engine
            )
            view.audience, view._whole, view._answers = audience, whole, whole._answers
            size = VIEW_BYTES_PER_VALUE * int(outline.offsets[-1])
            return view, min(max(size, VIEW_CACHE_BYTES // 64), VIEW_CACHE_BYTES // 8)

        return whole._views.get_or_make(audience, make, NEVER)

    @cached_property
    def prices(self) -> Prices:
        if self._whole and not self.audience.language:
            return self._whole.prices
        return Prices(self.model, speaker(self.outline, self.audience.language))

    @cached_property
    def listing(self) -> Listing | None:
        """None unless the model is a catalogue."""
        if self._whole:
            return self._whole.listing
        table = table_of(self.model)
        return Listing(self.model, table, self.prices) if table else None

    def totals(self, product: Sequence[int]) -> list[int]:
        totals = self.model.totals(product)
        return [totals[index] for index in self.audience.costs]

    def rules_against(
        self, allowed: Mask, bounds: Sequence[Bound], stop: Stop
    ) -> tuple[tuple[Rule, ...], bool]:
        """As `Reasons.rules_against`, in the audience's words."""
        own = [(self.audience.costs[cost], low, high) for cost, low, high in bounds]
        rules, minimal = self.whole.reasons.rules_against(allowed, own, stop)
        if self.audience.language:
            rules = tuple(self.model.rules[self.whole.model.rules.index(rule)] for rule in rules)
        return rules if self.audience.sees_internal else tuple(map(for_buyers, rules)), minimal

    @cached_property
    def run_naming(self) -> Naming:
        """Names for a client that takes the values of wide variables as runs."""
        return RunNaming(self.outline) if any(map(is_wide, self.outline.variables)) else self.naming

    @cached_property
    def model(self) -> Model:
        """The outline with its rules and conditional costs."""
        return self._load_model()

    @cached_property
    def reasons(self) -> "Reasons":
        from pickwise.search.reasons.reasons import Reasons  # most runs never need the SAT solver

        return Reasons(self.model)

    @property
    def diagram(self) -> DiagramEngine:
        if not isinstance(self.engine, DiagramEngine):
            raise UnsupportedError(
                "the search engine answers only domains, explanations, repairs and completions; "
                "counts, costs and bounds need the compiled diagram"
            )
        return self.engine

    def is_feasible(self, state: State, stop: Stop) -> bool:
        """Whether some product agrees with the state and meets its bounds."""
        if state.bounds:
            return self._cached(
                ("fits", state.bounds),
                state,
                stop,
                lambda allowed: self.diagram.fits(allowed, state.limits, stop),
                sys.getsizeof,
            )
        if self.has_diagram:  # the same sweep gives the domains, which are asked for next
            return int(np.count_nonzero(self.valid(state, stop))) >= len(self.outline.variables)
        return self.engine.is_feasible(state.allowed(self.outline), stop)

    def valid(self, state: State, stop: Stop) -> Mask:
        return self._cached(
            "valid", state, stop, lambda allowed: self.engine.valid_values(allowed, stop), len
        )

    def cost_ranges(self, state: State, stop: Stop) -> CostRanges:
        return self._cached(
            "costs", state, stop, self.diagram.cost_ranges, lambda r: r.values.nbytes
        )

    def count(self, state: State, stop: Stop) -> int:
        return self._cached(
            "count", state, stop, lambda allowed: self.diagram.count(allowed, stop), sys.getsizeof
        )

    def frontier(self, state: State, costs: tuple[int, int], stop: Stop) -> Amounts:
        def compute(allowed: Mask) -> Amounts | str:
            try:
                return self.diagram.frontier(allowed, costs, stop)
            except LimitError as error:
                return error.message  # kept too: it took long, and it would end the same again

        points = self._cached(("frontier", costs), state, stop, compute, sys.getsizeof)
        if isinstance(points, str):
            raise LimitError(points)
        return points

    def frontier_costs(self, names: Sequence[str] | None = None) -> tuple[int, int]:
        """The indices of the two named costs, or of the first two."""
        if names is None:
            if len(self.outline.costs) < 2:
                raise InputError(f"a frontier needs two costs, not {len(self.outline.costs)}")
            return 0, 1
        costs = (
            [] if isinstance(names, str) else [self.outline.cost_index_of(str(n)) for n in names]
        )
        if len(costs) != 2 or costs[0] == costs[1]:
            raise InputError("a frontier needs the names of two different costs")
        return costs[0], costs[1]

    def budget(self, state: State, stop: Stop, epsilon: float | None = None) -> Budget:
        """The values within the bounds: approximate with an `epsilon`, or past a limit."""
        if epsilon is not None:
            return self._budget(state, stop, _checked(epsilon))
        exact = self._budget(state, stop)
        if exact.exact:
            return exact
        fallback = self._budget(state, stop, DEFAULT_EPSILON, EARLY_STEPS)
        return Budget(fallback.fits, fallback.exact, "" if fallback.exact else exact.note)

    def budgets(self, state: State, stop: Stop, epsilon: float | None = None) -> Iterator[Budget]:
        """The exact budget, after an approximate one if it is slow. The last one is final."""
        epsilon = DEFAULT_EPSILON if epsilon is None else _checked(epsilon)
        early = self._budget(state, stop, 0.0, QUICK_STEPS)
        if not early.exact:
            early = self._budget(state, stop, epsilon, EARLY_STEPS)
        if early.exact:
            yield early
            return
        yield Budget(early.fits, exact=False)
        final = self._budget(state, stop)
        yield final if final.exact else Budget(early.fits, False, final.note)

    def lowest(self, state: State, stop: Stop, max_steps: int | None = None) -> Lowest:
        """Each cost's lowest totals within the bounds; past a limit, floors under them."""
        if not state.bounds:
            ranges = self.cost_ranges(state, stop)
            return Lowest(ranges.totals[:, 0], ranges.values[:, :, 0], ranges.valid, {})

        def compute(allowed: Mask) -> Lowest:
            # The budget is mostly known by now, and leaves fewer values to work on.
            fits = self._budget(state, stop, 0.0, max_steps).fits
            return self.diagram.lowest(fits, state.limits, stop, max_steps)

        return self._cached_attempt(
            ("lowest", state.bounds), max_steps, state, stop, compute, lambda r: r.values.nbytes
        )

    def extremes_within(self, state: State, cost: int, stop: Stop) -> tuple[int, int]:
        """The lowest and highest total of a cost within the bounds, if they are quickly found."""
        allowed, limits = state.allowed(self.outline), state.limits
        low, high = (
            self.diagram.best(allowed, limits, cost, 1, stop, maximize, QUOTE_STEPS)[0].totals[cost]
            for maximize in (False, True)
        )
        return low, high

    def cheapest(self, state: State, cost: int, stop: Stop) -> int:
        """The lowest total of a cost within the bounds."""
        allowed = state.allowed(self.outline)
        if not state.bounds:
            return self.diagram.totals(allowed)[cost][0]
        return self.diagram.best(allowed, state.limits, cost, 1, stop)[0].totals[cost]

    def _budget(
        self, state: State, stop: Stop, epsilon: float = 0.0, max_steps: int | None = None
    ) -> Budget:
        if not state.bounds:
            return Budget(self.valid(state, stop))
        return self._cached_attempt(
            ("budget", state.bounds, epsilon),
            max_steps,
            state,
            stop,
            lambda allowed: self.diagram.budget(allowed, state.limits, stop, epsilon, max_steps),
            lambda budget: len(budget.fits),
        )

    def _cached_attempt(
        self,
        layer: Hashable,
        max_steps: int | None,
        state: State,
        stop: Stop,
        compute: Callable[[Mask], A],
        size: Callable[[A], int],
    ) -> A:
        """As `_cached`, for work that may be cut short. An exact answer serves any `max_steps`."""
        key = ((layer, None), state.restrictions, self.audience.costs)
        known: A | None = self._answers.get(key)
        if known is not None and known.exact:
            return known
        answer = self._cached((layer, max_steps), state, stop, compute, size)
        if max_steps and answer.exact:
            self._answers.put(key, answer, size(answer) + _key_bytes(state))
        return answer

    def _cached(
        self,
        layer: Hashable,
        state: State,
        stop: Stop,
        compute: Callable[[Mask], T],
        size: Callable[[T], int],
    ) -> T:
        """Compute an answer once for all sessions. If it depends on bounds, `layer` holds them."""

        def make() -> tuple[T, int]:
            answer = compute(state.allowed(self.outline))
            return answer, size(answer) + _key_bytes(state)

        key = layer, state.restrictions, self.audience.costs
        answer: T = self._answers.get_or_make(key, make, stop)
        return answer


def _key_bytes(state: State) -> int:
    return PICK_BYTES * sum(map(len, state.restrictions))


def _checked(epsilon: float) -> float:
    if not isinstance(epsilon, int | float) or not 0 <= epsilon <= 1:
        raise InputError(f"epsilon must be a number from 0 to 1, not {epsilon!r}")
    return float(epsilon)
