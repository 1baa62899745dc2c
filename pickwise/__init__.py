"""Pickwise, an interactive product configurator that never leads to a dead end.

    product = pickwise.compile_model(pickwise.read_model("car.cp"))
    session = product.session()
    session.set("engine", "diesel")
    session.domains()

In the order of the data's path: `formats` reads files into a `model`, the `compiler` makes its
`diagram`, and `search` answers without one, both by way of the clauses of `logic`. A `session` asks
either engine, and `product` and `cli` are the ways in. `changes` tells what an edit did. `runtime`
and `errors` serve them all.

All but the errors are imported on first use, since NumPy and Numba are slow to load.
"""

import importlib
from typing import TYPE_CHECKING

from pickwise.errors import (
    CancelledError,
    ConflictError,
    InputError,
    LimitError,
    NoSolutionError,
    PickwiseError,
    UnsupportedError,
)

if TYPE_CHECKING:
    from pickwise.changes.diff.compare import diff
    from pickwise.changes.diff.difference import Difference
    from pickwise.changes.validate.run import validate
    from pickwise.changes.validate.validation import Validation
    from pickwise.formats import ModelBuilder, read_model, write_model
    from pickwise.model import Model
    from pickwise.product import Product, compile_model, load, search_product
    from pickwise.search.reasons.check import check_model
    from pickwise.search.reasons.findings import Finding
    from pickwise.session.billing.bill import Bill
    from pickwise.session.questions.configuration import Configuration
    from pickwise.session.questions.explanations import Explanation
    from pickwise.session.questions.repairs import Repair
    from pickwise.session.session import Session

__all__ = [
    "Bill",
    "CancelledError",
    "Configuration",
    "ConflictError",
    "Difference",
    "Explanation",
    "Finding",
    "InputError",
    "LimitError",
    "Model",
    "ModelBuilder",
    "NoSolutionError",
    "PickwiseError",
    "Product",
    "Repair",
    "Session",
    "UnsupportedError",
    "Validation",
    "check_model",
    "compile_model",
    "diff",
    "load",
    "read_model",
    "search_product",
    "validate",
    "write_model",
]

_HOMES = {
    "Bill": "session.billing.bill",
    "Configuration": "session.questions.configuration",
    "Difference": "changes.diff.difference",
    "Explanation": "session.questions.explanations",
    "Finding": "search.reasons.findings",
    "Model": "model",
    "ModelBuilder": "formats",
    "Product": "product",
    "Repair": "session.questions.repairs",
    "Session": "session.session",
    "Validation": "changes.validate.validation",
    "check_model": "search.reasons.check",
    "compile_model": "product",
    "diff": "changes.diff.compare",
    "load": "product",
    "read_model": "formats",
    "search_product": "product",
    "validate": "changes.validate.run",
    "write_model": "formats",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'pickwise' has no attribute {name!r}")
    return getattr(importlib.import_module(f"pickwise.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
