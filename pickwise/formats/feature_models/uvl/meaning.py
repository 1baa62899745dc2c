"""Turns a UVL constraint into an expression.

An attribute counts as 0 where its feature is not selected, and division is exact.
"""

import functools
import operator
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from pickwise.errors import InputError, PickwiseError, suggest
from pickwise.formats.draft.draft import Draft
from pickwise.formats.draft.expressions import COMPARISONS, calculated, joined
from pickwise.formats.draft.ratio import Ratio
from pickwise.formats.draft.trees import descendants, fold_tree
from pickwise.formats.feature_models.features import Feature
from pickwise.formats.feature_models.uvl.composition import Composition, Instance, Module
from pickwise.formats.feature_models.uvl.constraints import Node
from pickwise.formats.files.amounts import decimal
from pickwise.formats.files.text import quoted
from pickwise.model import BOOLEAN, Expr, Op
from pickwise.model import expressions as ex

_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_CONNECTIVES = ("&", "|", "!", "=>", "<=>", "requires", "excludes")
_ONE = ex.number(1)
_MOST_DOTS = 100  # more than imports can nest; it keeps a very long reference from being quadratic


@dataclass(frozen=True)
class _Strings:
    """Each text that a string can be, with the condition under which it is."""

    cases: Sequence[tuple[str, Expr]]


# A reference stays a node until its use shows whether it means a selection or a value.
_Term = Node | Expr | Ratio | _Strings


def split_reference(name: str, composition: Composition) -> tuple[str, str] | None:
    """The declared feature that a full name starts with, and the attribute after it."""
    words = name.split(".")
    for cut in range(min(len(words), _MOST_DOTS), 0, -1):
        if (feature := ".".join(words[:cut])) in composition.instances:
            return feature, ".".join(words[cut:])
    return None


def value_references(formula: Node) -> Iterable[Node]:
    """The references that stand for a value rather than for being selected."""
    users = (node for node in descendants(formula) if node.symbol not in _CONNECTIVES)
    return (child for user in users for child in user.children if child.symbol == "reference")


