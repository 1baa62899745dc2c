"""What CP's names and operators mean. Its text, its XML form and the builder all share this."""

import functools
import itertools
import operator
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from pickwise.errors import InputError, Location, suggest
from pickwise.formats.cp.scanner import NUMERAL
from pickwise.formats.draft.draft import Draft
from pickwise.formats.draft.expressions import COMPARISONS, MIRRORED, calculated, joined
from pickwise.formats.draft.ratio import Ratio
from pickwise.formats.files import limits
from pickwise.formats.files.amounts import decimal, integer
from pickwise.formats.files.source import located
from pickwise.formats.files.text import quoted
from pickwise.model import BOOLEAN, Expr, Op, Variable
from pickwise.model import expressions as ex
from pickwise.model.total import total_of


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

FUNCTIONS = ("all_different", "all_equal", "at_least", "at_most", "exactly", "total")

_INTEGER_OPS = {"+": Op.ADD, "*": Op.MUL, "/": Op.DIV, "%": Op.MOD}
_EXACT_OPS = {"+": operator.add, "*": operator.mul, "/": operator.truediv}
_PRECEDENCE_HINT = (
    "; '>>' binds more tightly than '==', so write (a == x) >> (b == y) or a == x => b == y"
)


def decimal_values(variable: Variable) -> Sequence[Decimal]:
    """An enumeration such as {1.4, 1.6, 2} counts as its numbers. Any other has none."""
    values = variable.values
    is_decimal = any("." in value for value in values) and all(map(NUMERAL.fullmatch, values))
    return list(map(decimal, values)) if is_decimal else ()


class Terms:
    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._formulas = draft.formulas
        self._totals: dict[str, Ratio] = {}
        self._open_totals = 0
        self._decimals = functools.cache(lambda index: decimal_values(draft.variables[index]))

    def is_variable(self, word: str) -> bool:
        return word in self._draft.indices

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
                return self._choose(self.condition(condition), then, otherwise)
            case "-", [operand]:
                return self._negative(operand)
            case "-", [left, right]:
                return self._calculate("+", (left, self._negative(self._number(right))))
            case "+" | "*" | "/" | "%", _:
                return self._calculate(symbol, operands)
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
                return self._total(cost)
        examples = {"total": "total(price)", "between": "x in [1..5]"}
        arguments = "(a, b, c)" if function.startswith("all") else "(2, a, b, c)"
        raise InputError(f"write this as in {examples.get(function, function + arguments)}")

    def condition(self, term: Term, hint: str = "") -> Expr:
        if isinstance(term, Expr):
            return term
        number = self._number(term, hint)
        return number.numerator if isinstance(number, Ratio) else number

    def _is_truth(self, term: Term) -> bool:
        number = self._number(term)
        return isinstance(number, Expr) and number.op in ex.TRUTH_VALUED

    def _variable(self, term: Term) -> int | None:
        if isinstance(term, Name) and not term.is_numeral:
            return self._draft.indices.get(term.word)
        return None

    def _is_enumeration(self, variable: int | None) -> bool:
        """Whether its values are names, not numbers."""
        if variable is None or self._draft.variables[variable].kind != "enumeration":
            return False
        return not self._decimals(variable)

    def _value(self, variable: int) -> Expr | Ratio:
        if not (numbers := self._decimals(variable)):
            return self._formulas.value(variable)
        self._formulas.expand(len(numbers))
        atoms = (self._formulas.atom(variable, (at,)) for at in range(len(numbers)))
        return Ratio.weighted_sum(zip(numbers, atoms, strict=True))

    def _number(self, term: Term, hint: str = "") -> Expr | Ratio:
        if not isinstance(term, Name):
            return term
        word, variable = term.word, self._variable(term)
        if self._is_enumeration(variable):
            cause = f"{quoted(word)} is neither a number nor true or false"
            raise InputError(cause + (hint or "; compare it with one of its values"), term.location)
        if variable is not None:
            return self._value(variable)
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
        return f"there is no variable {quoted(word)}{suggest(word, self._draft.indices)}"

    def _ratio(self, term: Term) -> Ratio:
        number = self._number(term)
        return number if isinstance(number, Ratio) else Ratio(number)

    def _integers(self, operands: Sequence[Term]) -> list[Expr] | None:
        integers = [number for number in map(self._number, operands) if isinstance(number, Expr)]
        return integers if len(integers) == len(operands) else None

    def _negative(self, term: Term) -> Term:
        if isinstance(term, Name) and term.is_numeral and term.word[0] != "-":
            return Name(f"-{term.word}", location=term.location)
        number = self._number(term)
        return -number if isinstance(number, Ratio) else calculated(Op.NEG, number)

    def _calculate(self, symbol: str, operands: Sequence[Term]) -> Term:
        if integers := self._integers(operands):
            return calculated(_INTEGER_OPS[symbol], *integers)
        if symbol not in _EXACT_OPS:
            raise InputError("'%' needs whole numbers, not decimals or totals")
        result: Ratio = functools.reduce(_EXACT_OPS[symbol], map(self._ratio, operands))
        return result

    def _choose(self, condition: Expr, then: Term, otherwise: Term) -> Term:
        if branches := self._integers((then, otherwise)):
            return Expr(Op.IF, (condition, *branches))
        *numerators, denominator = self._ratio(then).aligned(self._ratio(otherwise))
        return Ratio(Expr(Op.IF, (condition, *numerators)), denominator)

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
                sign in ("==", "!=") and self._decimals(variable)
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
        if sign in ("==", "!=") and not ours.positions.keys().isdisjoint(theirs.values):
            same = self._formulas.same_value(first, second)
            return same if sign == "==" else self._formulas.negation(same)
        if ours.values != theirs.values:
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
        kinds = {self._draft.variables[variable].kind for variable in variables}
        if len(variables) == len(operands) and len(kinds) == 1:
            return self._formulas.different_values(variables)
        equal = itertools.starmap(self._equal, self._formulas.pairs(operands))
        return joined(Op.AND, map(self._formulas.negation, equal))

    def _total(self, name: Name) -> Ratio:
        if name.word not in self._draft.costs:
            hint = suggest(name.word, self._draft.costs)
            raise InputError(f"there is no cost {quoted(name.word)}{hint}", name.location)
        if name.word not in self._totals:
            self._open_totals += 1
            with located(name.location):
                limits.TOTAL_DEPTH.check(self._open_totals)
                cost = self._draft.costs[name.word].close()
            self._open_totals -= 1
            self._totals[name.word] = Ratio(
                total_of(cost, self._draft.variables), ex.number(10**cost.decimals)
            )
        return self._totals[name.word]
