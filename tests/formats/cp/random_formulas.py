"""Random CP sources with measures, each with what the manual says that it means.

The meaning is worked out on fractions, and shares no code with Pickwise.
"""

import itertools
import math
import operator
import random
from fractions import Fraction
from typing import NamedTuple

COMPARISONS = {"<": operator.lt, "<=": operator.le, "==": operator.eq, "!=": operator.ne}
NUMERALS = ["0", "1", "2", "3", "7", "-2", "0.5", "1.25", "3.0", "-0.3", "19.99"]


class EmptyCell(Exception):
    pass


class Formula(NamedTuple):
    text: str
    is_exact: bool
    at: object  # the value, from a product's values and totals
    parts: tuple = ()


def rounded(number, places=0):
    scale = Fraction(10) ** places
    return (-1 if number < 0 else 1) * math.floor(abs(number) * scale + Fraction(1, 2)) / scale


def constant(numeral):
    return Formula(f"({numeral})", "." in numeral, lambda _: Fraction(numeral))


def named(name, is_exact):
    return Formula(name, is_exact, lambda product: Fraction(product[name]))


def combined(text, is_exact, calculate, *parts):
    def at(product):
        return Fraction(calculate(*(part.at(product) for part in parts)))

    return Formula(text, is_exact, at, parts)


def holds(condition, product):
    """A condition fails at an empty cell that it reaches, and at any division by zero at all."""
    try:
        pending = [condition]
        while pending:
            part = pending.pop()
            pending += part.parts
            if " / " in part.text or " % " in part.text:
                part.at({**product, "is_lenient": True})
        return bool(condition.at(product))
    except (ZeroDivisionError, EmptyCell):
        return False


