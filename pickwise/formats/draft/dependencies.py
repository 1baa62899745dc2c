"""Definitions and totals, which are worked out when a formula first needs them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from pickwise.errors import InputError, Location, suggest
from pickwise.formats.draft.ledger import Ledger
from pickwise.formats.draft.ratio import Ratio
from pickwise.formats.draft.spans import Spans
from pickwise.formats.files import limits
from pickwise.formats.files.source import located
from pickwise.formats.files.text import quoted
from pickwise.model import Cost, Display, Expr, Op, Quantity, Variable
from pickwise.model import expressions as ex
from pickwise.model.costs import check_reach
from pickwise.model.total import total_of, totals_in, with_totals

Number = Expr | Ratio  # an integer, which divides as in C, or an exact fraction


@dataclass(frozen=True, slots=True)
class Definition:
    """A named formula. With a label, a unit or `decimals`, the buyer is shown its value."""

    name: str
    formula: Callable[[], Number]
    location: Location | None = None
    display: Display = Display()
    unit: str = ""
    decimals: int | None = None
    section: str = ""

    @property
    def is_shown(self) -> bool:
        return self.display != Display() or bool(self.unit) or self.decimals is not None


class Dependencies:
    """Works each out once, so that all its uses share one expression, and refuses circles."""

    def __init__(
        self, variables: Sequence[Variable], costs: Mapping[str, Ledger], spans: Spans
    ) -> None:
        self.definitions: dict[str, Definition] = {}
        self._variables = variables
        self._ledgers = costs
        self._spans = spans
        self._numbers: dict[str, Number] = {}
        self._costs: dict[str, Cost] = {}
        self._totals: dict[str, Ratio] = {}
        self._written_totals: dict[int, Expr] = {}
        self._open: list[str] = []
        self.internal_uses = 0  # how often an internal total has been written out
        self.written_out: set[str] = set()  # the costs whose totals have been

    @contextmanager
    def _working_out(self, name: str, complaint: str) -> Iterator[None]:
        if name in self._open:
            circle = [*self._open[self._open.index(name) :], name]
            raise InputError(complaint + (f": {' needs '.join(circle)}" if circle[2:] else ""))
        limits.TOTAL_DEPTH.check(len(self._open))
        self._open.append(name)
        yield
        self._open.pop()

    def number(self, name: str) -> Number:
        if name not in self._numbers:
            definition = self.definitions[name]
            complaint = f"the definition {quoted(name)} depends on itself"
            with self._working_out(name, complaint), located(definition.location):
                self._numbers[name] = number = definition.formula()
                self._spans.of(Ratio.of(number).numerator)
                self._spans.of(Ratio.of(number).denominator)
        return self._numbers[name]

    def cost(self, name: str) -> Cost:
        """The finished cost. Nothing may be added to its ledger afterwards."""
        if name not in self._costs:
            ledger = self._ledgers[name]
            complaint = f"the cost {quoted(name)} depends on its own total"
            with self._working_out(f"total({name})", complaint), located(ledger.location):
                self._costs[name] = cost = ledger.close()
                if cost.formulas:
                    low, high = self._spans.of(total_of(cost, self._variables))
                    check_reach(cost, max(-low, high))
        return self._costs[name]

    def total(self, name: str) -> Ratio:
        if name not in self._ledgers:
            raise InputError(f"there is no cost {quoted(name)}{suggest(name, self._ledgers)}")
        if name not in self._totals:
            cost, index = self.cost(name), list(self._ledgers).index(name)
            written = total_of(cost, self._variables, self._written_totals.__getitem__)
            self._written_totals[index], self._spans.totals[index] = (
                written,
                self._spans.of(written),
            )
            self._totals[name] = Ratio(Expr(Op.TOTAL, number=index), ex.number(10**cost.decimals))
        return self._totals[name]

    def without_totals(self, root: Expr) -> Expr:
        """The expression with its totals written out, as all but a cost's formulas need them."""
        if not self._totals:
            return root
        names, pending = list(self._ledgers), list(totals_in(root))
        self.internal_uses += any(self._ledgers[names[at]].is_internal for at in pending)
        while pending:
            if (name := names[pending.pop()]) not in self.written_out:
                self.written_out.add(name)
                pending += (at for t in self._costs[name].formulas for at in totals_in(t.amount))
        return with_totals(root, self._written_totals.__getitem__)

    @contextmanager
    def for_buyers(self, what: str) -> Iterator[None]:
        """Refuses a formula that would tell buyers of an internal cost."""
        uses = self.internal_uses
        yield
        if self.internal_uses > uses:
            raise InputError(f"buyers see {what}, so it cannot use the total of an internal cost")

    def quantity(self, definition: Definition, complete: Callable[[Expr], Expr]) -> Quantity:
        """A shown definition. `complete` gives its expression the form that a model holds."""
        ratio = Ratio.of(self.number(definition.name))
        decimals = ratio.places if definition.decimals is None else definition.decimals
        if decimals is None:
            raise InputError(
                f"{quoted(definition.name)} would need rounding to be shown; give it `decimals`",
                definition.location,
            )
        with located(definition.location), self.for_buyers("a definition that has a label"):
            amount = complete(ratio.scaled(decimals))
        shown = definition.unit, definition.display, definition.section
        return Quantity(definition.name, amount, decimals, *shown)
