"""Compares two versions of a model, within one limit of time."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from pickwise.changes.diff.amounts import Delta, deltas_of
from pickwise.changes.diff.difference import Change, CostChange, Difference, Example
from pickwise.changes.diff.losses import Losses
from pickwise.changes.diff.prices import Extremes, PriceComparison, extremes_in
from pickwise.changes.diff.products import Census, Compiler
from pickwise.changes.diff.values import cost_changes, declared_changes, possible_changes
from pickwise.changes.diff.versions import Versions
from pickwise.compiler.options import CompileOptions
from pickwise.compiler.report import Progress
from pickwise.errors import InputError, LimitError
from pickwise.model import Model, Rule
from pickwise.product import Product
from pickwise.runtime.deadline import Deadline

COMPILING_SHARE = 0.7  # of the time limit; the rest is kept for search
PATIENCE = 10.0  # seconds for examples or reasons that only add to an answer
MOST_EXPLAINED = 40  # variables whose dead values get a reason: a screen of them


def diff(
    old: Model | Product,
    new: Model | Product,
    *,
    examples: int = 3,
    engine: str = "diagram",
    time_limit: float = CompileOptions.time_limit,
    memory_limit: int = CompileOptions.memory_limit,
    processes: int | None = CompileOptions.processes,
    on_progress: Callable[[Progress], None] | None = None,
) -> Difference:
    """Tell what a new version of a model does to its products and their totals.

    It gives up to so many `examples` of lost products, and of gained ones. The diagrams of
    compiled products are used; the engine "search" compiles no other. What is out of reach within
    the limits is left open, with a note.
    """
    options = CompileOptions(time_limit=time_limit, memory_limit=memory_limit, processes=processes)
    if engine not in ("diagram", "search"):
        raise InputError(f"the engine is diagram or search, not {engine!r}")
    if not isinstance(examples, int) or examples < 0:
        raise InputError(f"examples must be a whole number, not {examples!r}")
    deadline = Deadline(time_limit)
    compiler = Compiler(options, Deadline(time_limit * COMPILING_SHARE), on_progress)
    comparison = _Comparison(old, new, compiler if engine == "diagram" else None, deadline)
    if on_progress:
        on_progress(Progress("compare", deadline.elapsed))
    return comparison.difference(examples)


def _model_of(version: Model | Product) -> Model:
    if not isinstance(version, Model | Product):
        raise InputError(f"expected a model or a product, not {type(version).__name__}")
    return version if isinstance(version, Model) else version.model


class _Comparison:
    def __init__(
        self,
        old: Model | Product,
        new: Model | Product,
        compiler: Compiler | None,
        deadline: Deadline,
    ) -> None:
        self._versions = versions = Versions(_model_of(old), _model_of(new))
        self._deadline = deadline
        self._deltas = deltas_of(versions)
        # Sums ride on the diagram that counts. A formula might make that one too large.
        self._sums = [d for d in self._deltas if not d.is_constant and not d.cost.formulas]
        compiled = {
            version: given
            for version, given in ((versions.new, new), (versions.old, old))
            if isinstance(given, Product) and given.space.has_diagram
        }
        self._census = Census(versions, compiled, [d.cost for d in self._sums], compiler)
        self._prices = PriceComparison(versions, None if self._census.obstacle else compiler)
        self._losses = Losses(versions.old, versions.new, is_gain=False)
        self._gains = Losses(versions.new, versions.old, is_gain=True)
        self._notes: list[str] = []

    def difference(self, most_examples: int) -> Difference:
        census, versions = self._census, self._versions
        both, old, new = census.both.count, census.old.count, census.new.count
        only_old, lost = self._lacking(self._losses, old, most_examples, "lost")
        only_new, gained = self._lacking(self._gains, new, most_examples, "gained")
        if both is None:
            both = old if only_old == 0 and old is not None else new if only_new == 0 else None
        if both is not None:
            only_old = only_old if old is None else old - both
            only_new = only_new if new is None else new - both
        if None in (both, only_old, only_new):
            self._notes.insert(0, f"exact counts are out of reach: {census.obstacle}")

        costs, repriced = self._costs(both)
        of_costs = list(cost_changes(versions.old.model, versions.new.model))
        changes = (*declared_changes(versions), *self._possible_changes(), *of_costs)
        differs = any((only_old, only_new, lost, gained, repriced, of_costs))
        is_settled = only_old == only_new == 0 and all(cost.exact for cost in costs.values())
        examples = (*lost[:most_examples], *gained[:most_examples], *repriced * bool(most_examples))
        is_same = False if differs else is_settled or None
        notes = tuple(self._notes)
        return Difference(is_same, both, only_old, only_new, costs, changes, examples, notes)

    def _share(self, parts: int) -> Deadline:
        """One of so many equal parts of the time that is left."""
        return self._deadline.within(self._deadline.remaining / parts)

    def _lacking(
        self, losses: Losses, count: int | None, most: int, what: str
    ) -> tuple[int | None, list[Example]]:
        """How many of a version's products the other lacks, with examples."""
        both = self._census.both.count
        lacking = None if count is None or both is None else count - both
        if lacking == 0 or (lacking and not most):
            return lacking, []
        found: list[Example] = []
        try:
            found.extend(itertools.islice(losses.examples(self._share(3), PATIENCE), most or 1))
        except LimitError:
            if not found:
                self._notes.append(f"the search for {what} products did not end in time")
            return lacking, found
        return (lacking if found else 0), found

    def _costs(self, both: int | None) -> tuple[dict[str, CostChange], list[Example]]:
        costs, examples = {}, []
        for done, delta in enumerate(self._deltas):
            name = delta.cost.name
            if both != 0 and delta.is_constant and not delta.cost.base:
                costs[name] = CostChange((0, 0))
                continue
            extremes = self._extremes(delta, both, self._share(len(self._deltas) - done + 1))
            costs[name], own = self._prices.report(delta, extremes)
            examples += own
            if not extremes.exact:
                self._notes.append(f"the range of the change in {name} was not proven in time")
        return costs, examples

    def _extremes(self, delta: Delta, both: int | None, deadline: Deadline) -> Extremes:
        products = self._census.both
        if both == 0:
            return Extremes([], True)
        if products.engine and delta in self._sums:
            return extremes_in(products, self._sums.index(delta))
        if products.engine and delta.is_constant:
            return extremes_in(products, None)
        return self._prices.extremes(delta, deadline)

    def _possible_changes(self) -> Iterator[Change]:
        versions = self._versions
        if versions.old.conditions.keys() == versions.new.conditions.keys():
            return
        try:
            old, new = self._census.valid_values(self._deadline)
        except LimitError:
            self._notes.append("the search for dead and forced values did not end in time")
            return
        if empty := [name for name, valid in (("old", old), ("new", new)) if not valid.any()]:
            self._notes += [f"the {name} version has no product at all" for name in empty]
            return
        patience, asked = self._deadline.within(PATIENCE), itertools.count()

        def blame(variable: int, positions: Sequence[int], is_gain: bool) -> tuple[Rule, ...]:
            losses = self._gains if is_gain else self._losses
            if next(asked) < MOST_EXPLAINED and not patience.has_passed:
                with suppress(LimitError):
                    return tuple(losses.rules_against(variable, positions))
            return ()

        yield from possible_changes(versions, old, new, blame)