class Meaning:
    """Turns the constraints of one file into expressions.

    With a `copy` of a repeated feature, references mean only what is inside that copy.
    """

    def __init__(
        self, composition: Composition, module: Module, copy: Feature | None, draft: Draft
    ) -> None:
        self._composition = composition
        self._module = module
        self._copy = copy
        self._draft = draft
        self._formulas = draft.formulas
        self._valued: dict[Instance, None] = {}

    def of(self, formula: Node) -> Expr:
        """The formula's expression. What speaks of a value applies only where it is selected."""
        conditions = []
        for conjunct in formula.conjuncts():
            self._valued.clear()
            condition = self._condition(fold_tree(conjunct, self._combine))
            for instance in self._valued:
                condition = self._formulas.implication(self._selected(instance), condition)
            conditions.append(condition)
        return joined(Op.AND, conditions)

    def _combine(self, node: Node, operands: list[_Term]) -> _Term:
        try:
            return self._logic(node, operands) or self._calculation(node, operands)
        except PickwiseError as error:
            error.location = error.location or self._module.document.text.location(node.offset)
            raise

    def _logic(self, node: Node, operands: Sequence[_Term]) -> _Term | None:
        match node.symbol:
            case "reference":
                return node
            case "&" | "|":
                op = Op.AND if node.symbol == "&" else Op.OR
                return joined(op, map(self._condition, operands))
            case "!":
                return self._formulas.negation(*map(self._condition, operands))
            case "=>" | "requires":
                return self._formulas.implication(*map(self._condition, operands))
            case "excludes":
                return joined(Op.OR, map(self._formulas.negation, map(self._condition, operands)))
            case "<=>":
                return ex.equivalent(*map(self._condition, operands))
            case sign if sign in COMPARISONS:
                return self._compare(sign, *map(self._value, operands))
        return None

    def _calculation(self, node: Node, operands: Sequence[_Term]) -> _Term:
        match node.symbol, operands:
            case "number", _:
                return Ratio.constant(decimal(node.word))
            case "string", _:
                return _Strings([(node.word, _ONE)])
            case "negative", [operand]:
                return -self._number(operand)
            case "floor", [operand]:
                return self._number(operand).floor()
            case "ceil", [operand]:
                return -(-self._number(operand)).floor()
            case "len", [operand] if isinstance(strings := self._value(operand), _Strings):
                return Ratio.weighted_sum((len(text), when) for text, when in strings.cases)
            case "sum" | "avg", _:
                return self._aggregate(node.symbol, operands)
            case sign, [left, right] if sign in _ARITHMETIC:
                result: Ratio = _ARITHMETIC[sign](self._number(left), self._number(right))
                return result
        kind = "string" if node.symbol == "len" else "number"
        raise InputError(f"{node.symbol}() takes one {kind}")

    def _compare(self, sign: str, left: Ratio | _Strings, right: Ratio | _Strings) -> Expr:
        if isinstance(left, Ratio) and isinstance(right, Ratio):
            return left.compare(sign, right, self._formulas)
        if isinstance(left, Ratio) or isinstance(right, Ratio) or sign not in ("==", "!="):
            raise InputError("a string can only be compared with a string, by == or !=")
        self._formulas.expand(len(left.cases) * len(right.cases))
        pairs = ((a, b) for text, a in left.cases for other, b in right.cases if text == other)
        same = joined(Op.OR, (joined(Op.AND, (x for x in xs if x is not _ONE)) for xs in pairs))
        return same if sign == "==" else self._formulas.negation(same)

    def _selected(self, instance: Instance) -> Expr:
        return self._formulas.literal(self._draft.indices[instance.feature.name])

    def _error(self, message: str, node: Node) -> InputError:
        return self._module.document.text.error(message, node.offset)

    def _is_feature(self, reference: Node) -> bool:
        return bool(split_reference(self._module.prefix + reference.word, self._composition))

    def _resolve(self, reference: Node) -> tuple[list[Instance], str]:
        name = self._module.prefix + reference.word
        found = split_reference(name, self._composition)
        if found is None:
            hint = suggest(name, self._composition.instances)
            raise self._error(f"there is no feature {quoted(reference.word)}{hint}", reference)
        instances, attribute = self._composition.instances[found[0]], found[1]
        self._formulas.expand(len(instances) - 1 if instances else 0)
        if attribute and instances and attribute not in instances[0].declaration.attributes:
            hint = suggest(attribute, instances[0].declaration.attributes)
            message = f"{quoted(found[0])} has no attribute {quoted(attribute)}{hint}"
            raise self._error(message, reference)
        return [
            each for each in instances if not self._copy or self._copy in each.copies
        ], attribute

    def _condition(self, term: _Term) -> Expr:
        if isinstance(term, Expr):
            return term
        if not isinstance(term, Node):
            raise InputError("expected a condition, but this is a number or a string")
        if term.word in BOOLEAN and not self._is_feature(term):
            return ex.number(BOOLEAN.index(term.word))
        instances, attribute = self._resolve(term)
        flags = [
            each.declaration.attributes[attribute] if attribute else True for each in instances
        ]
        if not all(isinstance(flag, bool) for flag in flags):
            raise self._error(f"{quoted(term.word)} is not true or false; compare it", term)
        return joined(
            Op.OR, (self._selected(i) for i, f in zip(instances, flags, strict=True) if f)
        )

    def _number(self, term: _Term) -> Ratio:
        if isinstance(value := self._value(term), _Strings):
            raise InputError("expected a number, but this is a string")
        return value

    def _value(self, term: _Term) -> Ratio | _Strings:
        if not isinstance(term, Node):
            return Ratio(term) if isinstance(term, Expr) else term
        instances, attribute = self._resolve(term)
        if not attribute and instances and instances[0].declaration.type != "Boolean":
            if instances[1:]:
                raise self._error(f"{quoted(term.word)} has a value in each of its copies", term)
            return self._own_value(instances[0])
        value = instances[0].declaration.attributes[attribute] if attribute and instances else 1
        if value is None:
            raise self._error(f"{quoted(term.word)} is a list, which has no single value", term)
        if isinstance(value, str):
            return _Strings([(value, self._selected(instance)) for instance in instances])
        return Ratio.weighted_sum((value, self._selected(instance)) for instance in instances)

    def _own_value(self, instance: Instance) -> Ratio | _Strings:
        self._valued[instance] = None
        index = self._draft.indices[instance.name]
        if instance.declaration.type == "Integer":
            return Ratio(self._formulas.value(index))
        values = self._draft.variables[index].values
        self._formulas.expand(len(values))
        cases = [(value, self._formulas.atom(index, (at,))) for at, value in enumerate(values)]
        if instance.declaration.type == "String":
            return _Strings(cases)
        return Ratio.weighted_sum((Decimal(value), when) for value, when in cases)

    def _aggregate(self, function: str, operands: Sequence[_Term]) -> Ratio:
        """Over an attribute, in this file's tree or below a feature named before or after it."""
        names = [term for term in operands if isinstance(term, Node)]
        costs = [name for name in names if name.word in self._draft.costs]
        if len(names) != len(operands) or len(names) > 2 or not costs:
            return self._aggregate_values(function, operands)
        cost = min(costs, key=self._is_feature)
        tops = [i.feature for name in names if name is not cost for i in self._resolve(name)[0]]
        below = [f for top in (tops if names[1:] else self._roots()) for f in descendants(top)]
        self._formulas.expand(len(below))
        terms = [
            (feature.amounts[cost.word], self._formulas.literal(self._draft.indices[feature.name]))
            for feature in below
            if cost.word in feature.amounts
        ]
        if below and not terms and not names[1:]:
            raise self._error(f"no feature of this file has a number {quoted(cost.word)}", cost)
        if function == "sum":
            return Ratio.weighted_sum(terms)
        count = joined(Op.ADD, (selected for _, selected in terms))
        return Ratio.weighted_sum(terms) * Ratio(_ONE, calculated(Op.IF, count, count, _ONE))

    def _roots(self) -> list[Feature]:
        """An imported file knows nothing of the model that imports it."""
        if not self._module.prefix:
            return [self._composition.root]
        roots = self._composition.imported_roots(self._module)
        return [root.feature for root in roots if not self._copy or self._copy in root.copies]

    def _aggregate_values(self, function: str, operands: Sequence[_Term]) -> Ratio:
        for term in operands:
            if isinstance(term, Node) and not self._is_feature(term):
                hint = suggest(term.word, self._draft.costs)
                raise self._error(f"there is no numeric attribute {quoted(term.word)}{hint}", term)
        total = functools.reduce(operator.add, map(self._number, operands))
        result: Ratio = total if function == "sum" else total / Ratio.constant(len(operands))
        return result
