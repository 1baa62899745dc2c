"""Runs the shop: `python -m pickwise_examples.shop`."""

from pathlib import Path

import click
import uvicorn
from pickwise_examples.shop.app import create_app


@click.command()
@click.option("--pickwise", default="http://127.0.0.1:8000", help="The Pickwise server.")
@click.option("--port", default=8001, help="Where the shop listens, on 127.0.0.1.")
@click.option("--orders", default="orders", type=Path, help="The folder to keep orders in.")
def main(pickwise: str, port: int, orders: Path) -> None:
    """Sell the model "sign" of a Pickwise server."""
    uvicorn.run(create_app(pickwise.rstrip("/"), orders), host="127.0.0.1", port=port)


if __name__ == "__main__":
    main()
