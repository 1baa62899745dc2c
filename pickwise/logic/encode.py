"""A model as clauses that have exactly one solution for each product."""

from collections.abc import Iterable, Sequence

from pickwise.logic.circuit import FALSE, TRUE, Circuit
from pickwise.logic.clauses import Clause, ClauseBlock, ClauseWriter, tidied
from pickwise.logic.conditions import Translator
from pickwise.logic.sums import Selectors, sum_of, when, within
from pickwise.model import Condition, Cost, Expr, Model, Op, Variable

__all__ = ["FALSE", "TRUE", "Clause", "ClauseBlock", "ClauseEncoding", "encode"]


class ClauseEncoding:
    """A model's clauses, rule by rule, with the literal that stands for each value.

    Literals are signed SAT variables from 1, as in DIMACS. The first `input_count` stand for
    values, in the model's order: one for a variable with two values (true for the second), none
    for a single value, else one for each value.
    `definitions` make every later variable a function of these, and forbid nothing.

    No clause holds `TRUE` or `FALSE`, but a value or a condition may have them as its literal.
    A rule that can never hold may be an empty clause.
    """

    def __init__(self, variables: Sequence[Variable]) -> None:
        self.values: list[Selectors] = []  # for each variable, the literal of each value
        self.domains = ClauseBlock()  # says that each variable has exactly one value
        self.rules: dict[int, ClauseBlock] = {}  # by the rule's index in the model
        self.input_count = 0
        for variable in variables:
            self._declare(len(variable.values))
        self._circuit = Circuit(self.input_count)
        self._translator = Translator(self._circuit, variables, self.values)
        self._writer = ClauseWriter(self._circuit)

    @property
    def variable_count(self) -> int:
        return self._writer.variable_count

    @property
    def definitions(self) -> list[Clause]:
        return self._writer.definitions

    @property
    def value_literals(self) -> list[int]:
        """The literal of each value, numbered as in `Model.offsets`."""
        return [literal for literals in self.values for literal in literals]

    def block_for(self, condition: Condition) -> ClauseBlock:
        """What demands the condition. This method and those below may add definitions."""
        if isinstance(condition, Expr) and (clause := self._plain_clause(condition)):
            return ClauseBlock(tidied(clause))
        return self._writer.demand(self._translator.node(condition, demanded=True))

    def literal_for(self, condition: Condition) -> int:
        """A literal that holds exactly where the condition does."""
        return self._writer.literal(self._translator.node(condition))

    def literal_for_total(self, cost: Cost, low: int | None, high: int | None) -> int:
        """A literal that holds exactly where the cost's total is in a range."""
        terms = [(self.values[term.variable], term.amounts) for term in cost.per_value]
        terms += [when(self._translator.node(t.condition), t.amount) for t in cost.conditional]
        return self._writer.literal(within(self._circuit, sum_of(cost.base, terms), low, high))

    def literal_for_any(self, literals: Sequence[int]) -> int:
        """A literal that holds exactly where one of these does. None may be a constant."""
        return self._writer.define_or(literals) if len(literals) > 1 else literals[0]

    def expanded(self, block: ClauseBlock) -> list[Clause]:
        """A block's clauses, and clauses for its groups."""
        return block.clauses + [c for group in block.groups for c in self._writer.expand(group)]

    def cnf(self) -> list[Clause]:
        """Everything as plain clauses. Read `variable_count` afterwards."""
        demands = [
            c for block in (self.domains, *self.rules.values()) for c in self.expanded(block)
        ]
        return demands + self.definitions

    def reserve(self, count: int) -> int:
        """Set variables aside for the caller's own clauses, and return the last of them."""
        self._writer.variable_count += count
        return self.variable_count

    def _plain_clause(self, condition: Expr) -> Clause | None:
        """Most rules of large models are clauses already, and need no circuit."""
        clause = []
        for operand in condition.args if condition.op is Op.OR else (condition,):
            sign, atom = (-1, operand.args[0]) if operand.op is Op.NOT else (1, operand)
            if len(atom.positions) != 1:
                return None
            clause.append(sign * self.values[atom.number][min(atom.positions)])
        return clause

    def _declare(self, size: int) -> None:
        first = self.input_count + 1
        if size == 1:
            self.values.append((TRUE,))
        elif size == 2:
            self.values.append((-first, first))
            self.input_count += 1
        else:
            self.values.append(tuple(range(first, first + size)))
            self.domains.clauses.append(list(self.values[-1]))
            self.domains.groups.append(list(self.values[-1]))
            self.input_count += size


def encode(model: Model, rules: Iterable[int] | None = None) -> ClauseEncoding:
    """Encode the rules with the given indices, or all of them."""
    encoding = ClauseEncoding(model.variables)
    for index in range(len(model.rules)) if rules is None else rules:
        encoding.rules[index] = encoding.block_for(model.rules[index].condition)
    return encoding
