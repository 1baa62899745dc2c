"""Tells whether rows are possible and at what total: by the diagram, or else by search."""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from pickwise.diagram.rows import Rows, RowSearch
from pickwise.model import ANY, Model
from pickwise.product import Product
from pickwise.runtime.deadline import Deadline
from pickwise.search.engine import SearchEngine
from pickwise.search.options import SearchOptions
from pickwise.session.state import State


class Judge(Protocol):
    def are_possible(self, rows: Rows) -> NDArray[np.bool_]: ...

    def lowest(self, rows: Rows, cost: int) -> NDArray[np.int64]:
        """Each row's lowest total. All of them must be possible."""


def judge_of(product: Product) -> Judge:
    engine = product.space.engine
    if isinstance(engine, SearchEngine):
        return _Search(product.model, engine)
    return RowSearch(product.diagram, product.outline)


def allowed_by(model: Model, row: NDArray[np.int32]) -> NDArray[np.bool_]:
    return State(tuple(pick for pick in enumerate(row.tolist()) if pick[1] != ANY)).allowed(model)


class _Search:
    def __init__(self, model: Model, engine: SearchEngine) -> None:
        self._model = model
        self._engine = engine

    def are_possible(self, rows: Rows) -> NDArray[np.bool_]:
        masks = (allowed_by(self._model, row) for row in rows)
        return np.fromiter(map(self._engine.is_feasible, masks), np.bool_)

    def lowest(self, rows: Rows, cost: int) -> NDArray[np.int64]:
        return np.fromiter((self._lowest(row, cost) for row in rows), np.int64)

    def _lowest(self, row: NDArray[np.int32], cost: int) -> int:
        if ANY not in row:
            return self._model.totals(row.tolist())[cost]
        deadline = Deadline(SearchOptions.time_limit)
        return self._engine.lowest_total(allowed_by(self._model, row), cost, deadline)
