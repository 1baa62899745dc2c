"""What the blocks of a part must work out: rules to check, amounts to add, numbers to keep."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum

import numpy as np

from pickwise.compiler.routes.numeric.terms import Term, TermMaker, addends
from pickwise.model import Condition, ConditionalCost, Expr, FormulaCost, Model, Op, Rule, Table
from pickwise.model import expressions as ex
from pickwise.model.calculating.arrays import Array
from pickwise.model.total import as_expression


class Kind(Enum):
    RULE = "must be true"
    AMOUNT = "is added to the cost `index`"
    EXPORT = "is kept to the end, as export number `index`"


@dataclass(slots=True, eq=False)
class Goal:
    """A plan restates the `term` of its own copy as it merges blocks."""

    kind: Kind
    term: Term
    index: int
    origin: str  # names the rule or amount in a refusal

    def split(self) -> Iterator["Goal"]:
        """Copies that together say the same, each as small as it can be."""
        if self.kind is Kind.RULE and self.term.op is Op.AND:
            parts = self.term.args
        else:
            parts = addends(self.term) if self.kind is Kind.AMOUNT else (self.term,)
        return (Goal(self.kind, part, self.index, self.origin) for part in parts)


def origin_of(source: Rule | FormulaCost | ConditionalCost) -> str:
    """How a refusal names a rule or an amount."""
    if isinstance(source, ConditionalCost):
        return f"the amount {source.label!r}" if source.label else "a conditional amount"
    place = f" ({source.location.file}:{source.location.line})" if source.location else ""
    kind = "rule" if isinstance(source, Rule) else "amount"
    return f"the {kind} `{source.text}`{place}" if source.text else f"a {kind} without a name"


class Goals:
    """Gathers goals over a model's variables, and the columns of each variable that they use."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.terms = TermMaker()
        self.all: list[Goal] = []
        self.columns: list[dict[Term, Array]] = [{} for _ in model.variables]
        self.export_count = 0
        self._known: dict[Expr, Term] = {}

    @classmethod
    def of(cls, model: Model) -> "Goals":
        """All of a model's rules and amounts, but for those per value."""
        goals = cls(model)
        goals.add_formulas()
        for rule in model.rules:
            goals.add_rule(rule.condition, origin_of(rule))
        for index, cost in enumerate(model.costs):
            for term in cost.conditional:
                goals.add_conditional(index, term)
        return goals

    def add_rule(self, condition: Condition, origin: str) -> None:
        expression = as_expression(condition) if isinstance(condition, Table) else condition
        self._add(Kind.RULE, self.terms.truth(self._term(ex.guarded(expression))), 0, origin)

    def add_formulas(self) -> None:
        for index, cost in enumerate(self.model.costs):
            for term in cost.formulas:
                self._add(Kind.AMOUNT, self._term(term.amount), index, origin_of(term))

    def add_conditional(self, cost: int, term: ConditionalCost) -> None:
        amount = self.terms.scaled(self._term(as_expression(term.condition)), term.amount)
        self._add(Kind.AMOUNT, amount, cost, origin_of(term))

    def add_export(self, expression: Expr, origin: str) -> int:
        self._add(Kind.EXPORT, self._term(expression), self.export_count, origin)
        self.export_count += 1
        return self.export_count - 1

    def _add(self, kind: Kind, term: Term, index: int, origin: str) -> None:
        self.all += Goal(kind, term, index, origin).split()

    def _term(self, root: Expr) -> Term:
        known = self._known
        for part in ex.walk(root):
            if part in known:
                continue
            if part.op is Op.NUMBER:
                known[part] = self.terms.constant(part.number)
            elif part.op in (Op.VALUE, Op.IS):
                known[part] = self._leaf(part)
            else:
                known[part] = self.terms.apply(part.op, [known[x] for x in part.args], part.table)
        return known[root]

    def _leaf(self, leaf: Expr) -> Term:
        variable, columns = self.model.variables[leaf.number], self.columns[leaf.number]
        size = len(variable.values)
        if leaf.op is Op.VALUE:
            low, high = variable.extremes
        else:
            low, high = int(len(leaf.positions) == size), int(bool(leaf.positions))
        meaning = leaf.op, leaf.number, leaf.positions
        column = self.terms.column(meaning, low, high, 1 << leaf.number)
        if column.scope and column not in columns:
            if leaf.op is Op.VALUE:
                kind = np.int64 if max(-low, high) < ex.LARGEST else object
                columns[column] = np.array(variable.numbers, kind)
            else:
                columns[column] = np.zeros(size, np.bool_)
                columns[column][list(leaf.positions)] = True
        return column
