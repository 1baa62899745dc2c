"""What CP's names and operators mean. Its text, its XML form and the builder all share this."""

import functools
import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from pickwise.errors import InputError, Location, suggest
from pickwise.formats.cp import arithmetic
from pickwise.formats.cp.grids import Grids
from pickwise.formats.cp.scanner import NUMERAL
from pickwise.formats.draft.dependencies import Number
from pickwise.formats.draft.draft import Draft
from pickwise.formats.draft.expressions import COMPARISONS, MIRRORED, joined, tabulated
from pickwise.formats.draft.measures import attribute_of, measure_of
from pickwise.formats.draft.ratio import Ratio
from pickwise.formats.files.amounts import decimal, integer
from pickwise.formats.files.source import located
from pickwise.formats.files.text import quoted
from pickwise.formats.sheets.axes import Axis
from pickwise.model import BOOLEAN, Condition, Expr, Op, Variable
from pickwise.model import expressions as ex


@dataclass(frozen=True, slots=True)
class Name:
    """A variable, a value or a number: which, depends on what it is compared with."""

    word: str
    is_quoted: bool = False
    location: Location | None = None

    @property
    def is_numeral(self) -> bool:
        return not self.is_quoted and bool(NUMERAL.fullmatch(self.word))


Term = Name | Expr | Ratio

_EXAMPLES = {
    **{name: f"{name}(a, b, c)" for name in ("all_different", "all_equal")},
    **{name: f"{name}(2, a, b, c)" for name in ("at_least", "at_most", "exactly")},
    **arithmetic.EXAMPLES,
    "total": "total(price)",
    "grid": 'grid("prices.csv", width, height)',
}
FUNCTIONS = tuple(_EXAMPLES)

_PRECEDENCE_HINT = (
    "; '>>' binds more tightly than '==', so write (a == x) >> (b == y) or a == x => b == y"
)


def decimal_values(variable: Variable) -> Sequence[Decimal]:
    """An enumeration such as {1.4, 1.6, 2} counts as its numbers. Any other has none."""
    values = variable.answers
    is_decimal = any("." in value for value in values) and all(map(NUMERAL.fullmatch, values))
    return list(map(decimal, values)) if is_decimal else ()


