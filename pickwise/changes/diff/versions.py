"""Each version's conditions over the joint variables. Those that are alike become one object."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pickwise.changes.diff.matching import Match, OwnVariable, match_variables
from pickwise.model import ANY, Condition, Expr, Model, Op, Rule, Table, Variable
from pickwise.model import expressions as ex
from pickwise.model.components import places
from pickwise.model.rules import conjuncts, scope_of

Mask = NDArray[np.bool_]

_COMMUTATIVE = frozenset({Op.AND, Op.OR, Op.EQ, Op.ADD, Op.MUL, Op.MIN, Op.MAX})


class CanonicalConditions:
    """Keeps one condition of each shape, whatever the order of its operands, rows and columns."""

    def __init__(self) -> None:
        self._expressions: dict[Hashable, Expr] = {}
        self._tables: dict[Hashable, Table] = {}

    def part(self, part: Expr) -> Expr:
        """For an expression whose operands have been through here."""
        operands = sorted(part.args, key=id) if part.op in _COMMUTATIVE else part.args
        shape = part.op, part.number, part.positions, part.table, *operands
        return self._expressions.setdefault(shape, part)

    def expression(self, root: Expr) -> Expr:
        return ex.fold(root, lambda part, operands: self.part(part.over(operands)))

    def table(self, table: Table) -> Table:
        rows = table.rows[:, np.argsort(table.scope)]
        rows = rows[np.lexsort(rows.T)] if rows.size else rows
        shape = tuple(sorted(table.scope)), len(rows), rows.tobytes(), table.allowed
        return self._tables.setdefault(shape, table)


class ComparedModel:
    """One of the two models, over the joint variables.

    Its products meet its `rules`, each a conjunct with the rule that it comes from. They have only
    the values of its `domains`, which are stated where they leave some out.
    """

    def __init__(
        self,
        model: Model,
        joint: Model,
        own_variables: Sequence[OwnVariable | None],
        shapes: CanonicalConditions,
    ) -> None:
        self.model = model
        self.joint = joint
        self.own_variables = own_variables
        self._shapes = shapes
        self._homes = {s.index: (at, s) for at, s in enumerate(own_variables) if s}
        self._numbers: dict[int, Expr] = {}
        self.rules: dict[Condition, Rule] = {}
        for rule in model.rules:
            for conjunct in conjuncts(rule.condition):
                self.rules.setdefault(self.condition(conjunct), rule)
        self.domains = {
            at: frozenset(own_variable.positions)
            for at, own_variable in enumerate(own_variables)
            if own_variable and len(own_variable.positions) < len(joint.variables[at].values)
        }

    @cached_property
    def conditions(self) -> dict[Condition, None]:
        """All that its products meet, as an ordered set."""
        domains = (self._shapes.part(ex.is_in(*domain)) for domain in self.domains.items())
        return dict.fromkeys((*domains, *self.rules))

    @cached_property
    def allowed(self) -> Mask:
        """Its `domains`, as a mask over the joint values."""
        offsets = self.joint.offsets
        mask = np.ones(offsets[-1], np.bool_)
        for variable, positions in self.domains.items():
            mask[offsets[variable] : offsets[variable + 1]] = False
            mask[offsets[variable] + np.array(list(positions))] = True
        return mask

    def home(self, index: int) -> tuple[int, OwnVariable]:
        """The joint variable that stands for one of its own."""
        return self._homes[index]

    def own_product(self, product: Sequence[int]) -> list[int]:
        homes = map(self.home, range(len(self.model.variables)))
        return [own_variable.positions.index(product[at]) for at, own_variable in homes]

    def condition(self, condition: Condition) -> Condition:
        if isinstance(condition, Expr):
            return self.expression(condition)
        homes, rows = list(map(self.home, condition.scope)), condition.rows.copy()
        for column, (_, own_variable) in zip(rows.T, homes, strict=True):
            column[:] = np.append(own_variable.positions, ANY)[column]
        return self._shapes.table(Table(tuple(at for at, _ in homes), rows, condition.allowed))

    def expression(self, root: Expr, total: Callable[[int], Expr] | None = None) -> Expr:
        """`total` gives what stands for the total of one of its costs."""

        def moved(part: Expr, operands: list[Expr]) -> Expr:
            if part.op is Op.VALUE:
                return self._number(part.number)
            if part.op is Op.TOTAL and total:
                return total(part.number)
            if part.op is Op.IS:
                at, own_variable = self.home(part.number)
                part = ex.is_in(at, map(own_variable.positions.__getitem__, part.positions))
            return self._shapes.part(part.over(operands))

        return ex.fold(root, moved)

    def _number(self, index: int) -> Expr:
        """What its own variable stands for in arithmetic, which the joint one may not."""
        if index not in self._numbers:
            at, own_variable = self.home(index)
            joint, number = self.joint.variables[at].numbers, ex.value_of(at)
            pairs = [
                (joint[p], n)
                for p, n in zip(own_variable.positions, own_variable.variable.numbers, strict=True)
            ]
            shift, *others = {own - given for given, own in pairs}
            if others:
                number = ex.lookup(number, pairs)
            elif shift:
                number = Expr(Op.ADD, (number, ex.number(shift)))
            self._numbers[index] = self._shapes.expression(number)
        return self._numbers[index]

    def settle_missing(self, other: "ComparedModel") -> None:
        """Let each variable that it lacks rest at one value, or at `(none)` where it must."""
        missing = {at: v for at, v in enumerate(self.joint.variables) if not self.own_variables[at]}
        sizes = {f"count({c.path})": str(len(c.instances)) for c in places(self.model.components)}
        rests = {}
        for at, variable in missing.items():
            size = sizes.get(variable.name)  # of a component whose count was fixed
            rests[at] = variable.positions.get(size, 0) if size else variable.default or 0
            self.domains[at] = frozenset(
                [len(variable.answers) if variable.optional else rests[at]]
            )
        # The other version's rules say where a variable applies.
        waiting = {at for at, variable in missing.items() if variable.optional}
        links = list(other.presence_links()) if waiting else []
        while ready := [link for link in links if link[0] in waiting and not link[1] & waiting]:
            for at, _, condition in ready:
                if at in waiting:
                    waiting.remove(at)
                    self.rules.setdefault(condition, other.rules[condition])
                    self.domains[at] |= {rests[at]}

    def presence_links(self) -> Iterator[tuple[int, set[int], Condition]]:
        """Conjuncts that settle whether a variable applies, with the variables that do so."""
        for condition in self.rules:
            if not isinstance(condition, Expr) or condition.op is not Op.EQ:
                continue
            if ex.guarded(condition) is not condition:
                continue
            for test, cause in (condition.args, condition.args[::-1]):
                while test.op is Op.NOT:
                    test = test.args[0]
                if cause.op in ex.TRUTH_VALUED and _tests_presence(test, self.joint.variables):
                    yield test.number, set(scope_of(cause)), condition


def _tests_presence(test: Expr, variables: Sequence[Variable]) -> bool:
    if test.op is not Op.IS or not (variable := variables[test.number]).optional:
        return False
    none = len(variable.answers)
    return len(test.positions) == (1 if none in test.positions else none)


class Versions:
    """Both models over one set of variables, which `joint` has without rules or costs."""

    def __init__(self, old: Model, new: Model) -> None:
        self.matches: list[Match] = match_variables(old, new)
        self.joint = Model(tuple(match.variable for match in self.matches))
        self.shapes = CanonicalConditions()
        self.new = ComparedModel(
            new, self.joint, [match.new for match in self.matches], self.shapes
        )
        self.old = ComparedModel(
            old, self.joint, [match.old for match in self.matches], self.shapes
        )
        self.old.settle_missing(self.new)
        self.new.settle_missing(self.old)

    @cached_property
    def common(self) -> dict[Condition, None]:
        """What the products of both meet."""
        return self.new.conditions | self.old.conditions

    def model_of(self, conditions: dict[Condition, None]) -> Model:
        return Model(self.joint.variables, tuple(map(Rule, conditions)))
