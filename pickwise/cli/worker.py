"""`pickwise worker`: a Celery worker for compile jobs."""

from pathlib import Path

import click


@click.command("worker")
@click.option(
    "--data-dir",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="The folder of the embedded database and broker.  [default: a folder of this user]",
)
@click.option("--concurrency", type=int, metavar="N", help="Compiles at once.  [default: 2]")
@click.option("--queue", metavar="NAME", help="The Celery queue.  [default: pickwise]")
@click.pass_context
def command(context: click.Context, /, **flags: object) -> None:
    """Run compile jobs until Ctrl-C or SIGTERM.

    Set PICKWISE_BROKER_URL and PICKWISE_DATABASE_URL as for the server. Without them this
    helps a server on the same machine and data folder.
    """
    from pickwise_jobs.queue.worker import run_worker
    from pickwise_jobs.settings import JobSettings

    context.exit(run_worker(JobSettings.load(**flags)))
