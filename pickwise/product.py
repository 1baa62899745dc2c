"""A product range that is ready to be configured, and the ways to get one."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from pickwise.compiler.options import CompileOptions
from pickwise.compiler.report import Progress, Report
from pickwise.diagram import pkw
from pickwise.diagram.case_engine import engine_for
from pickwise.diagram.diagram import Diagram
from pickwise.diagram.warming import warm_up
from pickwise.diagram.work import WorkLimits
from pickwise.errors import InputError, Location, NoSolutionError, UnsupportedError
from pickwise.model import Model
from pickwise.model.codec import pack_outline, unpack_model
from pickwise.model.comparing import have_same_rules
from pickwise.runtime.files import write_whole
from pickwise.runtime.stop import NEVER, Stop
from pickwise.session.billing.audience import audience_of
from pickwise.session.session import DEFAULT_HISTORY, Session
from pickwise.session.solution_space import SolutionSpace
from pickwise.session.state import State

__all__ = ["Product", "compile_model", "load", "search_product", "warm_up"]


class Product:
    """A product range to open sessions on. Any number of them, and of threads, may share it.

    `report` tells how the diagram was compiled; with the search engine it is None.
    """

    def __init__(self, space: SolutionSpace, report: Report | None = None) -> None:
        self.space = space
        self.report = report

    def __repr__(self) -> str:
        return f"<Product: {len(self.outline.variables)} variables, by {self.engine}>"

    @classmethod
    def from_diagram(cls, model: Model, diagram: Diagram, report: Report) -> "Product":
        return cls(
            SolutionSpace(model, lambda: model, engine_for(diagram, model, WorkLimits())), report
        )

    @classmethod
    def from_bytes(cls, data: bytes) -> "Product":
        """Read the contents of a `.pkw` file."""
        contents = pkw.unpack(bytes(data))
        outline, packed_model = contents.outline, contents.packed_model

        def load_model() -> Model:
            model = unpack_model(packed_model)
            if pack_outline(model) != pack_outline(outline):
                raise pkw.damaged("its rules belong to another model")
            return model

        engine = engine_for(contents.diagram, outline, WorkLimits())
        return cls(SolutionSpace(outline, load_model, engine), _read_report(contents.report))

    @property
    def model(self) -> Model:
        return self.space.model

    @property
    def outline(self) -> Model:
        """The variables and costs of `model`, which are there without decoding its rules."""
        return self.space.outline

    @property
    def engine(self) -> str:
        """Either "diagram" or "search"."""
        return self.space.engine.name

    @property
    def capabilities(self) -> tuple[str, ...]:
        return self.space.capabilities

    @property
    def diagram(self) -> Diagram:
        return self.space.diagram.diagram

    @property
    def nbytes(self) -> int:
        """The size of the engine's arrays, without its caches."""
        return self.space.diagram.nbytes if self.space.has_diagram else 0

    def count(self) -> int:
        """The number of products."""
        return self.space.count(State(), NEVER)

    def session(
        self,
        state: Mapping[str, Any] | None = None,
        *,
        history: int = DEFAULT_HISTORY,
        stop: Stop | None = None,
        costs: Sequence[str] | None = None,
        language: str | None = None,
    ) -> Session:
        """Start from nothing or from `Session.to_data()`, keeping `history` steps to undo.

        With `costs` the session knows only those, in that order. `language` is that of its labels.
        """
        if self.space.has_diagram:
            warm_up()
        space = self.space
        if costs is not None or language:
            space = space.view(audience_of(space.whole.outline, costs, language))
        return Session(space, state, history, stop)

    def adopt(self, session: Session) -> None:
        """Move a session here, with its history, from another engine for the same model."""
        own = session.space.whole
        if pack_outline(own.outline) != pack_outline(self.outline):
            raise InputError("the session belongs to another model; use `session(state)`")
        if own is not self.space and not have_same_rules(own.model, self.model):
            raise InputError(
                "the session belongs to another model, with other rules or conditional costs; "
                "use `session(state)`, which checks that its choices still hold"
            )
        session.space = self.space.view(session.space.audience)

    def with_limits(
        self, *, memory: int = WorkLimits.memory, steps: int = WorkLimits.steps
    ) -> "Product":
        """The same product with other limits on one query: MiB of labels, and steps of work."""
        space = self.space
        engine = engine_for(self.diagram, space.outline, WorkLimits(memory, steps))
        return Product(SolutionSpace(space.outline, lambda: space.model, engine), self.report)

    def to_bytes(self) -> bytes:
        """The contents of a `.pkw` file."""
        if self.report is None:
            raise UnsupportedError("only a compiled product can be saved; use `compile_model`")
        return pkw.pack(self.model, self.diagram, asdict(self.report))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a `.pkw` file, whole or not at all."""
        write_whole(path, self.to_bytes())


def compile_model(
    model: Model,
    *,
    strategy: str = CompileOptions.strategy,
    backend: str = CompileOptions.backend,
    sift_threshold: int | None = CompileOptions.sift_threshold,
    sift_ratio: float = CompileOptions.sift_ratio,
    sift_growth: float = CompileOptions.sift_growth,
    time_limit: float = CompileOptions.time_limit,
    memory_limit: int = CompileOptions.memory_limit,
    processes: int | None = CompileOptions.processes,
    on_progress: Callable[[Progress], None] | None = None,
) -> Product:
    """Compile a model to a diagram. Raises `NoSolutionError` or `LimitError`."""
    from pickwise.compiler.pipeline import compile_diagram  # queries do without CUDD

    options = CompileOptions(
        strategy=strategy,
        backend=backend,
        sift_threshold=sift_threshold,
        sift_ratio=sift_ratio,
        sift_growth=sift_growth,
        time_limit=time_limit,
        memory_limit=memory_limit,
        processes=processes,
    )
    return Product.from_diagram(
        _require_model(model), *compile_diagram(model, options, on_progress)
    )


def search_product(
    model: Model,
    method: str = "sat",
    *,
    order: str = "min-width",
    time_limit: float = 30.0,
    memory_limit: int = 2048,
    isolated: bool = True,
) -> Product:
    """Answer by search, with no compilation. The limits, in seconds and MiB, are for each query."""
    from pickwise.search.engine import SearchEngine  # diagrams do without the SAT solver

    engine = SearchEngine(
        _require_model(model),
        method=method,
        order=order,
        time_limit=time_limit,
        memory_limit=memory_limit,
        isolated=isolated,
    )
    space = SolutionSpace(model, lambda: model, engine)
    if not space.is_feasible(State(), NEVER):
        raise NoSolutionError(
            "the model has no solution; `pickwise check` shows the clashing rules"
        )
    return Product(space)


def load(
    path: str | os.PathLike[str],
    costs: Sequence[str | os.PathLike[str]] = (),
    encoding: str | None = None,
) -> Product:
    """Read a `.pkw` file. `costs` are sheets with new amounts per value, or with translations."""
    if costs:
        from pickwise.formats import collect_source  # a plain query does without the readers
        from pickwise.repricing import reprice

        return Product.from_bytes(reprice(collect_source(path, costs, (), encoding)))
    try:
        return Product.from_bytes(Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"cannot read {os.fspath(path)}: {error.strerror}") from error
    except InputError as error:
        raise InputError(error.message, Location(os.fspath(path))) from error


def _require_model(model: object) -> Model:
    if not isinstance(model, Model):
        raise InputError(f"expected a model, as `read_model` gives, not {type(model).__name__}")
    return model


def _read_report(fields: dict[str, Any]) -> Report:
    """The compile report of a `.pkw`, without any fields that a later release has added."""

    def known(kind: Any, fields: dict[str, Any]) -> dict[str, Any]:
        return {name: fields[name] for name in kind.__dataclass_fields__ if name in fields}

    try:
        report = Report(**known(Report, fields))
        report.steps = [Progress(**known(Progress, step)) for step in fields.get("steps", ())]
    except (TypeError, LookupError) as error:
        raise pkw.damaged("its report cannot be read") from error
    return report
