"""Compiles a part with numbers: tries several plans, and keeps the smallest diagram."""

import time
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import islice
from math import inf
from typing import NamedTuple

import numpy as np

from pickwise.compiler.monitor import Monitor
from pickwise.compiler.problem.cnf import no_solution
from pickwise.compiler.problem.parts import CompiledPart, Part
from pickwise.compiler.problem.sorting import MOST_CLAUSAL_CELLS, MOST_CLAUSAL_VALUES
from pickwise.compiler.routes.numeric.blocks import Block
from pickwise.compiler.routes.numeric.goals import Goals
from pickwise.compiler.routes.numeric.joining import NumberTest, joined
from pickwise.compiler.routes.numeric.nodes import UNIT
from pickwise.compiler.routes.numeric.options import Division
from pickwise.compiler.routes.numeric.planner import (
    CELLS_PER_EDGE,
    PlanLimit,
    Planner,
    Taste,
    TooLargeError,
    bits_of,
)
from pickwise.diagram.diagram import Diagram
from pickwise.diagram.graph import Graph
from pickwise.errors import LimitError, NoSolutionError
from pickwise.model import Model, Table

CompileLogic = Callable[[Model], Diagram]

TASTES = (Taste(0.06), Taste(0.3), Taste(1.0))
FURTHER_TASTES = tuple(Taste(thrift, 0.5, seed) for seed, thrift in enumerate((0.0, 0.15, 0.5)))

# Every plan is tried with less room before any gets more, so that a poor one stays cheap.
FIRST_EDGES = 2_000_000
SECOND_EDGES = 12_000_000
MOST_EDGES = 36_000_000  # a click on more would take a third of a second
BYTES_PER_EDGE = 110  # at the peak, when the runs are sorted into nodes
REHEARSED_VALUES = 640  # two such measures meet in a quarter of a second
REHEARSED_EDGES = 1_000_000  # room for all pairs of two such measures, and little more

SMALL_ENOUGH = 20_000  # edges; a click then takes a fraction of a millisecond
RIVAL_SECONDS = 2.0  # of processor time, for further plans after the first success
FEW_OPTIONS = 24  # with more, the option logic is first left to the other routes
MOST_LISTED_STATES = 20_000  # of a block that they take as one variable
MOST_JOINED_STATES = 500_000  # of one that is joined afterwards, with a few edges for each


def compile_numbers(part: Part, monitor: Monitor, compile_logic: CompileLogic) -> CompiledPart:
    """`compile_logic` compiles a model by the other routes."""
    plans = _Plans(part.model, monitor, compile_logic)
    try:
        with monitor.phase("tabulate"):
            return CompiledPart(plans.smallest(), part.meanings)
    except TooLargeError as error:
        variables = [part.model.variables[variable] for variable in sorted(bits_of(error.scope))]
        measures = [v.name for v in variables if len(v.values) > MOST_CLAUSAL_VALUES]
        if len(measures) > 1 or any(cost.formulas for cost in part.model.costs):
            raise _refusal(error, measures, plans.most_edges) from None
    monitor.note("no plan fits: leaving the part to the other routes")
    return CompiledPart(compile_logic(part.model), part.meanings)


class _Plan(NamedTuple):
    """With `leaves_logic`, only the arithmetic is tabulated."""

    taste: Taste
    leaves_logic: bool

    def __str__(self) -> str:
        what = "the arithmetic" if self.leaves_logic else "everything"
        return f"tabulating {what}, thrift {self.taste.thrift:g}"


