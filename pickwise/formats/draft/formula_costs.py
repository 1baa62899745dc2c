"""Makes an `amount` a term of its cost, with the rules that it implies."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from pickwise.errors import InputError, Location
from pickwise.formats.draft.dependencies import Number
from pickwise.formats.draft.draft import Draft
from pickwise.formats.draft.gaps import where_defined
from pickwise.formats.draft.ledger import Ledger, ScaledTerm, source_of
from pickwise.formats.draft.ratio import Ratio, places_of
from pickwise.formats.files.source import located
from pickwise.formats.files.text import excerpt, quoted
from pickwise.model import Condition, ConditionalCost, Expr, FormulaCost, Op, Rule, ValueCost
from pickwise.model import expressions as ex
from pickwise.model.calculating.arrays import Calculator, leaf_column
from pickwise.model.rules import evaluate, scope_of
from pickwise.model.total import as_expression, totals_in, with_safe_divisors
from pickwise.model.wording import WrittenAmount

_NAMED_VARIABLES = 4  # as many as a sentence for a buyer can list


@dataclass(frozen=True)
class StatedAmount:
    """`"label": amount formula when condition`. Both parts may still hold totals."""

    draft: Draft
    ledger: Ledger
    formula: Callable[[], Number]
    condition: Callable[[], Condition] | None
    label: str
    location: Location | None
    instance: str = ""  # the path of the instance whose price it is part of

    def add(self) -> None:
        self.draft.has_formulas = True
        self.ledger.add_formula(self._term, self._statement, self.location)

    def _statement(self) -> WrittenAmount:
        return WrittenAmount(self.label, source_of(self.formula), source_of(self.condition))

    @property
    def _text(self) -> str:
        formula, condition = source_of(self.formula), source_of(self.condition)
        return excerpt(f"amount {formula}" + (f" when {condition}" if condition else ""))

    def _term(self) -> ScaledTerm:
        with located(self.location):
            ratio = Ratio.of(self.formula())
            applies = self.condition and as_expression(self.condition())
            whole = self._where(applies, Expr(Op.ADD, (ratio.numerator, ratio.denominator)))
            self.draft.formulas.spans.of(whole)
            self._imply_rules(whole)
            scope = scope_of(whole)
            if len(scope) == 1 and not totals_in(whole) and self.ledger.owns(self.instance, *scope):
                return self._per_value(scope[0], ratio, applies)
            decimals = self._decimals(ratio.places)
            amount = ratio.scaled(decimals)
            if scope_of(amount) or totals_in(whole):
                amount = self._safe(self._where(applies, amount))
                return FormulaCost(
                    amount, self.label, self._text, self.location, self.instance
                ), decimals
            constant = evaluate(amount, (), ())
            return ConditionalCost(
                applies or ex.number(1), constant, self.label, self.instance
            ), decimals

    @staticmethod
    def _where(applies: Expr | None, amount: Expr) -> Expr:
        return Expr(Op.IF, (applies, amount, ex.number(0))) if applies else amount

    def _safe(self, amount: Expr) -> Expr:
        """Engines work an amount out in full, even the parts that a product does not reach."""
        spans = self.draft.formulas.spans
        divisors = (part.args[1] for part in ex.walk(amount) if part.op in ex.DIVISIONS)
        return amount if all(map(spans.is_never_zero, divisors)) else with_safe_divisors(amount)

    def _decimals(self, needed: int | None) -> int:
        decimals = needed if self.ledger.decimals is None else self.ledger.decimals
        if decimals is None:
            raise InputError(
                "this amount would need rounding; say to how many decimals, "
                f"as in {quoted(f'cost {self.ledger.name} decimals 2;')}"
            )
        return decimals

    def _per_value(self, index: int, ratio: Ratio, applies: Expr | None) -> ScaledTerm:
        """Amounts per value stay outside the diagram, and so compile for free."""
        needed = ratio.places
        if needed is None and self.ledger.decimals is None:
            above = self._column(index, self._where(applies, ratio.numerator))
            pairs = zip(above, self._column(index, ratio.denominator), strict=True)
            needed = places_of(*{Fraction(*pair).denominator for pair in pairs if pair[1]})
        decimals = self._decimals(needed)
        amounts = self._column(index, self._where(applies, ratio.scaled(decimals)))
        return ValueCost(index, tuple(amounts), self.label), decimals

    def _column(self, index: int, root: Expr) -> list[int]:
        variables, formulas = self.draft.variables, self.draft.formulas
        formulas.expand(size := len(variables[index].values))
        calculator = Calculator(
            [root], lambda part: formulas.spans.of(part) if part.op in (Op.VALUE, Op.IS) else None
        )
        (column,) = calculator.at(lambda leaf: leaf_column(leaf, variables))
        return list(map(int, np.broadcast_to(column, size)))

    def _imply_rules(self, amount: Expr) -> None:
        """There is no such product where the amount applies and has no result."""
        formulas = self.draft.formulas
        what = "offer" if self.ledger.is_internal else self.ledger.label or self.ledger.name
        is_internal = self.ledger.is_internal or any(
            ledger.is_internal and index in totals_in(amount)
            for index, ledger in enumerate(self.draft.costs.values())
        )
        for guard_of, message in (
            (formulas.grid_guards.get, "No {} is listed for this {}."),
            (formulas.divisor_guard, "The {} of this {} would need a division by zero."),
        ):
            needed = where_defined(amount, guard_of)
            if needed and not formulas.spans.is_never_zero(needed):
                guards = ex.all_of(filter(None, map(guard_of, ex.walk(amount))))
                condition = with_safe_divisors(self.draft.dependencies.without_totals(needed))
                rule = Rule(
                    condition, text=self._text, location=self.location, is_internal=is_internal
                )
                said = message.format(what, self._names(guards))
                self.draft.implied_rules.append(replace(rule, message=said))

    def _names(self, guards: Expr) -> str:
        variables = (self.draft.variables[index] for index in sorted(scope_of(guards)))
        names = [variable.display.label or variable.name for variable in variables]
        if not 0 < len(names) <= _NAMED_VARIABLES:
            return "product"
        return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))
