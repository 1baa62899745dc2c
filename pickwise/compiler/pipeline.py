"""From a model to its diagram."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from pickwise.compiler.assemble import assemble
from pickwise.compiler.auto.auto import compile_auto
from pickwise.compiler.monitor import Monitor
from pickwise.compiler.options import CompileOptions
from pickwise.compiler.paper import compile_paper
from pickwise.compiler.problem.numbers import numeric_sets
from pickwise.compiler.problem.parts import divide, whole
from pickwise.compiler.report import Progress, Report
from pickwise.compiler.routes.bdd.backends import choose_backend, has_cudd
from pickwise.compiler.routes.numeric.route import compile_numbers
from pickwise.compiler.storage.allowance import OverAllowanceError
from pickwise.compiler.totals.derive import derive_totals
from pickwise.diagram.diagram import Diagram
from pickwise.model import Model

_STRATEGIES = {"auto": compile_auto, "paper": compile_paper}


def compile_diagram(
    model: Model, options: CompileOptions, on_progress: Callable[[Progress], None] | None = None
) -> tuple[Diagram, Report]:
    """Compile a model by the chosen strategy, and report how that went.

    Limits are checked between steps. Only a parent process can stop CUDD within one.
    """
    monitor = Monitor(options, on_progress)
    choose_backend(options.backend, sifts=False)  # refuses a missing one before any work
    if not has_cudd():
        monitor.announce("CUDD is not available on this platform: using OxiDD, without sifting")
    try:
        held, cases = derive_totals(model)
        diagram = replace(_compile(held, monitor, tabulates=True), cases=cases)
    except (OverAllowanceError, MemoryError):
        # Only `auto`'s attempts have a next try. Any other step had all the room there is.
        raise monitor.memory_error() from None

    report = monitor.report
    report.backend, report.seconds = options.backend, monitor.seconds
    report.nodes, report.edges = diagram.node_count, diagram.edge_count
    return diagram, report


def _compile(model: Model, monitor: Monitor, tabulates: bool) -> Diagram:
    """Parts with numbers are tabulated, and the strategy compiles the rest."""
    strategy, rest = monitor.options.strategy, whole(model)
    numeric = numeric_sets(rest, has_measures=strategy == "auto") if tabulates else []
    compiled = []
    if numeric:
        others = sorted(set(range(len(model.variables))).difference(*numeric))
        rest, *parts = divide(rest, [others, *numeric])
        compile_logic = partial(_compile, monitor=monitor, tabulates=False)
        compiled = [compile_numbers(part, monitor, compile_logic) for part in parts]
    is_empty = compiled and not rest.sizes and not rest.conditions
    remaining, settled = ([], ()) if is_empty else _STRATEGIES[strategy](rest, monitor)
    with monitor.phase("assemble"):
        return assemble(model, [*remaining, *compiled], settled)