class Terms:
    """Gives the names and operators of a formula their meaning in one draft."""

    def __init__(self, draft: Draft, grids: Grids | None = None) -> None:
        self.grids = grids or Grids(draft)
        self.location: Location | None = None  # of the formula in hand, for warnings
        self._draft = draft
        self._formulas = draft.formulas
        self._numbers: dict[tuple[int, str], Number] = {}  # of variables, and of their attributes
        self._decimals = functools.cache(lambda index: decimal_values(draft.variables[index]))

    @property
    def is_blueprint(self) -> bool:
        """Whether formulas must wait for the instances in which they get their meaning."""
        return bool(self._draft.structure)

    def is_variable(self, word: str) -> bool:
        return word in self._draft.indices or word in self._draft.dependencies.definitions

    def could_be_value(self, first: Name, second: Name) -> bool:
        """Whether `==` would take one of these for a value of the other."""
        sides = (self._variable(first), second), (self._variable(second), first)
        variables = self._draft.variables
        return any(at is not None and name.word in variables[at].positions for at, name in sides)

    def apply(self, symbol: str, operands: Sequence[Term]) -> Term:
        """Apply an operator, or one of `FUNCTIONS`."""
        match symbol, operands:
            case "&&" | "&", _:
                return joined(Op.AND, map(self.condition, operands))
            case "||" | "|", _:
                return joined(Op.OR, map(self.condition, operands))
            case "!", [operand]:
                return self._formulas.negation(self.condition(operand))
            case "=>", [left, Name(is_numeral=True)] if not self._is_truth(left):
                raise InputError("'=>' means 'if ... then'; write '>=' for 'at least'")
            case ">>" | "=>" | "then", [_, _]:
                hint = _PRECEDENCE_HINT if symbol == ">>" else ""
                return self._formulas.implication(*(self.condition(x, hint) for x in operands))
            case "<=>", [_, _]:
                return ex.equivalent(*map(self.condition, operands))
            case "else", [condition, then, otherwise]:
                return arithmetic.choose(
                    self.condition(condition), *map(self.number, (then, otherwise))
                )
            case "-", [operand]:
                return self._negative(operand)
            case "-", [left, right]:
                return self.apply("+", (left, arithmetic.negative(self.number(right))))
            case "+" | "*" | "/" | "%", _:
                numbers = list(map(self.number, operands))
                return arithmetic.calculate(symbol, numbers, self._formulas.spans)
            case _, [left, right] if symbol in COMPARISONS:
                return self._compare(symbol, left, right)
        return self._call(symbol, operands)

    def _call(self, function: str, operands: Sequence[Term]) -> Term:
        match function, operands:
            case "in", [subject, *members]:
                return self._is_among(subject, members)
            case "between", [subject, low, high]:
                bounds = self._compare(">=", subject, low), self._compare("<=", subject, high)
                return joined(Op.AND, bounds)
            case "all_different", [_, *_]:
                return self._all_different(operands)
            case "all_equal", [_, *_]:
                return joined(Op.AND, itertools.starmap(self._equal, itertools.pairwise(operands)))
            case "at_least" | "at_most" | "exactly", [count, _, *_] if not self._is_truth(count):
                sign = {"at_least": ">=", "at_most": "<=", "exactly": "=="}[function]
                held = Expr(Op.ADD, tuple(ex.truth(self.condition(x)) for x in operands[1:]))
                return self._compare(sign, held, count)
            case "total", [Name() as cost]:
                with located(cost.location):
                    return self._draft.dependencies.total(cost.word)
            case ".", [Name() as owner, Name() as attribute]:
                return self._attribute(owner, attribute)
            case "grid", [Name(is_quoted=True) as file, x, y]:
                return self.grids.cell(file.word, file.location, self._axis(x), self._axis(y))
            case _ if function in arithmetic.EXAMPLES:
                self._draft.has_formulas = True
                return arithmetic.call(function, list(map(self.number, operands)), self.location)
        raise InputError(f"write this as in {_EXAMPLES.get(function, 'x in [1..5]')}")

    def whole_condition(self, term: Term, keeps_totals: bool = False) -> Condition:
        """A term that is all of a rule, or of an amount's condition, as a model holds it."""
        condition = self._draft.where_filled(self.condition(term))
        return (
            condition
            if keeps_totals
            else tabulated(self._draft.dependencies.without_totals(condition))
        )

    def condition(self, term: Term, hint: str = "") -> Expr:
        if isinstance(term, Expr):
            return term
        number = self.number(term, hint)
        if isinstance(number, Expr):
            return number
        if number.denominator.op is Op.NUMBER:
            return number.numerator
        return Expr(Op.MUL, (number.numerator, number.denominator))  # either may divide by zero

    def _is_truth(self, term: Term) -> bool:
        number = self.number(term)
        return isinstance(number, Expr) and number.op in ex.TRUTH_VALUED

    def _variable(self, term: Term) -> int | None:
        if isinstance(term, Name) and not term.is_numeral:
            return self._draft.indices.get(term.word)
        return None

    def _is_enumeration(self, variable: int | None) -> bool:
        """Whether its values are names, not numbers."""
        if variable is None or self._draft.variables[variable].kind != "enumeration":
            return False
        return not self._has_decimals(variable)

    def _has_decimals(self, variable: int) -> bool:
        return bool(self._draft.variables[variable].decimals or self._decimals(variable))

    def _value(self, variable: int) -> Number:
        if self._draft.variables[variable].decimals:
            if (variable, "") not in self._numbers:
                self._numbers[variable, ""] = measure_of(variable, self._draft.variables[variable])
            return self._numbers[variable, ""]
        if not (numbers := self._decimals(variable)):
            return self._formulas.value(variable)
        self._formulas.expand(len(numbers))
        atoms = (self._formulas.atom(variable, (at,)) for at in range(len(numbers)))
        return Ratio.weighted_sum(zip(numbers, atoms, strict=True))

    def _attribute(self, owner: Name, attribute: Name) -> Number:
        index = self._draft.index_of(owner.word, owner.location)
        if (key := (index, f".{attribute.word}")) not in self._numbers:
            with located(attribute.location):
                self._numbers[key] = attribute_of(
                    index, self._draft.variables[index], attribute.word
                )
        return self._numbers[key]

    def _axis(self, term: Term) -> tuple[Ratio, Axis]:
        ratio, spans, index = self._ratio(term), self._formulas.spans, self._variable(term)
        greatest = Fraction(spans.of(ratio.numerator)[1], max(spans.of(ratio.denominator)[0], 1))
        if index is None:
            return ratio, Axis(greatest)
        variable = self._draft.variables[index]
        return ratio, Axis(greatest, variable.name, variable.unit)

    def number(self, term: Term, hint: str = "") -> Number:
        if not isinstance(term, Name):
            return term
        word, variable = term.word, self._variable(term)
        if self._is_enumeration(variable):
            cause = f"{quoted(word)} is neither a number nor true or false"
            raise InputError(cause + (hint or "; compare it with one of its values"), term.location)
        if variable is not None:
            return self._value(variable)
        if word in self._draft.dependencies.definitions and not term.is_numeral:
            with located(term.location):
                return self._draft.dependencies.number(word)
        if NUMERAL.fullmatch(word):
            with located(term.location):
                return Ratio.constant(decimal(word)) if "." in word else ex.number(integer(word))
        if word.lower() in BOOLEAN:
            return ex.number(BOOLEAN.index(word.lower()))
        raise InputError(self._describe_unknown(word, hint), term.location)

    def _describe_unknown(self, word: str, hint: str) -> str:
        if word in self._draft.costs:
            return f"{quoted(word)} is a cost, not a variable; write total({word})"
        for variable in self._draft.variables:
            if word in variable.positions:
                hint = hint or f"; compare it, as in {variable.name} == {word}"
                return f"{quoted(word)} is a value, not a variable{hint}"
        names = [*self._draft.indices, *self._draft.dependencies.definitions]
        return f"there is no variable {quoted(word)}{suggest(word, names)}"

    def _ratio(self, term: Term) -> Ratio:
        return Ratio.of(self.number(term))

    def _negative(self, term: Term) -> Term:
        if isinstance(term, Name) and term.is_numeral and term.word[0] != "-":
            return Name(f"-{term.word}", location=term.location)
        return arithmetic.negative(self.number(term))

    def _equal(self, left: Term, right: Term) -> Expr:
        """As `==`, but a variable goes before a value of the same name."""
        first, second = self._variable(left), self._variable(right)
        if first is not None and second is not None and self._is_enumeration(first):
            return self._compare_variables("==", first, second)
        return self._compare("==", left, right)

    def _compare(self, sign: str, left: Term, right: Term) -> Expr:
        first, second = self._variable(left), self._variable(right)
        sides = (first, sign, right), (second, MIRRORED[sign], left)
        for variable, relation, other in sides:
            if variable is None or not isinstance(other, Name):
                continue
            position = self._draft.variables[variable].positions.get(other.word)
            goes_by_name = self._is_enumeration(variable) or (
                sign in ("==", "!=") and self._has_decimals(variable)
            )
            if position is not None and goes_by_name:
                return self._compare_with_value(relation, variable, position)
        if self._is_enumeration(first) or self._is_enumeration(second):
            if first is not None and second is not None:
                return self._compare_variables(sign, first, second)
            for variable, _, other in sides:
                if variable is not None and isinstance(other, Name):
                    with located(other.location):
                        self._draft.variables[variable].position_of(other.word)
        return self._ratio(left).compare(sign, self._ratio(right), self._formulas)

    def _compare_with_value(self, sign: str, variable: int, position: int) -> Expr:
        """Values are ordered as they are declared."""
        if sign in ("==", "!="):
            atom = self._formulas.atom(variable, (position,))
            return atom if sign == "==" else self._formulas.negation(atom)
        size, holds = len(self._draft.variables[variable].values), COMPARISONS[sign]
        self._formulas.expand(size)
        return self._formulas.atom(variable, (at for at in range(size) if holds(at, position)))

    def _compare_variables(self, sign: str, first: int, second: int) -> Expr:
        ours, theirs = self._draft.variables[first], self._draft.variables[second]
        if sign in ("==", "!=") and not set(ours.answers).isdisjoint(theirs.answers):
            same = self._formulas.same_value(first, second)
            return same if sign == "==" else self._formulas.negation(same)
        if ours.answers != theirs.answers:
            raise InputError(
                f"{quoted(ours.name)} and {quoted(theirs.name)} cannot be compared with {sign!r}, "
                "since their values differ"
            )
        return self._formulas.comparison(sign, ex.value_of(first), ex.value_of(second))

    def _is_among(self, subject: Term, members: Sequence[Term]) -> Expr:
        cases = [self._compare("==", subject, member) for member in members]
        if cases and all(case.op is Op.IS and case.number == cases[0].number for case in cases):
            positions = (position for case in cases for position in case.positions)
            return self._formulas.atom(cases[0].number, positions)
        return joined(Op.OR, cases)

    def _all_different(self, operands: Sequence[Term]) -> Expr:
        variables = [v for v in map(self._variable, operands) if v is not None]
        kinds = {(v.kind, v.decimals) for v in map(self._draft.variables.__getitem__, variables)}
        if len(variables) == len(operands) and len(kinds) == 1:
            return self._formulas.different_values(variables)
        equal = itertools.starmap(self._equal, self._formulas.pairs(operands))
        return joined(Op.AND, map(self._formulas.negation, equal))
