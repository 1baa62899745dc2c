"""Kernels are written to files and imported afresh, as a new process would after an upgrade."""

import importlib
import sys

import pytest

from pickwise.runtime import kernel_cache

CALLER = """
from pickwise.runtime.kernel import kernel
from shop_callee import Pair, scaled

@kernel
def total(amount):
    return scaled(Pair(amount, 1).net)
"""
CALLEE = """
from collections import namedtuple
from pickwise.runtime.kernel import kernel

RATE = 2
Pair = namedtuple("Pair", "net tax")

@kernel
def scaled(amount):
    return amount * RATE
"""


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Installs a callee, and gives the caller's `total(10)` and whether that came from the disk."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)  # it misses edits within one second
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "shop_caller.py").write_text(CALLER)

    def start(callee=CALLEE):
        (tmp_path / "shop_callee.py").write_text(callee)
        importlib.invalidate_caches()
        try:
            total = importlib.import_module("shop_caller").total
            return total(10), bool(total.stats.cache_hits)
        finally:
            del sys.modules["shop_caller"], sys.modules["shop_callee"]

    return start


@pytest.mark.parametrize(
    ("old", "new", "total"),
    [
        ("amount * RATE", "amount + RATE", 12),
        ("RATE = 2", "RATE = 3", 30),
        ("net tax", "tax net", 2),
    ],
    ids=["callee", "constant", "named tuple"],
)
def test_a_change_in_another_file_compiles_the_kernel_anew(start, old, new, total):
    assert start() == (20, False)
    assert start(CALLEE.replace(old, new)) == (total, False)
    assert start("# Other lines do not count.\n" + CALLEE) == (20, True)


def test_a_damaged_file_is_replaced(start, tmp_path):
    start()
    for path in (tmp_path / "cache/pickwise").iterdir():
        path.write_bytes(path.read_bytes()[:-100])
    assert [start(), start()] == [(20, False), (20, True)]


@pytest.mark.parametrize("has_second_folder", [False, True])
def test_kernels_run_where_a_folder_is_not_writable(
    start, tmp_path, monkeypatch, has_second_folder
):
    below_a_file = tmp_path / "shop_caller.py" / "kernels"  # not even root can make this
    folders = [below_a_file, tmp_path / "second"] if has_second_folder else [below_a_file]
    monkeypatch.setattr(kernel_cache, "cache_folders", lambda: folders)
    assert [start(), start()] == [(20, False), (20, has_second_folder)]
