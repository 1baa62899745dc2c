"""Runs the benchmarks: every module in `topics/` is one."""

import importlib
import pkgutil
from pathlib import Path

import click

from benchmarks.harness import Options
from benchmarks.output import markdown, save_plot

TOPICS = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent / "topics")])]


@click.command()
@click.argument("topics", nargs=-1, type=click.Choice(TOPICS))
@click.option(
    "--models",
    envvar="PICKWISE_MODELS",
    type=click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path),
    help="The folder of real models.",
)
@click.option("--quick", is_flag=True, help="Fewer and smaller runs.")
@click.option("--soak-seconds", default=60.0, help="How long the server's soak lasts.")
@click.option("--output", default="bench-results", type=click.Path(path_type=Path))
def main(
    topics: tuple[str, ...], models: Path | None, quick: bool, soak_seconds: float, output: Path
) -> None:
    """Print each topic's tables, and save them with their plots."""
    options = Options(models, quick, soak_seconds)
    output.mkdir(parents=True, exist_ok=True)
    for topic in topics or TOPICS:
        texts = []
        for table in importlib.import_module(f"benchmarks.topics.{topic}").run(options):
            texts.append(markdown(table))
            click.echo(texts[-1])
            if table.plot and table.rows:
                click.echo(f"Plot: {save_plot(table, output)}\n")
        (output / f"{topic}.md").write_text("\n".join(texts), encoding="utf-8")


if __name__ == "__main__":
    main()