class RandomSource:
    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        low, step = rng.choice([("0.4", "0.05"), ("-1", "0.5"), ("0", "0.1"), ("1.25", "0.25")])
        first, stride = rng.choice([(0, 1), (-2, 2), (10, 5)])
        rates = [rng.choice(NUMERALS) for _ in "abc"]
        places = len(step) - 2
        widths = [f"{float(Fraction(low) + n * Fraction(step)):.{places}f}" for n in range(4)]
        counts = [str(first + n * stride) for n in range(3)]
        self.domains = {"w": widths, "n": counts, "kind": "abc", "on": ("false", "true")}
        self.lines = [
            f'variable [{low}..{widths[-1]}1 step {step}] w unit "m";',
            f"[{first}..{counts[-1]} step {stride}] n;",
            f"{{ a (rate: {rates[0]}), b (rate: {rates[1]}), c (rate: {rates[2]}) }} kind;",
            "bool on;",
        ]
        rate = dict(zip("abc", map(Fraction, rates), strict=True))
        self.leaves = [
            named("w", True),
            named("n", False),
            Formula("kind.rate", "." in "".join(rates), lambda p: rate[p["kind"]]),
            Formula("on", False, lambda p: Fraction(p["on"] == "true")),
            Formula("(kind == b)", False, lambda p: Fraction(p["kind"] == "b")),
        ]
        self._make_grid()
        self.shown, self.costs = {}, {}
        self._define("part")
        self._add_cost("net")
        self._define("share")
        self._add_cost("gross")
        self.rules = [self._condition(2) for _ in range(rng.randint(0, 1))]
        self.lines += (f"rule {rule.text};" for rule in self.rules)
        self.text = "\n".join(self.lines)

    def _make_grid(self):
        columns, rows = ["0", "0.45", "2", "30"], ["1", "2.5", "25"]
        cells = [[self.rng.choice(["", *NUMERALS]) for _ in columns] for _ in rows]
        cells[0][0] = "5"
        table = [["", *columns], *([row, *own] for row, own in zip(rows, cells, strict=True))]
        self.files = {"g.csv": "\n".join(map(",".join, table))}
        self._grid = [
            (Fraction(x), Fraction(y), cell)
            for y, own in zip(rows, cells, strict=True)
            for x, cell in zip(columns, own, strict=True)
        ]

    def _cell(self, x, y):
        def at(product):
            wide, high = x.at(product), y.at(product)
            cell = next((c for right, top, c in self._grid if wide <= right and high <= top), "")
            if not cell and "is_lenient" not in product:
                raise EmptyCell
            return Fraction(cell or 0)

        return Formula(f'grid("g.csv", {x.text}, {y.text})', True, at, (x, y))

    def _define(self, name):
        formula = self._number(2)
        self.shown[name] = formula, self.rng.randint(0, 3)
        self.lines.append(f"define {name} decimals {self.shown[name][1]} = {formula.text};")
        self.leaves.append(Formula(name, formula.is_exact, formula.at, (formula,)))

    def _add_cost(self, name):
        rng, places = self.rng, self.rng.randint(0, 3)
        base, fixed, when = rng.choice(NUMERALS), rng.choice(NUMERALS), self._condition(1)
        self.lines.append(f"cost {name} decimals {places}; base {base}; {fixed} when {when.text};")
        amounts = []
        for label in rng.sample(["", '"A": ', '"B": '], rng.randint(1, 2)):
            formula = self._number(rng.randint(0, 3))
            condition = self._condition(1) if rng.random() < 0.5 else None
            self.lines.append(
                f"{label}amount {formula.text}{f' when {condition.text}' if condition else ''};"
            )
            amounts.append((formula, condition))

        def total(product):
            applying = (f for f, c in amounts if c is None or holds(c, product))
            worked_out = sum(rounded(formula.at(product), places) for formula in applying)
            return Fraction(base) + Fraction(fixed) * holds(when, product) + worked_out

        self.costs[name] = total
        self.leaves.append(named(f"total({name})", True))

    def _condition(self, depth):
        sign = self.rng.choice([*COMPARISONS, "&&", "||"] if depth else list(COMPARISONS))
        if sign in COMPARISONS:
            a, b = self._number(depth), self._number(0)
            return combined(f"({a.text} {sign} {b.text})", False, COMPARISONS[sign], a, b)
        a, b = self._condition(depth - 1), self._condition(depth - 1)
        settling = sign == "||"

        def at(product):
            return Fraction(settling if bool(a.at(product)) == settling else bool(b.at(product)))

        return Formula(f"({a.text} {sign} {b.text})", False, at, (a, b))

    def _number(self, depth):
        rng = self.rng
        if not depth:
            return rng.choice(self.leaves) if rng.random() < 0.7 else constant(rng.choice(NUMERALS))
        a, b = self._number(depth - 1), self._number(rng.randrange(depth))
        is_exact = a.is_exact or b.is_exact
        match rng.choice([*"+-*/%", "min", "max", "abs", "ceil", "floor", "round", "if", "grid"]):
            case "grid":
                return self._cell(a, b)
            case "if":
                c = self._condition(depth - 1)
                text = f"(if {c.text} then {a.text} else {b.text})"
                return Formula(text, is_exact, lambda p: (a if c.at(p) else b).at(p), (c, a, b))
            case "abs":
                return combined(f"abs({a.text})", a.is_exact, abs, a)
            case "min" | "max" as name:
                pick = min if name == "min" else max
                return combined(f"{name}({a.text}, {b.text})", is_exact, pick, a, b)
            case "ceil" | "floor" | "round" as name:
                whole = {"ceil": math.ceil, "floor": math.floor, "round": rounded}[name]
                places = rng.choice([0, 0, 1, 2, -1])
                scale = Fraction(10) ** places
                text = f"{name}({a.text}, {places})" if places else f"{name}({a.text})"
                return combined(text, a.is_exact, lambda x: whole(x * scale) / scale, a)
            case "%" if not is_exact:
                return combined(
                    f"({a.text} % {b.text})", False, lambda x, y: x - y * int(x / y), a, b
                )
            case "/" | "%":
                divide = operator.truediv if is_exact else lambda x, y: int(x / y)
                return combined(f"({a.text} / {b.text})", is_exact, divide, a, b)
            case sign:
                calculate = {"+": operator.add, "-": operator.sub, "*": operator.mul}[sign]
                return combined(f"({a.text} {sign} {b.text})", is_exact, calculate, a, b)

    def products(self):
        """Each product's values, with its totals and what it shows: None where there is nothing."""
        found = {}
        for values in itertools.product(*self.domains.values()):
            product = dict(zip(self.domains, values, strict=True))
            try:
                for name, total in self.costs.items():
                    product[f"total({name})"] = total(product)
            except (ZeroDivisionError, EmptyCell):
                continue
            if all(holds(rule, product) for rule in self.rules):
                totals = tuple(product[f"total({name})"] for name in self.costs)
                found[values] = totals, tuple(self._shown(name, product) for name in self.shown)
        return found

    def _shown(self, name, product):
        formula, places = self.shown[name]
        try:
            return rounded(formula.at(product), places)
        except (ZeroDivisionError, EmptyCell):
            return None
