"""Named costs. Amounts are integers in units of `10 ** -decimals`."""

from collections.abc import Sequence
from dataclasses import dataclass

from pickwise.errors import LimitError, Location
from pickwise.model.expressions import Expr
from pickwise.model.rules import Condition, holds
from pickwise.model.variables import Variable

# Fifteen digits survive the doubles of JSON and JavaScript exactly.
MAX_TOTAL = 10**15 - 1

Bound = tuple[int, int | None, int | None]  # a cost's index, its scaled minimum and maximum


@dataclass(frozen=True, slots=True)
class ValueCost:
    variable: int
    amounts: tuple[int, ...]  # one for each value
    label: str = ""


@dataclass(frozen=True, slots=True, eq=False)
class ConditionalCost:
    """An amount that is added where a condition holds: a pack, a discount, a surcharge."""

    condition: Condition
    amount: int
    label: str = ""
    instance: str = ""  # the path of the instance whose price it is part of


@dataclass(frozen=True, slots=True, eq=False)
class FormulaCost:
    """An amount that is worked out for each product: a price by area, a grid's cell, a tax.

    `amount` is already scaled and rounded, and is 0 where it does not apply. It may use other
    costs' totals. Where it would divide by zero, a rule must say that there is no such product.
    """

    amount: Expr
    label: str = ""
    text: str = ""  # the source, shortened if long
    location: Location | None = None
    instance: str = ""  # the path of the instance whose price it is part of


@dataclass(frozen=True, slots=True, eq=False)
class Cost:
    """A product's total is the base plus all amounts that apply to it."""

    name: str
    decimals: int = 0
    base: int = 0
    per_value: tuple[ValueCost, ...] = ()
    conditional: tuple[ConditionalCost, ...] = ()
    unit: str = ""  # a currency code or sign, or any other unit
    label: str = ""
    formulas: tuple[FormulaCost, ...] = ()
    is_internal: bool = False  # kept from buyers
    is_in_rules: bool = False  # its amounts are written into some rule or condition
    order: tuple[
        int, ...
    ] = ()  # of all terms as they were stated, if not as the three lists have it

    def __post_init__(self) -> None:
        reach = (
            abs(self.base)
            + sum(max(map(abs, term.amounts)) for term in self.per_value)
            + sum(abs(term.amount) for term in self.conditional)
        )
        check_reach(self, reach)

    def total(self, variables: Sequence[Variable], product: Sequence[int]) -> int:
        """The total without `formulas`, which only `Model.totals` can work out."""
        return (
            self.base
            + sum(term.amounts[product[term.variable]] for term in self.per_value)
            + sum(t.amount for t in self.conditional if holds(t.condition, variables, product))
        )

    def to_number(self, amount: int) -> int | float:
        """An amount as users see it: an integer where it is whole."""
        scale: int = 10**self.decimals
        return amount / scale if amount % scale else amount // scale


def check_reach(cost: Cost, reach: int) -> None:
    """Refuse a cost whose scaled totals could be this far from 0, if that is too far."""
    if reach > MAX_TOTAL:
        advice = "give it fewer `decimals`" if cost.formulas else "round the amounts"
        raise LimitError(
            f"totals of the cost {cost.name!r} could pass 15 digits, its {cost.decimals} "
            f"decimals included; {advice} or use a larger unit"
        )
