"""From a model to its diagram."""

from collections.abc import Callable

from pickwise.compiler.assemble import assemble
from pickwise.compiler.auto.auto import compile_auto
from pickwise.compiler.monitor import Monitor
from pickwise.compiler.options import CompileOptions
from pickwise.compiler.paper import compile_paper
from pickwise.compiler.problem.parts import whole
from pickwise.compiler.report import Progress, Report
from pickwise.compiler.routes.bdd.backends import choose_backend, has_cudd
from pickwise.compiler.storage.allowance import OverAllowanceError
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
        parts, settled = _STRATEGIES[options.strategy](whole(model), monitor)
        with monitor.phase("assemble"):
            diagram = assemble(model, parts, settled)
    except (OverAllowanceError, MemoryError):
        # Only `auto`'s attempts have a next try. Any other step had all the room there is.
        raise monitor.memory_error() from None

    report = monitor.report
    report.backend, report.seconds = options.backend, monitor.seconds
    report.nodes, report.edges = diagram.node_count, diagram.edge_count
    return diagram, report
