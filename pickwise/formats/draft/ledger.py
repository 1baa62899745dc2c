"""Gathers one cost's decimal amounts, from any number of files, and scales them to integers."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Generic, TypeVar

from pickwise.errors import InputError, Location
from pickwise.formats.draft.expressions import calculated
from pickwise.formats.files import limits
from pickwise.formats.files.text import quoted
from pickwise.model import (
    Condition,
    ConditionalCost,
    Cost,
    Expr,
    FormulaCost,
    Op,
    ValueCost,
    Variable,
)
from pickwise.model import expressions as ex
from pickwise.model.wording import CostWording, WrittenAmount

T = TypeVar("T", covariant=True)
Term = TypeVar("Term", bound=ValueCost | ConditionalCost | FormulaCost)

ScaledTerm = tuple[ValueCost | ConditionalCost | FormulaCost, int]  # with its own decimals
# Built when the model is finished, since it may name what is declared later, or a total.
LateCondition = Condition | Callable[[], Condition]

_MOST_LISTED = 16  # values that a writer may list in place of their condition
_MOST_DECIMALS = 15  # all the digits of a total
_CURRENCY_CODES = {"€": "EUR", "$": "USD", "US$": "USD", "£": "GBP", "¥": "JPY"}


@dataclass(frozen=True, slots=True)
class Worded(Generic[T]):
    """A formula that is built when called, and can also give its source in CP."""

    meaning: Callable[[], T]
    source: Callable[[], str]
    place: Callable[[], Location | None] = lambda: None

    def __call__(self) -> T:
        return self.meaning()


def source_of(formula: object) -> str:
    return formula.source() if isinstance(formula, Worded) else ""


def place_of(formula: object) -> Location | None:
    return formula.place() if isinstance(formula, Worded) else None


def checked_decimals(decimals: int) -> int:
    if not 0 <= decimals <= _MOST_DECIMALS:
        raise InputError(f"`decimals` must be from 0 to {_MOST_DECIMALS}, not {decimals}")
    return decimals


class Ledger:
    """`decimals` are those to which each formula is rounded, if the model gives them."""

    def __init__(self, name: str, variables: Sequence[Variable], location: Location | None):
        self.name = name
        self.label = ""
        self.unit = ""
        self.base = Decimal(0)
        self.decimals: int | None = None
        self.is_internal = False
        self.location = location
        self.owners: Mapping[int, str] = {}  # the path of the instance that has each variable
        self._variables = variables
        self._amounts: dict[int, dict[int, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
        self._stated: dict[tuple[int, int], tuple[Decimal, Location | None]] = {}
        self._conditional: list[tuple[LateCondition, Decimal, str, str]] = []
        self._formulas: list[Callable[[], ScaledTerm]] = []
        # In the order of the source. A number is the place of a conditional amount.
        self._statements: list[int | Callable[[], WrittenAmount]] = []
        self._places: list[Location | None] = []  # one for each statement
        self._kept: set[int] = set()  # the conditional amounts that the cost has as such
        self._restated: dict[int, WrittenAmount] = {}
        self._listed_values = 0

    def round_to(self, decimals: int) -> None:
        if self.decimals not in (None, decimals):
            raise InputError(f"{quoted(self.name)} already has {self.decimals} decimals; keep one")
        self.decimals = checked_decimals(decimals)

    def adopt_unit(self, unit: str) -> None:
        if unit != self.unit:
            units = {_CURRENCY_CODES.get(u, u).casefold() for u in (self.unit, unit) if u}
            if len(units) > 1:
                raise InputError(
                    f"this is in {unit} but other amounts are in {self.unit}; "
                    "give a cost one currency or unit"
                )
            self.unit = self.unit or unit

    def add(self, variable: int, position: int, amount: Decimal) -> None:
        """Add to whatever else the value costs."""
        self._amounts[variable][position] += amount

    def state(
        self, variable: int, position: int, amount: Decimal, location: Location | None
    ) -> None:
        """Give a value its own amount. Saying the same again is harmless; a second one is not."""
        if (variable, position) not in self._stated:
            self._stated[variable, position] = amount, location
            self.add(variable, position, amount)
        earlier, place = self._stated[variable, position]
        if earlier != amount:
            owner = self._variables[variable]
            raise InputError(
                f"{owner.name} = {owner.values[position]} has two different amounts of "
                f"{quoted(self.name)}: {amount:f} here and {earlier:f} "
                f"{f'at {place}' if place else 'before'}; keep one",
                location,
            )

    def add_when(
        self, condition: LateCondition, amount: Decimal, label: str = "", instance: str = ""
    ) -> None:
        self._places.append(place_of(condition) or self.location)
        self._statements.append(len(self._conditional))
        self._conditional.append((condition, amount, label, instance))

    def add_line(self, test: Expr, amount: Decimal, label: str) -> None:
        """An amount for some values of one variable, which has a line of its own on the bill."""
        statement = WrittenAmount(label, f"{amount:f}", "")
        self.add_formula(lambda: self._per_value(test, amount, label), lambda: statement, None)

    def owns(self, instance: str, variable: int) -> bool:
        """Whether amounts of the variable's values count towards that instance's price."""
        return self.owners.get(variable, "") == instance

    def add_formula(
        self,
        term: Callable[[], ScaledTerm],
        statement: Callable[[], WrittenAmount],
        location: Location | None,
    ) -> None:
        self._places.append(location)
        self._formulas.append(term)
        self._statements.append(statement)

    def close(self) -> Cost:
        """The finished cost. Call it once, and add nothing afterwards."""
        conditional = self._resolve_conditions()
        terms = [term() for term in self._formulas]
        cost = self._scaled(conditional, max([self.decimals or 0, *(own for _, own in terms)]))
        self._listed_values = len(cost.per_value)
        added = [times(term, 10 ** (cost.decimals - own)) for term, own in terms]
        return replace(
            cost,
            is_internal=self.is_internal,
            order=self._order(cost, added),
            per_value=(*cost.per_value, *(t for t in added if isinstance(t, ValueCost))),
            conditional=(*cost.conditional, *(t for t in added if isinstance(t, ConditionalCost))),
            formulas=tuple(term for term in added if isinstance(term, FormulaCost)),
        )

    def _order(self, listed: Cost, added: Sequence[object]) -> tuple[int, ...]:
        """The closed cost's terms: first the listed amounts, and then as they were stated."""
        formulas = [at for at, entry in enumerate(self._statements) if callable(entry)]
        stated = {entry: at for at, entry in enumerate(self._statements) if isinstance(entry, int)}
        places = list(
            zip((*formulas, *map(stated.__getitem__, self._restated)), added, strict=True)
        )
        ranks = [-1] * len(listed.per_value)
        for kind in (ValueCost, ConditionalCost, FormulaCost):
            if kind is ConditionalCost:
                ranks += (stated[entry] for entry in sorted(self._kept))
            ranks += (place for place, term in places if isinstance(term, kind))
        order = sorted(range(len(ranks)), key=ranks.__getitem__)
        return tuple(order) if ranks != sorted(ranks) else ()

    def stated_amounts(self) -> dict[tuple[int, int], Decimal] | None:
        """By variable and position; None if anything but such amounts was added."""
        listed = sum(map(len, self._amounts.values()))
        if self.base or self._statements or listed != len(self._stated):
            return None
        return {value: amount for value, (amount, _) in self._stated.items()}

    def wording(self) -> CostWording:
        """How the closed cost was stated."""
        statements = []
        for entry in self._statements:
            if callable(entry):
                statements.append(entry())
            elif entry in self._restated:
                statements.append(self._restated[entry])
            elif entry in self._kept:
                condition, _, label, _ = self._conditional[entry]
                statements.append(WrittenAmount(label, "", source_of(condition)))
        return CostWording(self.decimals, self._listed_values, tuple(statements))

    def locations(self) -> list[Location | None]:
        """Where each statement of the `wording` stands."""
        pairs = zip(self._statements, self._places, strict=True)
        worded = self._kept.union(self._restated)
        return [place for entry, place in pairs if callable(entry) or entry in worded]

    def _resolve_conditions(self) -> list[tuple[Condition, Decimal, str, str]]:
        """A condition on one variable becomes amounts per value, which compile for free."""
        remaining = []
        for place, (late, amount, label, instance) in enumerate(self._conditional):
            condition = late() if callable(late) else late
            if (
                isinstance(condition, Expr)
                and condition.op is Op.IS
                and not label
                and self.owns(instance, condition.number)
            ):
                self._add_to_values(place, condition, amount)
            elif amount:
                remaining.append((condition, amount, label, instance))
                self._kept.add(place)
        return remaining

    def _add_to_values(self, place: int, test: Expr, amount: Decimal) -> None:
        """An amount for a long run of values keeps its wording, as a formula does."""
        late, places = self._conditional[place][0], places_of(amount)
        would_be_rounded = self.decimals is not None and places > self.decimals
        if len(test.positions) <= _MOST_LISTED or would_be_rounded or not source_of(late):
            for position in test.positions:
                self.add(test.number, position, amount)
            return
        self._formulas.append(lambda: self._per_value(test, amount))
        self._restated[place] = WrittenAmount("", f"{amount:f}", source_of(late))

    def _per_value(self, test: Expr, amount: Decimal, label: str = "") -> ScaledTerm:
        positions, places = range(len(self._variables[test.number].values)), places_of(amount)
        amounts = (int(amount.scaleb(places)) * (p in test.positions) for p in positions)
        return ValueCost(test.number, tuple(amounts), label), places

    def _scaled(self, conditional: list[tuple[Condition, Decimal, str, str]], fewest: int) -> Cost:
        amounts = {self.base, *(amount for _, amount, *_ in conditional)}
        amounts.update(*(by_position.values() for by_position in self._amounts.values()))
        decimals = max(fewest, *map(places_of, amounts))
        limits.DIGITS.check(decimals)
        scaled = {amount: int(amount.scaleb(decimals)) for amount in amounts}
        per_value = []
        for variable, by_position in sorted(self._amounts.items()):
            row = [0] * len(self._variables[variable].values)
            for position, amount in by_position.items():
                row[position] = scaled[amount]
            if any(row):
                per_value.append(ValueCost(variable, tuple(row)))
        terms = tuple(
            ConditionalCost(c, scaled[amount], label, owner)
            for c, amount, label, owner in conditional
        )
        return Cost(
            self.name, decimals, scaled[self.base], tuple(per_value), terms, self.unit, self.label
        )


def places_of(amount: Decimal) -> int:
    return max(0, -int(amount.normalize().as_tuple().exponent))


def times(term: Term, factor: int) -> Term:
    if factor == 1:
        return term
    if isinstance(term, ValueCost):
        return replace(term, amounts=tuple(factor * amount for amount in term.amounts))
    if isinstance(term, ConditionalCost):
        return replace(term, amount=factor * term.amount)
    assert isinstance(term, FormulaCost)
    return replace(term, amount=calculated(Op.MUL, ex.number(factor), term.amount))


def amounts_by_variable(cost: Cost) -> dict[int, dict[int, int]]:
    """The scaled amount at each position that has one, for the writers."""
    found: dict[int, dict[int, int]] = defaultdict(lambda: defaultdict(int))
    for term in cost.per_value:
        for position, amount in enumerate(term.amounts):
            if amount:
                found[term.variable][position] += amount
    return found
