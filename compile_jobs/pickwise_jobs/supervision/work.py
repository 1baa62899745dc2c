"""What runs in a supervised child. Arguments and results are plain data.

The supervisor imports this module only to name a function, so each imports what it needs itself.
"""

import contextlib
import json
from collections.abc import Callable, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pickwise.compiler.report import Progress, Report
from pickwise.errors import InputError, LimitError, UnsupportedError
from pickwise_jobs.reader_warnings import collected_warnings

if TYPE_CHECKING:
    from pickwise.formats import Source
    from pickwise.model import Model
    from pickwise.product import Product

Tell = Callable[[Progress], None]
Data = dict[str, Any]

QUICK_CONFLICTS = 10_000  # an upload waits for this search, so it gets a fraction of a second


def compile_file(
    tell: Tell,
    path: str,
    costs: list[str],
    cost_columns: list[str],
    options: Data,
    encoding: str | None = None,
    max_instances: int | None = None,
) -> Data:
    tell(Progress("read", 0.0))
    from pickwise.formats import collect_source, read_model

    if (costs or cost_columns) and _is_compiled(path):
        return dict(_read_repriced(collect_source(path, costs, cost_columns, encoding))["compiled"])
    return _compile(tell, read_model(path, costs, cost_columns, encoding, max_instances), options)


def compile_packed(tell: Tell, packed_model: bytes, options: Data) -> Data:
    from pickwise.model.codec import unpack_model

    return _compile(tell, unpack_model(packed_model), options)


def read_upload(
    tell: Tell,
    main: str,
    files: dict[str, bytes],
    costs: list[str],
    cost_columns: list[str],
    encoding: str = "",
    max_instances: int | None = None,
    earlier: Sequence[Data] = (),
) -> Data:
    """`earlier` are diagrams that may serve this model too, each with its `summary`."""
    tell(Progress("read", 0.0))
    from pickwise.diagram.pkw import MAGIC
    from pickwise.formats import Source, read_source
    from pickwise.formats.mistakes import further_mistakes

    source = Source(main, files, tuple(costs), tuple(cost_columns), encoding, max_instances)
    if files[main].startswith(MAGIC):
        if not (costs or cost_columns):
            return _read_compiled(files[main])
        with collected_warnings() as warnings:
            repriced = _read_repriced(source)
        return {**repriced, "warnings": [*repriced["warnings"], *warnings]}
    try:
        with collected_warnings() as warnings:
            model = read_source(source)
    except InputError as error:
        error.others = further_mistakes(source, error)
        raise
    described = _describe(model)
    if model.test_sheets:
        described["overview"]["checks"] = list(model.test_sheets)
    reused = _reused(model, earlier)
    found = {"no_solution": not reused and _is_quickly_refuted(model), "reused": reused}
    return {**described, **found, "warnings": warnings}


def reuse(tell: Tell, packed_model: bytes, earlier: Sequence[Data]) -> Data | None:
    tell(Progress("read", 0.0))
    from pickwise.model.codec import unpack_model

    return _reused(unpack_model(packed_model), earlier)


def check(tell: Tell, packed_model: bytes, seconds: float) -> list[Data]:
    tell(Progress("check", 0.0))
    from pickwise.model.codec import unpack_model
    from pickwise.search.reasons.check import check_model

    findings = check_model(unpack_model(packed_model), time_limit=seconds)
    return [finding.to_data() for finding in findings]


def validate(
    tell: Tell, compiled: bytes | None, packed_model: bytes, files: dict[str, bytes], encoding: str
) -> Data:
    """Run the test sheets in `files`. Without a diagram, the model is compiled for that."""
    tell(Progress("check", 0.0))
    from pickwise.changes.validate.run import validate_source
    from pickwise.formats import Source
    from pickwise.product import Product, compile_model

    stored = stored_version(compiled, packed_model)
    product = stored if isinstance(stored, Product) else compile_model(stored)
    return validate_source(product, Source(next(iter(files)), files, encoding=encoding)).to_data()


