"""XCSP3 (Boussemart, Lecoutre, Audemard and Piette): extension, intension, allDifferent, sum."""

import functools
import re
from collections.abc import Sequence
from decimal import Decimal

from pickwise.errors import InputError
from pickwise.formats.draft.draft import Draft
from pickwise.formats.draft.expressions import calculated, joined
from pickwise.formats.files.amounts import integer
from pickwise.formats.files.source import located
from pickwise.formats.files.text import quoted
from pickwise.formats.files.xml_tree import Element
from pickwise.formats.xcsp.functional import SIGNS, apply, parse_functional
from pickwise.formats.xcsp.tuples import parse_tuples, spans, table_of
from pickwise.formats.xcsp.version3.arrays import Arrays
from pickwise.model import Condition, Expr, Op
from pickwise.model import expressions as ex

_PARAMETER = re.compile(r"%([0-9]{1,9}|\.\.\.)")
_CONDITION = re.compile(r"\(\s*(\w+)\s*,(.*)\)", re.DOTALL)
_UNSUPPORTED_ATTRIBUTES = {
    *("reifiedBy", "hreifiedFrom", "hreifiedTo"),
    *("type", "violationCost", "defaultCost"),  # of soft constraints
    "as",
}
_PARTS = {
    "extension": ("list", "supports", "conflicts"),
    "intension": ("function",),
    "allDifferent": ("list", "except", "matrix"),
    "sum": ("list", "coeffs", "condition"),
}


def read_xcsp3(root: Element, draft: Draft) -> None:
    root.allow_only("variables", "constraints", "objectives", "annotations")
    reader = _Reader(Arrays(root.child("variables"), draft), draft)
    pending = root.find_all("constraints")[::-1]
    while pending:
        element = pending.pop()
        if element.tag in ("constraints", "block"):
            pending += reversed(element.children)
        elif element.tag == "group" and element.children:
            template, *calls = element.children
            for call in calls:
                reader.add(template, call)
        else:
            reader.add(element)
    for objectives in root.find_all("objectives"):
        for number, objective in enumerate(objectives.children, 1):
            with located(objective.location):
                reader.add_objective(objective, f"objective{number if number > 1 else ''}")


