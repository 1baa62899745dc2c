"""Compiles a part with numbers: tries several plans, and keeps the smallest diagram."""

import time
from collections.abc import Callable, Iterator
from functools import cached_property, partial

from pickwise.compiler.monitor import Monitor
from pickwise.compiler.problem.parts import CompiledPart, Part
from pickwise.compiler.problem.sorting import MOST_CLAUSAL_VALUES
from pickwise.compiler.routes.numeric.goals import Goals
from pickwise.compiler.routes.numeric.nodes import UNIT
from pickwise.compiler.routes.numeric.options import Division
from pickwise.compiler.routes.numeric.planner import (
    CELLS_PER_EDGE,
    Planner,
    Room,
    Taste,
    TooLargeError,
    bits_of,
)
from pickwise.diagram.diagram import Diagram
from pickwise.errors import LimitError
from pickwise.model import Model, Table

CompileLogic = Callable[[Model], Diagram]

TASTES = (Taste(0.06), Taste(0.3), Taste(1.0))
FURTHER_TASTES = tuple(Taste(thrift, 0.5, seed) for seed, thrift in enumerate((0.0, 0.15, 0.5)))

# Every plan is tried with less room before any gets more, so that a poor one stays cheap.
FIRST_EDGES = 2_000_000
ROOM_GROWTH = 4
MOST_EDGES = 40_000_000  # a click on more would take a second
BYTES_PER_EDGE = 110  # at the peak, when the runs are sorted into nodes

SMALL_ENOUGH = 20_000  # edges; a click then takes a fraction of a millisecond
RIVAL_SECONDS = 2.0  # of processor time, for further plans after the first success
FEW_OPTIONS = 24  # with more, the option logic is first left to the other routes
MOST_TABLE_CELLS = 2000  # a larger table is always left to them
MOST_EXPORTED_STATES = 20_000  # of one block, which they take as one variable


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


class _Plans:
    def __init__(self, model: Model, monitor: Monitor, compile_logic: CompileLogic) -> None:
        self._model, self._monitor, self._compile_logic = model, monitor, compile_logic
        self.most_edges = min(MOST_EDGES, monitor.options.memory_limit * 2**20 // BYTES_PER_EDGE)

    def smallest(self) -> Diagram:
        failures: dict[str, TooLargeError] = {}
        edges = min(FIRST_EDGES, self.most_edges)
        while True:
            best, patience = None, float("inf")
            for name, attempt in self._attempts(edges == self.most_edges):
                start = time.thread_time()
                if start > patience or (best and best.edge_count <= SMALL_ENOUGH):
                    break
                if name in failures and failures[name].edges > 2 * edges:
                    continue
                try:
                    # A plan makes nodes that lead nowhere, so it gets more room than it must beat.
                    room = min(edges, 2 * best.edge_count) if best else edges
                    diagram = attempt(Room(room, CELLS_PER_EDGE * edges))
                except TooLargeError as error:
                    self._monitor.note(f"{name}: over {room:,} edges")
                    failures[name] = error
                    continue
                seconds = time.thread_time() - start
                self._monitor.note(f"{name}: {diagram.edge_count:,} edges in {seconds:.2f} s")
                patience = min(patience, time.thread_time() + RIVAL_SECONDS - seconds)
                best = diagram if not best or diagram.edge_count < best.edge_count else best
            if best:
                return best
            if edges == self.most_edges:
                raise min(failures.values(), key=lambda error: error.edges)
            edges = min(ROOM_GROWTH * edges, self.most_edges)

    def _attempts(self, is_last_round: bool) -> Iterator[tuple[str, Callable[[Room], Diagram]]]:
        model = self._model
        conditions = [rule.condition for rule in model.rules]
        conditions += [term.condition for cost in model.costs for term in cost.conditional]
        has_tables = any(
            isinstance(c, Table) and c.rows.size > MOST_TABLE_CELLS for c in conditions
        )
        has_options = len(model.variables) - len(self._division.numbers) > FEW_OPTIONS
        self._has_logic = False
        for taste in TASTES + FURTHER_TASTES * is_last_round:
            name = f"thrift {taste.thrift:g}"
            if (has_tables or has_options) and not self._has_logic:
                yield f"tabulating the arithmetic, {name}", partial(self._with_logic, taste)
            if not has_tables or (is_last_round and not self._has_logic):
                yield f"tabulating everything, {name}", partial(self._whole, taste)

    @cached_property
    def _division(self) -> Division:
        return Division(self._model)

    @cached_property
    def _goals(self) -> Goals:
        return Goals.of(self._model)

    def _whole(self, taste: Taste, room: Room) -> Diagram:
        planner = Planner(self._goals, taste, room, self._monitor.check_time)
        blocks, base = planner.run(range(len(self._model.variables)))
        store = planner.store
        return store.finish(store.all_of([base, *(block.nodes[0] for block in blocks)]))

    def _with_logic(self, taste: Taste, room: Room) -> Diagram:
        division = self._division
        planner = Planner(division.goals, taste, room, self._monitor.check_time)
        blocks, base = planner.run(sorted(division.numbers))
        for block in blocks:
            if len(block) > MOST_EXPORTED_STATES:
                origins = list(dict.fromkeys(goal.origin for goal in block.goals))
                raise TooLargeError(origins, block.scope, float("inf"))
        logic, nodes = division.logic(blocks, planner.exports, UNIT)
        self._has_logic = True  # which is the dear step, and much the same for every plan
        store = planner.store
        return store.finish(store.all_of([base, store.graft(self._compile_logic(logic), nodes)]))


def _refusal(error: TooLargeError, measures: list[str], most_edges: int) -> LimitError:
    more = f" and {len(error.origins) - 3} more" if len(error.origins) > 3 else ""
    named = f" of {', '.join(measures[:6])}" if measures else ""
    coarser = f"give {' or '.join(measures[:2])} a coarser `step`, " if measures else ""
    limit = "the limit" if most_edges == MOST_EDGES else "what the memory limit allows,"
    return LimitError(
        f"{', '.join(error.origins[:3])}{more} cannot be compiled: the combinations{named} that it "
        f"must tell apart pass {limit} of {most_edges:,} edges. To mend it, {coarser}`define` a "
        "part of the formula and round that, as in `area = ceil(width * height / 10000.0)`, or "
        "use the search engine, which needs no compile (--engine search)."
    )