def diff(tell: Tell, old: Data, new: Data, examples: int, seconds: float, memory: int) -> Data:
    """Each side holds the arguments of `stored_version`."""
    tell(Progress("check", 0.0))
    import pickwise

    sides = stored_version(**old), stored_version(**new)
    limits: Data = {"time_limit": seconds, "memory_limit": memory}
    return pickwise.diff(*sides, examples=examples, **limits).to_data()


def stored_version(compiled: bytes | None, packed_model: bytes) -> "Product | Model":
    from pickwise.model.codec import unpack_model
    from pickwise.product import Product

    return Product.from_bytes(compiled) if compiled else unpack_model(packed_model)


def _compile(tell: Tell, model: "Model", options: Data) -> Data:
    from pickwise.product import compile_model

    product = compile_model(model, **options, on_progress=tell)
    return {**_summarize(product), "content": product.to_bytes()}


def _reused(model: "Model", earlier: Sequence[Data]) -> Data | None:
    from pickwise.compiler.reuse import reuse_diagram
    from pickwise.diagram import pkw
    from pickwise.model.codec import unpack_model

    for each in earlier:
        old = pkw.unpack_own(each["content"])
        try:
            diagram = reuse_diagram(old.diagram, unpack_model(old.packed_model), model)
        except LimitError:
            return None  # the compile will say so
        if diagram:
            return {**each, "report": old.report, "content": pkw.pack(model, diagram, old.report)}
    return None


def _is_compiled(path: str) -> bool:
    from pickwise.diagram.pkw import MAGIC

    # A pipe can be read only once, and what cannot be read is for the reader to report.
    with contextlib.suppress(OSError):
        if Path(path).is_file():
            with open(path, "rb") as file:
                return file.read(len(MAGIC)) == MAGIC
    return False


def _read_repriced(source: "Source") -> Data:
    from pickwise.repricing import reprice

    found = _read_compiled(content := reprice(source))
    found["compiled"]["content"] = content
    return found


def _read_compiled(content: bytes) -> Data:
    from pydantic import TypeAdapter

    from pickwise.diagram.pkw import damaged
    from pickwise.product import Product

    product = Product.from_bytes(content)
    model, compiled = product.model, _summarize(product)
    try:
        # The store and the server pass a report on as it is, and this one is a stranger's.
        report = json.dumps(compiled["report"], allow_nan=False)
        TypeAdapter(Report).validate_json(report, strict=True)
    except (TypeError, ValueError):
        raise damaged("its report cannot be read") from None
    unrun = [f"a .pkw holds no test sheet, so {name} is not run" for name in model.test_sheets]
    return {**_describe(model), "no_solution": False, "compiled": compiled, "warnings": unrun}


def _summarize(product: "Product") -> Data:
    assert product.report is not None
    report = asdict(product.report)
    sizes = {name: report[name] for name in ("nodes", "edges", "seconds")}
    return {"summary": {"count": str(product.count()), **sizes}, "report": report}


def _describe(model: "Model") -> Data:
    from pickwise.model.codec import pack_model

    overview = {
        **asdict(model.display),
        "variables": len(model.variables),
        "rules": len(model.rules),
        "costs": [cost.name for cost in model.costs if not cost.is_internal],
        "languages": list(model.sales.languages),
    }
    return {"overview": overview, "packed_model": pack_model(model)}


def _is_quickly_refuted(model: "Model") -> bool:
    """A model with no solution that is hard to see through is found out by its compile."""
    from pickwise.logic.encode import encode
    from pickwise.logic.solvers import Cadical

    try:
        clauses = encode(model).cnf()
    except (LimitError, UnsupportedError):
        return False
    if not all(clauses):
        return True
    with Cadical(bootstrap_with=clauses) as solver:
        solver.conf_budget(QUICK_CONFLICTS)
        return solver.solve_limited() is False