class _Plans:
    def __init__(self, model: Model, monitor: Monitor, compile_logic: CompileLogic) -> None:
        self._model, self._monitor, self._compile_logic = model, monitor, compile_logic
        self._failures: dict[_Plan, TooLargeError] = {}
        self._has_logic = False  # which is the dear step, and much the same for every plan
        self.most_edges = min(MOST_EDGES, monitor.options.memory_limit * 2**20 // BYTES_PER_EDGE)

    def smallest(self) -> Diagram:
        """All plans get a little room, and then ever fewer of them get ever more."""
        first, second = (min(edges, self.most_edges) for edges in (FIRST_EDGES, SECOND_EDGES))
        modes = self._modes()
        best = (
            self._best([_Plan(taste, mode) for taste in TASTES for mode in modes], first)
            or self._best(self._promising(second, 1), second)
            or self._best([_Plan(taste, modes[0]) for taste in FURTHER_TASTES], first)
            or self._best(self._promising(self.most_edges, 2), self.most_edges)
        )
        if best is None:
            raise min(self._failures.values(), key=lambda error: (error.edges == inf, error.blocks))
        return best

    def _modes(self) -> tuple[bool, ...]:
        model = self._model
        conditions = [rule.condition for rule in model.rules]
        conditions += [term.condition for cost in model.costs for term in cost.conditional]
        if any(isinstance(c, Table) and c.rows.size > MOST_CLAUSAL_CELLS for c in conditions):
            return (True,)
        has_options = len(model.variables) - len(self._division.numbers) > FEW_OPTIONS
        return (True, False) if has_options else (False,)

    def _promising(self, edges: int, count: int) -> list[_Plan]:
        """So many plans of each kind that might fit, those that came furthest first."""
        failures = self._failures
        ranked = sorted(failures, key=lambda plan: (failures[plan].blocks, failures[plan].edges))
        plans: list[_Plan] = []
        for mode in (True, False):
            hopeful = (p for p in ranked if p.leaves_logic == mode and failures[p].edges <= edges)
            plans += islice(filter(self._passes_rehearsal, hopeful), count)
        return plans

    def _passes_rehearsal(self, plan: _Plan) -> bool:
        """Fewer values need no more edges, and show far sooner where there would be too many."""
        if max(len(variable.values) for variable in self._model.variables) <= REHEARSED_VALUES:
            return True
        try:
            self._tabulated(
                plan, PlanLimit(REHEARSED_EDGES, REHEARSED_EDGES * CELLS_PER_EDGE, REHEARSED_VALUES)
            )
        except TooLargeError as error:
            if error.edges > self.most_edges:
                self._failures[plan] = error
                return False
        except NoSolutionError:
            pass
        return True

    def _best(self, plans: Sequence[_Plan], edges: int) -> Diagram | None:
        best, patience = None, inf
        for plan in plans:
            start = time.thread_time()
            if start > patience or (best and best.edge_count <= SMALL_ENOUGH):
                break
            if plan.leaves_logic and self._has_logic:
                continue
            # A plan makes nodes that lead nowhere, so it gets more room than it must beat.
            room = min(edges, 2 * best.edge_count) if best else edges
            try:
                diagram = self._compiled(plan, PlanLimit(room, CELLS_PER_EDGE * edges))
            except TooLargeError as error:
                self._monitor.note(f"{plan}: over {room:,} edges")
                self._failures[plan] = error
                continue
            seconds = time.thread_time() - start
            self._monitor.note(f"{plan}: {diagram.edge_count:,} edges in {seconds:.2f} s")
            patience = min(patience, time.thread_time() + RIVAL_SECONDS - seconds)
            best = diagram if not best or diagram.edge_count < best.edge_count else best
        return best

    @cached_property
    def _division(self) -> Division:
        return Division(self._model)

    @cached_property
    def _goals(self) -> Goals:
        return Goals.of(self._model)

    def _tabulated(self, plan: _Plan, room: PlanLimit) -> tuple[Planner, list[Block], int]:
        goals = self._division.goals if plan.leaves_logic else self._goals
        variables = self._division.numbers if plan.leaves_logic else range(len(goals.columns))
        planner = Planner(goals, plan.taste, room, self._monitor.check_time)
        return planner, *planner.run(sorted(variables))

    def _compiled(self, plan: _Plan, room: PlanLimit) -> Diagram:
        planner, blocks, base = self._tabulated(plan, room)
        roots = (
            [self._logic(planner, blocks)] if plan.leaves_logic else [b.nodes[0] for b in blocks]
        )
        return planner.store.finish(planner.store.all_of([base, *roots]))

    def _logic(self, planner: Planner, blocks: list[Block]) -> int:
        """Compile the option logic by the other routes, and join it to the blocks."""
        logic, store = self._division.logic(blocks, planner.exports), planner.store
        for block in blocks:
            if len(block) > (MOST_JOINED_STATES if block in logic.apart else MOST_LISTED_STATES):
                raise TooLargeError(block.goals, block.scope, inf)
        self._has_logic = True
        diagram = self._compile_logic(logic.model)
        leaves = np.concatenate((logic.nodes, store.constants(diagram.constants), [UNIT]))
        graph = Graph.of(diagram).with_leaves(1 + sum(map(len, logic.apart)))
        unit, offsets = len(leaves) - 1, logic.model.offsets.tolist()
        for block, columns in logic.apart.items():
            tests = [
                NumberTest(range(*offsets[v : v + 2]), positions)
                for v, positions in columns.items()
            ]
            states = range(len(leaves), len(leaves) + len(block))
            leaves = np.append(leaves, block.nodes)
            fitting = joined(graph, tests, states, unit, max(self.most_edges - store.edge_count, 0))
            if fitting is None:
                raise TooLargeError(block.goals, block.scope, inf)
            if (graph := fitting).is_empty:
                raise no_solution()
        return store.graft(graph, leaves.astype(np.int32))


def _refusal(error: TooLargeError, measures: list[str], most_edges: int) -> LimitError:
    more = f" and {len(error.origins) - 3} more" if len(error.origins) > 3 else ""
    named = f" of {', '.join(measures[:6])}" if measures else ""
    coarser = f"give {' or '.join(measures[:2])} a coarser `step`, " if measures else ""
    limit = "the limit" if most_edges == MOST_EDGES else "the memory limit's share"
    return LimitError(
        f"{', '.join(error.origins[:3])}{more} cannot be compiled: the combinations{named} that it "
        f"must tell apart pass {limit} of {most_edges:,} edges. To mend it, {coarser}`define` a "
        "part of the formula and round that, as in `area = ceil(width * height / 10000.0)`, or "
        "use the search engine, which needs no compile (--engine search)."
    )