class _Reader:
    def __init__(self, arrays: Arrays, draft: Draft) -> None:
        self._arrays = arrays
        self._draft = draft
        self._formulas = draft.formulas
        symbolic = (v for v in draft.variables if v.kind == "enumeration")
        symbols = dict.fromkeys(value for variable in symbolic for value in variable.values)
        self._symbols = {symbol: number for number, symbol in enumerate(symbols)}
        self._tuples = functools.lru_cache(maxsize=1)(parse_tuples)  # a group repeats its table

    def add(self, element: Element, call: Element | None = None) -> None:
        if element.tag not in _PARTS:
            supported = ", ".join(_PARTS)
            element.refuse(f"the constraint <{element.tag}> is not supported; {supported} are")
        for part in (element, *element.children):
            for attribute in sorted(_UNSUPPORTED_ATTRIBUTES & part.attributes.keys()):
                part.refuse(f"<{part.tag}> with {attribute!r} is not supported")
        element.allow_only(*_PARTS[element.tag])
        location = (call or element).location
        with located(location):
            parts = self._parts(element, call)
            condition = self._condition(element.tag, parts)
        shown = (text for tag, text in parts if tag not in ("supports", "conflicts"))
        source = f"{element.tag}: {' '.join(shown)}"
        name, note = (element.attributes.get(key, "") for key in ("id", "note"))
        self._draft.add_rule(condition, source, location, name, note)

    def _parts(self, element: Element, call: Element | None) -> list[tuple[str, str]]:
        """The tag and text of each part, with a group's arguments filled in."""
        sole_tag = "function" if element.tag == "intension" else "list"
        parts = [(child.tag, child.text) for child in element.children] or [
            (sole_tag, element.text)
        ]
        if call is None:
            return parts
        arguments = self._arrays.words(call.text)
        places = [int(p) for _, text in parts for p in _PARAMETER.findall(text) if p != "..."]
        if max(places, default=-1) >= len(arguments):
            raise InputError(f"%{max(places)} is used, but there are {len(arguments)} arguments")
        rest = " ".join(arguments[max(places, default=-1) + 1 :])

        def fill(match: re.Match[str]) -> str:
            argument = rest if match[1] == "..." else arguments[int(match[1])]
            self._formulas.expand(len(argument) // 8)
            return argument

        self._formulas.expand(sum(len(text) // 8 for _, text in parts if "%" in text))
        return [(tag, _PARAMETER.sub(fill, text)) for tag, text in parts]

    def _condition(self, tag: str, parts: Sequence[tuple[str, str]]) -> Condition:
        texts = dict(parts)
        if len(texts) < len(parts):
            raise InputError(f"<{tag}> with several lists is not supported")
        match tag, texts:
            case "intension", {"function": function}:
                return parse_functional(function, self._leaves, self._formulas)
            case "extension", {"list": names, "supports": rows} if "conflicts" not in texts:
                return self._extension(names, rows, allowed=True)
            case "extension", {"list": names, "conflicts": rows} if "supports" not in texts:
                return self._extension(names, rows, allowed=False)
            case "allDifferent", {"matrix": matrix}:
                table = self._arrays.matrix(matrix)
                lines = (" ".join(line) for line in (*table, *zip(*table, strict=False)))
                return joined(Op.AND, (self._different(line, texts) for line in lines))
            case "allDifferent", {"list": names}:
                return self._different(names, texts)
            case "sum", {"list": _, "condition": condition}:
                terms = (calculated(Op.MUL, *pair) for pair in self._weighted(texts))
                return self._meets(joined(Op.ADD, terms), condition)
        raise InputError(f"<{tag}> needs other parts; it takes {', '.join(_PARTS[tag])}")

    def _leaves(self, word: str) -> list[Expr]:
        return [self._leaf(each) for each in self._arrays.words(word)]

    def _leaf(self, word: str) -> Expr:
        if word.lstrip("+-").isdigit():
            return ex.number(integer(word))
        if word in self._symbols and word not in self._draft.indices:
            return ex.number(self._symbols[word])
        index = self._draft.index_of(word)
        variable = self._draft.variables[index]
        if variable.kind == "integer":
            return self._formulas.value(index)
        self._formulas.expand(len(variable.values))
        terms = (
            calculated(Op.MUL, ex.number(self._symbols[symbol]), self._formulas.atom(index, (at,)))
            for at, symbol in enumerate(variable.values)
        )
        return joined(Op.ADD, terms)

    def _operands(self, text: str) -> list[Expr]:
        words = self._arrays.words(re.sub(r"(?<=[(,])\s+|(?<!\s)\s++(?=[),])", "", text))
        return [parse_functional(word, self._leaves, self._formulas) for word in words]

    def _extension(self, names: str, rows: str, allowed: bool) -> Condition:
        scope = [self._draft.index_of(name) for name in self._arrays.words(names)]
        if not scope:
            raise InputError("<extension> needs at least one variable in its <list>")
        if len(scope) > 1 or "(" in rows:
            tuples = self._tuples(rows.replace(",", " ").replace("(", " "), ")", len(scope))
        elif self._draft.variables[scope[0]].kind == "enumeration":
            tuples = parse_tuples(" ".join(rows.split()), " ", 1)
        else:
            return self._within(scope[0], spans(rows), allowed)
        return table_of(self._draft, scope, tuples, allowed)

    def _within(self, variable: int, ranges: Sequence[tuple[int, int]], allowed: bool) -> Expr:
        numbers = self._draft.variables[variable].numbers
        self._formulas.expand(len(ranges) * len(numbers) // 100)
        inside = (any(low <= n <= high for low, high in ranges) for n in numbers)
        return self._formulas.atom(variable, (at for at, x in enumerate(inside) if x == allowed))

    def _different(self, names: str, texts: dict[str, str]) -> Expr:
        operands, exempt = self._operands(names), self._operands(texts.get("except", ""))
        if not exempt:
            return self._formulas.different_numbers(operands)
        cases = (
            apply("or", [apply("ne", pair, self._formulas), is_exempt], self._formulas)
            for pair in self._formulas.pairs(operands)
            for is_exempt in [apply("in", [pair[0], *exempt], self._formulas)]
        )
        return joined(Op.AND, cases)

    def _weighted(self, texts: dict[str, str]) -> list[tuple[Expr, Expr]]:
        operands = self._operands(texts["list"])
        weights = self._operands(texts.get("coeffs", f"1x{len(operands)}"))
        if len(weights) != len(operands):
            raise InputError(f"{len(weights)} coefficients do not fit a list of {len(operands)}")
        return list(zip(weights, operands, strict=True))

    def _meets(self, subject: Expr, condition: str) -> Expr:
        match = _CONDITION.fullmatch(condition)
        if not match or match[1] not in (*SIGNS, "in", "notin"):
            raise InputError(f"expected a condition such as (le,10), found {quoted(condition)}")
        relation, operand = match[1], match[2].strip().removeprefix("set(")
        if relation in SIGNS:
            return apply(relation, [subject, *self._operands(operand)], self._formulas)
        compare = self._formulas.comparison
        cases = (
            joined(Op.AND, (compare(">=", subject, low), compare("<=", subject, high)))
            for low, high in (map(ex.number, s) for s in spans(re.sub("[{},)]", " ", operand)))
        )
        is_inside = joined(Op.OR, cases)
        return is_inside if relation == "in" else self._formulas.negation(is_inside)

    def add_objective(self, element: Element, name: str) -> None:
        """A variable or a weighted sum of variables becomes a cost."""
        element.allow_only("list", "coeffs")
        is_sum = element.attributes.get("type", "expression") in ("expression", "sum")
        cost = self._draft.cost(name, element.location)
        for weight, term in self._weighted({"list": "", **dict(self._parts(element, None))}):
            if not is_sum or weight.op is not Op.NUMBER or term.op is not Op.VALUE:
                element.refuse("an objective must be a variable or a weighted sum of variables")
            for position, number in enumerate(self._draft.variables[term.number].numbers):
                cost.add(term.number, position, Decimal(weight.number * number))
