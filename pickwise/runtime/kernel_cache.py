"""Keeps compiled kernels on disk, under a digest of everything that they were made from.

Numba's own cache looks at a kernel's file alone. It misses a change to a callee, a constant or a
named tuple in another file, and would run stale code after an upgrade.
"""

import contextlib
import hashlib
import os
import pickle
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import numba
import numpy as np
import platformdirs
from numba.core import compiler, serialize
from numba.core.caching import NullCache
from numba.core.runtime import rtsys

from pickwise.errors import InputError
from pickwise.runtime import first_use
from pickwise.runtime.files import write_whole

# Another installed release may share the folder, so replaced code is not removed at once.
KEEP_REPLACED_SECONDS = 7 * 24 * 3600
DIGEST_BYTES = 32


def cache_folders() -> list[Path]:
    """Where kernels are looked for. The first that is writable gets new ones."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen, "pickwise")]
    beside_the_code = Path(__file__).with_name("__pycache__") / "kernels"
    return [beside_the_code, platformdirs.user_cache_path("pickwise", appauthor=False) / "kernels"]


class KernelCache(NullCache):  # type: ignore[misc]
    """One file for each signature. Without a writable folder, each process compiles anew."""

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher = dispatcher
        self._name = f"{dispatcher.py_func.__module__}.{dispatcher.py_func.__name__}"

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # Stored code needs only the allocator. The rest of Numba's compiler is slow to import.
        rtsys.initialize(target_context)
        name = self._file_name(sig, target_context.codegen())
        for folder in cache_folders():
            with contextlib.suppress(OSError):
                stored = (folder / name).read_bytes()
                checksum, payload = stored[:DIGEST_BYTES], stored[DIGEST_BYTES:]
                if hashlib.sha256(payload).digest() == checksum:  # LLVM aborts on damaged code
                    return compiler.CompileResult._rebuild(target_context, *pickle.loads(payload))
        first_use.announce()
        return None

    def save_overload(self, sig: Any, data: Any) -> None:
        if data.library.has_dynamic_globals:  # it holds addresses of this process
            return
        name = self._file_name(sig, data.codegen)
        payload = serialize.dumps(data._reduce())
        for folder in cache_folders():
            with contextlib.suppress(OSError, InputError):
                folder.mkdir(parents=True, exist_ok=True)
                write_whole(folder / name, hashlib.sha256(payload).digest() + payload)
                _remove_replaced(folder, name)
                return

    def _file_name(self, signature: Any, codegen: Any) -> str:
        code = _digest(*_ingredients(self._dispatcher, set()))
        tools = sys.version_info[:2], numba.__version__, np.__version__, numba.config.BOUNDSCHECK
        call = _digest(*_type_layouts(signature), tools, codegen.magic_tuple())
        return f"{self._name}-{code}-{call}"


def _remove_replaced(folder: Path, name: str) -> None:
    kernel, code, _ = name.split("-")
    for path in folder.glob(f"{kernel}-*"):
        if code not in path.name and time.time() - path.stat().st_mtime > KEEP_REPLACED_SECONDS:
            path.unlink()


def _digest(*ingredients: object) -> str:
    return hashlib.sha256(repr(ingredients).encode()).hexdigest()[:20]


def _ingredients(thing: Any, seen: set[int]) -> Iterator[object]:
    """All that Numba bakes into machine code when a kernel names `thing`."""
    if function := getattr(thing, "py_func", None):
        yield function.__module__, function.__name__
        if id(function) not in seen:
            seen.add(id(function))
            yield sorted(thing.targetoptions.items())
            yield from _ingredients(function.__defaults__, seen)
            yield from _code_ingredients(function.__code__, function.__globals__, seen)
    elif isinstance(thing, np.ndarray):
        yield thing.dtype.str, thing.shape, thing.tobytes()
    elif isinstance(thing, tuple):
        yield getattr(thing, "_fields", len(thing))
        for item in thing:
            yield from _ingredients(item, seen)
    elif isinstance(thing, type):
        yield thing.__module__, thing.__name__, getattr(thing, "_fields", ())
    elif isinstance(thing, int | float | str | bytes | np.generic | None):
        yield thing
    elif isinstance(thing, frozenset):
        yield sorted(map(repr, thing))
    else:
        yield getattr(thing, "__name__", type(thing).__name__)


def _code_ingredients(code: CodeType, names: dict[str, Any], seen: set[int]) -> Iterator[object]:
    yield code.co_code, code.co_names, code.co_argcount
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _code_ingredients(constant, names, seen)
        else:
            yield from _ingredients(constant, seen)
    named = [names[name] for name in code.co_names if name in names]
    for module in [thing for thing in named if isinstance(thing, ModuleType)]:
        if module is not np:  # its version stands for it
            named += [vars(module)[name] for name in code.co_names if name in vars(module)]
    for thing in named:
        yield from _ingredients(thing, seen)


def _type_layouts(types: Any) -> Iterator[object]:
    """A named tuple's type prints without its fields, though their order is compiled in."""
    for argument in types:
        yield str(argument)
        if home := getattr(argument, "instance_class", None):
            yield home.__module__, getattr(argument, "fields", ())
        yield from _type_layouts(getattr(argument, "types", ()))
