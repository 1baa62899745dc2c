"""The lines of each cost: every amount that applies, under a label that a buyer can read."""

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from pickwise.model import ANY, ConditionalCost, Cost, FormulaCost, Model, Table, ValueCost
from pickwise.model.rules import scope_of
from pickwise.model.sales.phrases import BASE, NO, Say
from pickwise.model.total import dependency_order
from pickwise.session.billing.certainty import OPEN, Certainty

MOST_NAMED_VALUES = 3  # in the label of an amount that has none of its own

Term = ValueCost | ConditionalCost | FormulaCost
Rows = dict[tuple[int, ...], list[int]]  # the terms that apply, by the positions of a scope


class Amounts(NamedTuple):
    certain: list[tuple[int, int]]  # a term's place in `PriceList.terms`, and what it adds
    still_open: set[Hashable]  # the keys of lines


class Line(NamedTuple):
    key: Hashable  # the same in the bill of another product
    label: str
    amount: int
    scope: tuple[int, ...] = ()


class PriceList:
    """One cost's terms in their author's order, laid out for pricing many products."""

    def __init__(self, cost: Cost) -> None:
        terms: list[Term] = [*cost.per_value, *cost.conditional, *cost.formulas]
        self.cost = cost
        self.terms = [terms[at] for at in cost.order] if cost.order else terms
        self.scopes = list(map(_scope, self.terms))
        # A catalogue has a table for each price, so tables are looked up rather than tried.
        self._tables: dict[tuple[int, ...], Rows] = {}
        self._others: list[int] = []
        for place, term in enumerate(self.terms):
            table = term.condition if isinstance(term, ConditionalCost) else None
            if isinstance(table, Table) and table.allowed and not (table.rows == ANY).any():
                rows = self._tables.setdefault(table.scope, {})
                for row in set(map(tuple, table.rows.tolist())):
                    rows.setdefault(row, []).append(place)
            else:
                self._others.append(place)

    def amounts(self, known: Certainty, totals: Sequence[int | None]) -> Amounts:
        found, still_open = [], set[Hashable]()
        for scope, rows in self._tables.items():
            row = tuple(known.positions[variable] for variable in scope)
            if OPEN in row:
                still_open.add(_shared_key(scope))
            for place in rows.get(row, ()):
                term = self.terms[place]
                assert isinstance(term, ConditionalCost)
                found.append((place, term.amount))
        for place in self._others:
            if (amount := _amount(self.terms[place], known, totals)) is None:
                still_open.add(self.key(place))
            elif amount:
                found.append((place, amount))
        return Amounts(sorted(found), still_open)

    def key(self, place: int) -> Hashable:
        """Tells a term's line from the others. Those without a label that read alike share one."""
        return place if self.terms[place].label else _shared_key(self.scopes[place])


def _shared_key(scope: Sequence[int]) -> tuple[int, ...]:
    return tuple(sorted(scope)) if len(scope) <= MOST_NAMED_VALUES else ()


def _amount(term: Term, known: Certainty, totals: Sequence[int | None]) -> int | None:
    if isinstance(term, FormulaCost):
        return known.number(term.amount, totals.__getitem__)
    if isinstance(term, ConditionalCost):
        applies = known.truth(term.condition)
        return None if applies is None else term.amount * applies
    amounts = {term.amounts[position] for position in known.remaining(term.variable)}
    return amounts.pop() if len(amounts) == 1 else None


class Prices:
    """Prices the products of one model."""

    def __init__(self, model: Model, say: Say) -> None:
        self._variables = model.variables
        self._say = say
        self._lists = list(map(PriceList, model.costs))
        self._order = dependency_order(model.costs)

    def totals(self, known: Certainty) -> list[int | None]:
        return self._priced(known)[0]

    def lines(self, known: Certainty, costs: Sequence[int]) -> list[list[Line]]:
        """The certain lines of some costs. For a whole product, they add up to its totals."""
        amounts = self._priced(known)[1]
        return [self._merged(self._lists[cost], amounts[cost], known) for cost in costs]

    def _priced(self, known: Certainty) -> tuple[list[int | None], dict[int, Amounts]]:
        totals: list[int | None] = [None] * len(self._lists)
        amounts = {}
        for index in self._order:
            amounts[index] = self._lists[index].amounts(known, totals)
            certain, still_open = amounts[index]
            if not still_open:
                totals[index] = self._lists[index].cost.base + sum(each for _, each in certain)
        return totals, amounts

    def _merged(self, prices: PriceList, amounts: Amounts, known: Certainty) -> list[Line]:
        cost, lines = prices.cost, dict[Hashable, Line]()
        if cost.base:
            lines[BASE] = Line(BASE, self._say(BASE, cost.name), cost.base)
        for place, amount in amounts.certain:
            if (key := prices.key(place)) in amounts.still_open:
                continue
            scope = prices.scopes[place]
            values = self._values(_shared_key(scope), known, cost.name)
            label = prices.terms[place].label or ", ".join(values) or cost.label or cost.name
            earlier = lines[key].amount if key in lines else 0
            lines[key] = Line(key, label, earlier + amount, scope)
        return [line for line in lines.values() if line.amount]

    def _values(self, scope: Sequence[int], known: Certainty, where: str) -> Iterator[str]:
        for index in scope:
            variable, position = self._variables[index], known.positions[index]
            name = variable.display.label or variable.name
            if position == OPEN or (variable.is_switch and position == 1):
                yield name
            elif variable.is_switch:
                yield f"{name}: {self._say(NO, where)}"
            else:
                shown = variable.value_displays and variable.value_displays[position].label
                yield f"{name}: {shown or f'{variable.values[position]} {variable.unit}'.strip()}"


def _scope(term: Term) -> tuple[int, ...]:
    if isinstance(term, ValueCost):
        return (term.variable,)
    return scope_of(term.amount if isinstance(term, FormulaCost) else term.condition)
