"""The engine that answers by search, and so needs no compilation."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pickwise.model import Model
from pickwise.runtime.deadline import Deadline
from pickwise.runtime.stop import NEVER, Stop
from pickwise.search.numbers.choice import has_wide_numbers
from pickwise.search.options import SearchOptions
from pickwise.search.rotation import warm_up
from pickwise.search.sat import SatSearch
from pickwise.search.solver.service import Service

__all__ = ["SearchEngine", "warm_up"]

Mask = NDArray[np.bool_]

PATIENCE = 5.0  # seconds for proving that a product is the nearest; a buyer waits no longer


class SearchEngine:
    """Answers queries with solvers in child processes. It takes the `SearchOptions`."""

    name = "search"

    def __init__(self, model: Model, method: str = SearchOptions.method, **options: Any) -> None:
        self._offsets = model.offsets
        self._options = SearchOptions(method, **options)
        kind = "number products" if has_wide_numbers(model) else "products"
        setup = (kind,) if method == "sat" else ("lookahead", self._options.order)
        self._service = Service(model, self._options, *setup)
        self._sat = SatSearch(self._service) if setup == ("products",) else None
        # Apart, so that a slow completion never holds up anyone's domains.
        self._optimiser = Service(model, self._options, kind)
        self._pricer = self._optimiser
        if kind == "products" and any(cost.formulas for cost in model.costs):
            self._pricer = Service(model, self._options, "number products")
        if self._sat:
            try:
                self._service.start()
                warm_up()  # while the solver's process encodes the model
            except BaseException:
                self.close()
                raise

    def is_feasible(self, allowed: Mask, stop: Stop = NEVER) -> bool:
        deadline = self._options.deadline(stop)
        if self._sat:
            return self._sat.is_feasible(allowed, deadline)
        return bool(self._service.call("is_feasible", deadline, allowed))

    def valid_values(self, allowed: Mask, stop: Stop = NEVER) -> Mask:
        deadline = self._options.deadline(stop)
        if self._sat:
            return self._sat.valid_values(allowed, deadline)
        valid: Mask = self._service.call("valid_values", deadline, allowed)
        return valid

    def nearest(
        self, allowed: Mask, preferred: Mask, stop: Stop = NEVER
    ) -> tuple[tuple[int, ...], bool] | None:
        # Leaving out invalid values spares the optimiser a conflict for each of them.
        return self.lightest(self.valid_values(allowed, stop), (~preferred).astype(np.int64), stop)

    def lightest(
        self, allowed: Mask, weights: NDArray[np.int64], stop: Stop = NEVER
    ) -> tuple[tuple[int, ...], bool] | None:
        """A product whose values weigh least, and whether that was proven in time."""
        deadline = self._options.deadline(stop)
        found = self._optimiser.call("lightest", deadline, allowed, weights, PATIENCE)
        if found is None:
            return None
        values, proven = found
        return tuple((np.flatnonzero(values) - self._offsets[:-1]).tolist()), proven

    def lowest_total(self, allowed: Mask, cost: int, deadline: Deadline) -> int:
        """A cost's lowest total over the allowed products, of which there must be one."""
        return int(self._pricer.call("lowest_total", deadline, allowed, cost))

    def warm_up(self, stop: Stop = NEVER) -> None:
        """Start the solver and find the opening domains, which later answers build on."""
        self.valid_values(np.ones(self._offsets[-1], np.bool_), stop)

    def close(self) -> None:
        """End the solver processes. A later query starts them again."""
        for service in (self._service, self._optimiser, self._pricer):
            service.close()
