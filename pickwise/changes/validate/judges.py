"""Tells whether rows are possible and at what total: by diagram, search or calculation."""

from collections.abc import Callable
from functools import cache
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from pickwise.diagram.rows import Rows, RowSearch
from pickwise.model import ANY, Expr, Model, Op, Table
from pickwise.model import expressions as ex
from pickwise.model.calculating.arrays import Calculator, leaf_column
from pickwise.model.calculating.intervals import Span, leaf_span
from pickwise.model.total import as_expression, written_totals
from pickwise.product import Product
from pickwise.runtime.deadline import Deadline
from pickwise.search.engine import SearchEngine
from pickwise.search.options import SearchOptions
from pickwise.session.naming import is_wide
from pickwise.session.state import State

MOST_CALCULATED = 20_000  # conditions and table cells, past which the diagram is quicker again


class Judge(Protocol):
    def are_possible(self, rows: Rows) -> NDArray[np.bool_]: ...

    def lowest(self, rows: Rows, cost: int) -> NDArray[np.int64]:
        """Each row's lowest total. All of them must be possible."""


def judge_of(product: Product) -> Judge:
    engine, model = product.space.engine, product.model
    if isinstance(engine, SearchEngine):
        return _Search(model, engine)
    search = RowSearch(product.diagram, product.outline)
    conditions = [rule.condition for rule in model.rules]
    conditions += [term.condition for cost in model.costs for term in cost.conditional]
    size = sum(c.rows.size if isinstance(c, Table) else 1 for c in conditions)
    has_numbers = any(map(is_wide, model.variables))
    return _Calculation(model, search) if has_numbers and size <= MOST_CALCULATED else search


def allowed_by(model: Model, row: NDArray[np.int32]) -> NDArray[np.bool_]:
    return State(tuple(pick for pick in enumerate(row.tolist()) if pick[1] != ANY)).allowed(model)


class _Calculation:
    """Works out the rules and totals for whole products, and passes other rows on.

    The diagram of a formula over two measures may have a million edges that one row cannot skip.
    """

    def __init__(self, model: Model, others: Judge) -> None:
        self._others = others
        self._variables = variables = model.variables
        totals = written_totals(model.costs, variables)
        rules = ex.all_of(as_expression(rule.condition) for rule in model.rules)
        self._rules = self._calculator(rules)
        self._totals = {cost: self._calculator(total) for cost, total in totals.items()}
        self._column = cache(lambda leaf: leaf_column(leaf, variables))

    def _calculator(self, root: Expr) -> Calculator:
        def span(part: Expr) -> Span | None:
            return leaf_span(part, self._variables) if part.op in (Op.VALUE, Op.IS) else None

        return Calculator([root], span)

    def are_possible(self, rows: Rows) -> NDArray[np.bool_]:
        return self._answers(rows, self._rules, self._others.are_possible).astype(np.bool_)

    def lowest(self, rows: Rows, cost: int) -> NDArray[np.int64]:
        return self._answers(rows, self._totals[cost], lambda rest: self._others.lowest(rest, cost))

    def _answers(
        self, rows: Rows, calculator: Calculator, ask: Callable[[Rows], NDArray[Any]]
    ) -> NDArray[np.int64]:
        answers, is_whole = np.empty(len(rows), np.int64), (rows != ANY).all(axis=1)
        answers[~is_whole] = ask(rows[~is_whole])
        if len(whole := rows[is_whole]):
            (own,) = calculator.at(lambda leaf: self._column(leaf)[whole[:, leaf.number]])
            answers[is_whole] = own
        return answers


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
