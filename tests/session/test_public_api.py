"""The public Python interface is a promise: add to these lists, but never change or remove."""

import dataclasses
import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest

import pickwise

ERRORS = "Cancelled Conflict Input Limit NoSolution Pickwise Unsupported"
CLASSES = "Configuration Explanation Finding Model ModelBuilder Product Repair Session"
CLASSES += " Bill Difference Validation"
FUNCTIONS = {
    "read_model": "(path, costs=(), cost_columns=(), encoding=None, max_instances=None, "
    "translations=())",
    "write_model": "(model, path, format=None, *, drop_costs=False)",
    "check_model": "(model, time_limit=60.0, ignore=())",
    "load": "(path, costs=(), encoding=None)",
    "diff": "(old, new, *, examples=3, engine='diagram', time_limit=600.0, memory_limit=4096, "
    "processes=None, on_progress=None)",
    "validate": "(model, sheet=None, *, encoding=None, most_failures=None, on_failure=None, "
    "on_progress=None)",
    "compile_model": "(model, *, strategy='auto', backend='auto', sift_threshold=None, "
    "sift_ratio=0.6, sift_growth=1.5, time_limit=600.0, memory_limit=4096, processes=None, "
    "on_progress=None)",
    "search_product": "(model, method='sat', *, order='min-width', time_limit=30.0, "
    "memory_limit=2048, isolated=True)",
}
PRODUCT = {
    "adopt": "(session)",
    "count": "()",
    "from_bytes": "(data)",
    "save": "(path)",
    "session": "(state=None, *, history=1000, stop=None, costs=None, language=None)",
    "to_bytes": "()",
    "with_limits": "(*, memory=512, steps=4000000000)",
}
SESSION = {
    "add": "(component)",
    "alternatives": "(variables, *, lowest=False, subtrees=False)",
    "apply": "(repair)",
    "at_point": "(point, costs=None)",
    "best": "(cost, k=5, *, maximize=False)",
    "bill": "()",
    "bound": "(cost, *, min=None, max=None)",
    "budget": "(epsilon=None)",
    "choose": "(choices)",
    "complete": "(cost=None, *, maximize=False)",
    "costs": "()",
    "count": "()",
    "counts": "()",
    "curve": "(variable, *, min=None, max=None, stretches=64)",
    "domains": "()",
    "duplicate": "(instance)",
    "exclude": "(variable, value)",
    "frontier": "(costs=None)",
    "include": "(variable, value)",
    "instances": "()",
    "keep": "(variable, values)",
    "lines": "()",
    "lowest": "()",
    "narrow": "(variable, *, min=None, max=None)",
    "price_change": "(since, cost)",
    "probabilities": "(weights=None)",
    "products": "(sort=None, *, descending=False, offset=0, limit=20)",
    "quantities": "()",
    "ranges": "()",
    "redo": "()",
    "remove": "(instance)",
    "repairs": "(variable, value, limit=5, *, moves=None)",
    "reset": "()",
    "restore": "(state)",
    "sample": "(n=1, seed=None)",
    "set": "(variable, value)",
    "snapshot": "(stop=None)",
    "states": "()",
    "suggest": "(choices)",
    "to_data": "()",
    "undo": "()",
    "unset": "(variable)",
    "why": "(variable, value=None, *, rules=True)",
    "write": "(name, text)",
}


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    bare = [p.replace(annotation=p.empty) for p in parameters if p.name != "self"]
    return str(inspect.Signature(bare))


def test_the_public_names():
    errors = [f"{name}Error" for name in ERRORS.split()]
    assert sorted(pickwise.__all__) == sorted([*errors, *CLASSES.split(), *FUNCTIONS])
    assert all(getattr(pickwise, name).__name__ == name for name in pickwise.__all__)
    assert all(issubclass(getattr(pickwise, name), pickwise.PickwiseError) for name in errors)


@pytest.mark.parametrize(
    ("owner", "signatures"),
    [(pickwise, FUNCTIONS), (pickwise.Product, PRODUCT), (pickwise.Session, SESSION)],
)
def test_the_signatures(owner, signatures):
    assert {name: signature(getattr(owner, name)) for name in signatures} == signatures


def test_the_attributes():
    public = {name for name in dir(pickwise.Session) if not name.startswith("_")}
    assert public == {*SESSION, "can_undo", "can_redo"}
    assert {"model", "engine", "capabilities"} <= {*dir(pickwise.Product)}
    fields = [field.name for field in dataclasses.fields(pickwise.Configuration)]
    assert fields == ["choices", "costs", "optimal"]


def test_importing_the_package_loads_neither_numpy_nor_numba():
    script = "import sys, pickwise; print({'numpy', 'numba'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_the_snippets_of_the_manual_run():
    page = (Path(__file__).parents[2] / "docs/reference/python.md").read_text(encoding="utf-8")
    snippets = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    assert len(snippets) >= 5
    exec("\n".join(snippets), {})
    assert [name for name in (*FUNCTIONS, *PRODUCT, *SESSION) if name not in page] == []
