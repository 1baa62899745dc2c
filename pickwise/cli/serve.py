"""`pickwise serve`: the page, the API and the WebSocket, with a worker to compile."""

from pathlib import Path

import click

from pickwise.cli.compiling import model_name
from pickwise.cli.sources import FILE, reading_options
from pickwise.errors import InputError


@click.command("serve")
@click.argument("models", metavar="[MODEL]...", nargs=-1, type=FILE)
@reading_options
@click.option("--host", metavar="H", help="The address to listen on.  [default: 127.0.0.1]")
@click.option(
    "--port",
    metavar="N",
    type=click.IntRange(0, 65535),
    help="0 picks a free one.  [default: 8000]",
)
@click.option("--data-dir", type=click.Path(path_type=Path), help="Where models and jobs are kept.")
def command(
    models: tuple[Path, ...],
    costs: tuple[Path, ...],
    cost_columns: tuple[str, ...],
    encoding: str | None,
    max_instances: int | None,
    host: str | None,
    port: int | None,
    data_dir: Path | None,
) -> None:
    """Serve each MODEL under its file's stem, or else the examples.

    Further settings come from PICKWISE_* variables. Ctrl-C stops the server and its worker.
    """
    if (costs or cost_columns) and len(models) != 1:
        raise click.UsageError("--costs and --cost-column go with a single MODEL")
    paths = _by_name(models)

    from pickwise.formats import collect_source
    from pickwise_server.settings import ServerSettings

    settings = ServerSettings.load(host=host, port=port, data_dir=data_dir)
    sources = {
        name: collect_source(path, costs, cost_columns, encoding, max_instances)
        for name, path in paths.items()
    }

    from pickwise_server.startup.serving import serve

    serve(settings, sources)


def _by_name(models: tuple[Path, ...]) -> dict[str, Path]:
    paths: dict[str, Path] = {}
    for path in models:
        name = model_name(path)
        if paths.setdefault(name, path) != path:
            raise InputError(
                f"{paths[name]} and {path} would both be served as {name!r}; rename one"
            )
    return paths
