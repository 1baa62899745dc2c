"""Gathers one cost's decimal amounts, from any number of files, and scales them to integers."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from decimal import Decimal

from pickwise.errors import InputError, Location
from pickwise.formats.files import limits
from pickwise.formats.files.source import located
from pickwise.formats.files.text import quoted
from pickwise.model import Condition, ConditionalCost, Cost, Expr, Op, ValueCost, Variable

# Built when the model is finished, since it may name what is declared later, or a total.
LateCondition = Condition | Callable[[], Condition]

_CURRENCY_CODES = {"€": "EUR", "$": "USD", "US$": "USD", "£": "GBP", "¥": "JPY"}


class Ledger:
    def __init__(self, name: str, variables: Sequence[Variable], location: Location | None):
        self.name = name
        self.label = ""
        self.unit = ""
        self.base = Decimal(0)
        self._variables = variables
        self._location = location
        self._amounts: dict[int, dict[int, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
        self._stated: dict[tuple[int, int], tuple[Decimal, Location | None]] = {}
        self._conditional: list[tuple[LateCondition, Decimal, str]] = []
        self._cost: Cost | None = None
        self._is_closing = False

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

    def add_when(self, condition: LateCondition, amount: Decimal, label: str = "") -> None:
        self._conditional.append((condition, amount, label))

    def close(self) -> Cost:
        """The finished cost. Nothing may be added afterwards."""
        if self._cost is None:
            if self._is_closing:
                raise InputError(f"the cost {quoted(self.name)} depends on its own total")
            self._is_closing = True
            with located(self._location):
                self._cost = self._scaled(self._resolve_conditions())
        return self._cost

    def _resolve_conditions(self) -> list[tuple[Condition, Decimal, str]]:
        """A condition on one variable becomes amounts per value, which compile for free."""
        remaining = []
        for late, amount, label in self._conditional:
            condition = late() if callable(late) else late
            if isinstance(condition, Expr) and condition.op is Op.IS and not label:
                for position in condition.positions:
                    self.add(condition.number, position, amount)
            elif amount:
                remaining.append((condition, amount, label))
        return remaining

    def _scaled(self, conditional: list[tuple[Condition, Decimal, str]]) -> Cost:
        amounts = {self.base, *(amount for _, amount, _ in conditional)}
        amounts.update(*(by_position.values() for by_position in self._amounts.values()))
        decimals = max(0, *(-int(amount.normalize().as_tuple().exponent) for amount in amounts))
        limits.DIGITS.check(decimals)
        scaled = {amount: int(amount.scaleb(decimals)) for amount in amounts}
        per_value = []
        for variable, by_position in sorted(self._amounts.items()):
            row = [0] * len(self._variables[variable].values)
            for position, amount in by_position.items():
                row[position] = scaled[amount]
            if any(row):
                per_value.append(ValueCost(variable, tuple(row)))
        terms = tuple(ConditionalCost(c, scaled[amount], label) for c, amount, label in conditional)
        return Cost(
            self.name, decimals, scaled[self.base], tuple(per_value), terms, self.unit, self.label
        )


def amounts_by_variable(cost: Cost) -> dict[int, dict[int, int]]:
    """The scaled amount at each position that has one, for the writers."""
    found: dict[int, dict[int, int]] = defaultdict(lambda: defaultdict(int))
    for term in cost.per_value:
        for position, amount in enumerate(term.amounts):
            if amount:
                found[term.variable][position] += amount
    return found
