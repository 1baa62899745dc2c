"""`pickwise query`: one state of a session, and what follows from it."""

import atexit
import gc
import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from pickwise.cli import compiling
from pickwise.cli.sources import Command, model_options, read_compiled
from pickwise.compiler.options import CompileOptions
from pickwise.errors import ConflictError, InputError, LimitError

if TYPE_CHECKING:
    from pickwise.product import Product


def _repeated(flag: str, name: str, metavar: str, text: str) -> Callable[[Command], Command]:
    return click.option(flag, name, multiple=True, metavar=metavar, help=f"{text} May be repeated.")


@click.command("query")
@model_options
@_repeated("--set", "choices", "VAR=VALUE", "Choose a value, or a range such as width=1200..1400.")
@_repeated("--exclude", "exclusions", "VAR=VALUE", "Rule a value out.")
@_repeated("--max", "maxima", "COST=N", "The most that a total may be.")
@_repeated("--min", "minima", "COST=N", "The least that a total may be.")
@click.option("--epsilon", type=float, help="Approximate the domains under bounds, this closely.")
@click.option("--lowest", is_flag=True, help="The lowest totals within the bounds.")
@click.option("--ranges", is_flag=True, help="The domains of numbers, as runs.")
@click.option("--curve", metavar="VAR[=A..B]", help="The totals along a number.")
@click.option("--stretches", type=int, metavar="N", help="The most that --curve has. [default: 64]")
@click.option("--frontier", nargs=2, metavar="COST COST", help="[default: the first two costs]")
@click.option("--no-frontier", is_flag=True, help="Leave the frontier out.")
@click.option("--why", metavar="VAR[=VALUE]", help="Explain a value, or why a variable is forced.")
@click.option("--repairs", metavar="VAR=VALUE", help="What to give up so that a value fits.")
@_repeated("--alternatives", "alternatives", "VAR", "What a choice could be switched to.")
@click.option("--states", is_flag=True, help="Tell choices from exclusions and consequences.")
@click.option("--complete", is_flag=True, help="The product nearest to the defaults.")
@click.option("--cheapest", metavar="COST", help="The product with the lowest total.")
@click.option("--dearest", metavar="COST", help="The product with the highest total.")
@click.option("--top", type=int, metavar="K", help="So many cheapest, dearest or repairs.")
@click.option("--point", nargs=2, metavar="X Y", help="A product at this point of the frontier.")
@click.option("--bill", is_flag=True, help="The price lines and materials of the one product left.")
@_repeated("--text", "texts", "NAME=TEXT", "Fill in a free text.")
@click.option("--language", metavar="TAG", help="That of the bill's labels and of messages.")
@click.option("--counts", is_flag=True, help="The number of products with each value.")
@click.option("--probabilities", is_flag=True, help="The chance of each value.")
@_repeated("--weight", "weights", "VAR=VALUE=W", "A value's weight in --probabilities.")
@click.option("--sample", type=int, metavar="N", help="Draw products uniformly.")
@click.option("--seed", type=int, help="Make --sample repeatable.")
@click.option("--engine", type=click.Choice(["diagram", "search"]), default="diagram")
@click.option("--method", type=click.Choice(["sat", "lookahead"]), help="For --engine search.")
@click.option("--order", type=click.Choice(["min-width", "static"]), help="For --method lookahead.")
@click.option("--time-limit", type=float, metavar="SECONDS", help="For compiling or searching.")
@click.option("--memory-limit", type=int, metavar="MIB", help="For that, and for labels.")
@click.option("--step-limit", type=int, metavar="N", help="The work for a frontier or for bounds.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def command(
    model: Path,
    costs: tuple[Path, ...],
    cost_columns: tuple[str, ...],
    encoding: str | None,
    max_instances: int | None,
    engine: str,
    method: str | None,
    order: str | None,
    time_limit: float | None,
    memory_limit: int | None,
    step_limit: int | None,
    as_json: bool,
    language: str | None,
    **flags: Any,
) -> None:
    """Print what is still possible in MODEL, a model file or a .pkw, and at what cost."""
    _collect_garbage_seldom()
    from pickwise.cli.query_request import Query
    from pickwise.cli.query_text import describe
    from pickwise.session.billing.audience import audience_of
    from pickwise.session.session import Session

    request = Query(**flags)
    if engine == "diagram" and (method or order):
        raise click.UsageError("--method and --order go with --engine search")
    if engine == "search" and step_limit is not None:
        raise click.UsageError("--step-limit goes with --engine diagram")
    limits = compiling.given({"time_limit": time_limit, "memory_limit": memory_limit})
    product = read_compiled(model, costs, cost_columns, encoding)
    if engine == "search":
        search = compiling.given({"method": method, "order": order})
        product = _search(
            product, model, costs, cost_columns, encoding, max_instances, {**search, **limits}
        )
    else:
        product = product or _compile(
            model, costs, cost_columns, encoding, max_instances, CompileOptions(**limits)
        )
        if given := compiling.given({"memory": memory_limit, "steps": step_limit}):
            product = product.with_limits(**given)
    audience = audience_of(product.outline, language=language)
    if language and not audience.language:
        known = ", ".join(product.outline.sales.languages) or "none"
        raise InputError(f"the model has no translation into {language!r}; it has {known}")
    session = Session(
        product.space.view(audience)
    )  # `Product.session` would load kernels that this never runs
    try:
        request.apply_to(session)
    except ConflictError as error:
        ways = "".join(f"\n  {repair}" for repair in error.repairs)
        raise ConflictError(error.message + (f"\nrepairs:{ways}" if ways else "")) from error
    answer = request.answer(session, for_reading=not as_json)
    if as_json:
        click.echo(json.dumps(answer, default=lambda part: part.to_data()))
    else:
        click.echo(describe(answer, product.outline))
    if "incomplete" in answer:
        raise LimitError("; ".join(f"{part}: {why}" for part, why in answer["incomplete"].items()))


def _collect_garbage_seldom() -> None:
    """Spare the collector's walks over Numba's objects, which would take a third of the run."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def _search(
    compiled: "Product | None",
    path: Path,
    costs: tuple[Path, ...],
    cost_columns: tuple[str, ...],
    encoding: str | None,
    max_instances: int | None,
    options: dict[str, Any],
) -> "Product":
    from pickwise.formats import read_model
    from pickwise.product import search_product

    model = (
        compiled.model
        if compiled
        else read_model(path, costs, cost_columns, encoding, max_instances)
    )
    return search_product(model, **options)


def _compile(
    path: Path,
    costs: tuple[Path, ...],
    cost_columns: tuple[str, ...],
    encoding: str | None,
    max_instances: int | None,
    options: CompileOptions,
) -> "Product":
    """Compile the model in a child process, which the limits and Ctrl-C can stop at once."""
    from concurrent.futures import ThreadPoolExecutor

    from pickwise.diagram.warming import warm_up_sweeps
    from pickwise.product import Product

    quiet = not sys.stderr.isatty()
    with ThreadPoolExecutor(1) as meanwhile:
        meanwhile.submit(warm_up_sweeps)  # after an install, the child then finds these made
        compiled = compiling.compile_supervised(
            path, costs, cost_columns, encoding, max_instances, options, quiet
        )
    return Product.from_bytes(compiled["content"])
