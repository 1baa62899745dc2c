"""Divides a part into its arithmetic and its option logic, which other routes compile better.

The arithmetic is tabulated until only the tests that the logic asks about are left. A block of few
states is then one variable of the logic, and each of its states one value that stands for a whole
node. A block of many is joined to the logic afterwards.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from pickwise.compiler.problem.sorting import MOST_CLAUSAL_CELLS, MOST_CLAUSAL_VALUES
from pickwise.compiler.routes.numeric.blocks import Block
from pickwise.compiler.routes.numeric.classes import Indices
from pickwise.compiler.routes.numeric.goals import Goals, origin_of
from pickwise.compiler.routes.numeric.nodes import UNIT, Nodes
from pickwise.compiler.routes.numeric.terms import Term
from pickwise.model import Condition, ConditionalCost, Cost, Expr, Model, Op, Rule, Table, Variable
from pickwise.model import expressions as ex
from pickwise.model.calculating.arrays import Array
from pickwise.model.rules import renumber, scope_of
from pickwise.model.total import as_expression

Exports = Mapping[int, tuple[Block | None, Term]]

FEW_STATES = 64  # the other routes slow down with the square of a variable's values


class Logic(NamedTuple):
    """`nodes` has the node that each value of the `model` stands for.

    Each block that is still `apart` gives some of its variables a position for each state.
    """

    model: Model
    nodes: Nodes
    apart: Mapping[Block, Mapping[int, Indices]]


class Division:
    """`goals` is the arithmetic, over the variables `numbers`; `logic` gives the rest."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self.goals = Goals(model)
        self._exports: dict[object, int] = {}
        rules = [(_guarded(rule.condition), origin_of(rule)) for rule in model.rules]
        packs = [
            (cost, term, _guarded(term.condition))
            for cost in range(len(model.costs))
            for term in model.costs[cost].conditional
        ]
        tests = {c: self._tests_in(c) for c in (*(c for c, _ in rules), *(c for *_, c in packs))}
        amounts = [term.amount for cost in model.costs for term in cost.formulas]
        arithmetic = [*amounts, *(test for some in tests.values() for test in some)]
        self.numbers = {variable for part in arithmetic for variable in scope_of(part)}
        self._tests = {test for some in tests.values() for test in some}

        def is_arithmetic(condition: Condition) -> bool:
            """Logic among the priced options counts, since it spares their combinations."""
            is_large = isinstance(condition, Table) and condition.rows.size > MOST_CLAUSAL_CELLS
            return not is_large and self.numbers.issuperset(scope_of(condition))

        self.goals.add_formulas()
        self._rules: list[Condition] = []
        self._packs = [pack for pack in packs if not is_arithmetic(pack[2])]
        for condition, origin in rules:
            if is_arithmetic(condition):
                self.goals.add_rule(condition, origin)
            else:
                self._rules.append(condition)
                self._export(condition, origin)
        for cost, term, condition in packs:
            if is_arithmetic(condition):
                self.goals.add_conditional(cost, term)
            else:
                self._export(condition, origin_of(term))

    def _tests_in(self, condition: Condition) -> list[Expr]:
        """Its greatest operands that calculate, or that test a long range."""
        tests = []
        pending = [condition] if isinstance(condition, Expr) else []
        seen = set(pending)
        while pending:
            part = pending.pop()
            if part.op is Op.IS:
                if len(self._model.variables[part.number].values) > MOST_CLAUSAL_VALUES:
                    tests.append(part)
            elif _is_logic(part):
                pending += (fresh := [x for x in dict.fromkeys(part.args) if x not in seen])
                seen.update(fresh)
            else:
                tests.append(part)
        return tests

    def _is_exported(self, part: Expr) -> bool:
        return part in self._tests or (part.op is Op.IS and part.number in self.numbers)

    def _export(self, condition: Condition, origin: str) -> None:
        if isinstance(condition, Table):
            for variable in self.numbers.intersection(condition.scope) - self._exports.keys():
                self._exports[variable] = self.goals.add_export(ex.value_of(variable), origin)
            return

        def visit(test: Expr) -> Expr:
            if test not in self._exports:
                self._exports[test] = self.goals.add_export(ex.truth(test), origin)
            return test

        self._rewritten(condition, visit, lambda atom: atom)

    def _rewritten(
        self, root: Expr, exported: Callable[[Expr], Expr], own: Callable[[Expr], Expr]
    ) -> Expr:
        done: dict[Expr, Expr] = {}
        pending = [(root, False)]
        while pending:
            part, is_ready = pending.pop()
            if is_ready:
                done[part] = part.over(done[operand] for operand in part.args)
            elif part in done:
                continue
            elif self._is_exported(part):
                done[part] = exported(part)
            elif part.op is Op.IS:
                done[part] = own(part)
            else:
                pending += [(part, True), *((operand, False) for operand in part.args)]
        return done[root]

    def logic(self, blocks: Sequence[Block], exports: Exports) -> Logic:
        """The option logic as a model of its own."""
        model = self._model
        options = [v for v in range(len(model.variables)) if v not in self.numbers]
        copied = [key for key in self._exports if isinstance(key, int)]  # tables need a column
        numbering = {variable: at for at, variable in enumerate([*options, *copied])}
        variables = [model.variables[variable] for variable in numbering]
        nodes: list[Array] = [np.arange(*model.offsets[v : v + 2]) for v in options]
        nodes += [np.full(len(model.variables[variable].values), UNIT) for variable in copied]
        apart: dict[Block, dict[int, Indices]] = {
            block: {} for block in blocks if len(block) > FEW_STATES and len(block.columns) > 1
        }

        @cache
        def variable_for(block: Block, column: Term | None) -> int:
            """One for a whole block, or one for a test of a block that is joined later."""
            name = f"numbers {len(variables)}"
            variables.append(Variable(name) if column else _variable_of(block, name))
            nodes.append(np.full(2, UNIT) if column else block.nodes)
            if column:
                apart[block][len(variables) - 1] = block.columns[column].astype(np.int64)
            return len(variables) - 1

        def exported(test: Expr) -> Expr:
            block, column = exports[self._exports[test]]
            if block is None:
                return ex.truth(ex.number(column.number))
            if block in apart:
                return ex.literal(variable_for(block, column))
            return ex.is_in(
                variable_for(block, None), np.flatnonzero(block.columns[column]).tolist()
            )

        def moved(condition: Condition) -> Condition:
            if isinstance(condition, Table):
                return renumber(condition, numbering)
            return self._rewritten(
                condition, exported, lambda x: ex.is_in(numbering[x.number], x.positions)
            )

        def links(variable: int) -> Iterator[Table]:
            block, column = exports[self._exports[variable]]
            places = {number: at for at, number in enumerate(model.variables[variable].numbers)}
            if block is None:
                yield Table((numbering[variable],), np.array([[places[column.number]]], np.int32))
                return
            positions = np.array([places[number] for number in block.columns[column].tolist()])
            if block in apart:
                apart[block][numbering[variable]] = positions
            else:
                rows = np.column_stack((np.arange(len(block)), positions)).astype(np.int32)
                yield Table((variable_for(block, None), numbering[variable]), rows)

        for block in blocks:
            if block not in apart:
                variable_for(block, None)
        conditions = [*map(moved, self._rules), *(x for v in copied for x in links(v))]
        packs: list[list[ConditionalCost]] = [[] for _ in model.costs]
        for cost, term, condition in self._packs:
            packs[cost].append(replace(term, condition=moved(condition)))
        costs = tuple(
            Cost(c.name, conditional=tuple(t)) for c, t in zip(model.costs, packs, strict=True)
        )
        logic = Model(tuple(variables), tuple(map(Rule, conditions)), costs)
        return Logic(logic, np.concatenate(nodes).astype(np.int32), apart)


def _guarded(condition: Condition) -> Condition:
    return as_expression(condition) if isinstance(condition, Expr) else condition


def _variable_of(block: Block, name: str) -> Variable:
    return Variable(name, tuple(map(str, range(len(block)))), "enumeration")


def _is_logic(part: Expr) -> bool:
    """Whether it only joins truths, or counts them against a constant."""
    if part.op in (Op.EQ, Op.LT, Op.LE, Op.ADD):
        counted = (y for x in part.args for y in (x.args if x.op is Op.ADD else (x,)))
        return all(x.op in ex.TRUTH_VALUED or x.op is Op.NUMBER for x in counted)
    if part.op is Op.IF:
        return all(branch.op in ex.TRUTH_VALUED for branch in part.args[1:])
    return part.op in (Op.NOT, Op.AND, Op.OR, Op.NUMBER)
