"""Two BDD packages behind one small interface: CUDD, which can sift, and OxiDD."""

import functools
import importlib.util
from collections.abc import Iterable, Sequence
from importlib.machinery import PathFinder
from typing import Any, Protocol, Self

import psutil

from pickwise.errors import UnsupportedError

_CUDD_BYTES_PER_NODE = 96  # a node, its hash slot, its share of the cache, and dead nodes
_CUDD_BASE_BYTES = 12 * 2**20  # an empty manager must fit, however small the allowance
_CUDD_BYTES_PER_BIT = 4096  # each level starts with a hash table of its own
_CUDD_VISITS_PER_SWAP = 50  # what a swap of two empty levels costs
_CUDD_FIRST_CACHE = 2**14  # entries; it grows by itself, and dd's default is slow to set up
# dd has no error class for a full manager. CUDD then returns NULL, which dd words in these ways.
_CUDD_OUT_OF_ROOM = (
    "`DdNode *node` is `NULL` pointer",
    "CUDD appears to have run out of memory",
    "Failed to reorder",  # its other cause, groups that are not runs of the order, cannot arise
    "failed to add var",
    "failed to initialize CUDD",
)
_OXIDD_SPARE_NODES = 2**16  # so that the tiniest allowance can still encode a condition
_OXIDD_MOST_CACHE = 2**21  # entries; its cache cannot grow, and all of it is set up at the start


class Function(Protocol):
    """A Boolean function, as a BDD of either package."""

    def __and__(self, other: Self) -> Self: ...
    def __or__(self, other: Self) -> Self: ...
    def __invert__(self) -> Self: ...


class Backend(Protocol):
    """A BDD package. Bits are numbered by their first order."""

    name: str
    can_sift: bool
    true: Function
    false: Function

    def bit(self, index: int) -> Function: ...
    def ite(self, condition: Function, then: Function, otherwise: Function) -> Function: ...
    def size(self, function: Function) -> int: ...
    def level_of(self, bit: int) -> int: ...
    def keep_together(self, spans: Iterable[tuple[int, int]]) -> None: ...
    def collect(self) -> None:
        """Free dead nodes if room is getting short."""

    def sift(self, most_visits: int | None) -> None:
        """Reorder, but start on no further bit after about this many visits to nodes."""

    def branches(self, function: Function) -> tuple[int, Function, Function]:
        """The top bit of a function that is not constant, and its low and high cofactors."""


class Cudd:
    name = "cudd"
    can_sift = True

    def __init__(self, bits: int, node_room: int) -> None:
        from dd import cudd

        room = _CUDD_BASE_BYTES + bits * _CUDD_BYTES_PER_BIT + node_room * _CUDD_BYTES_PER_NODE
        # dd refuses an estimate above the machine's memory.
        estimate = min(room, psutil.virtual_memory().total // 2)
        self._manager = cudd.BDD(memory_estimate=estimate, initial_cache_size=_CUDD_FIRST_CACHE)
        self._manager.configure(reordering=False, max_memory=room)
        self._names: Sequence[str] = [f"b{index}" for index in range(bits)]
        self._manager.declare(*self._names)
        self.true: Function = self._manager.true
        self.false: Function = self._manager.false

    def bit(self, index: int) -> Any:
        return self._manager.var(self._names[index])

    def ite(self, condition: Function, then: Function, otherwise: Function) -> Any:
        return self._manager.ite(condition, then, otherwise)

    def size(self, function: Any) -> int:
        return len(function)

    def collect(self) -> None:
        """CUDD does so by itself."""

    def level_of(self, bit: int) -> int:
        return int(self._manager.level_of_var(self._names[bit]))

    def keep_together(self, spans: Iterable[tuple[int, int]]) -> None:
        for first, length in spans:
            if length > 1:
                self._manager.group({self._names[first]: length})

    def sift(self, most_visits: int | None) -> None:
        if most_visits:
            visits_per_swap = _CUDD_VISITS_PER_SWAP + len(self._manager) // len(self._names)
            self._manager.configure(max_swaps=most_visits // visits_per_swap + 1)
        self._manager.reorder()

    def branches(self, function: Any) -> tuple[int, Function, Function]:
        if function.negated:
            return function._index, ~function.low, ~function.high
        return function._index, function.low, function.high


class Oxidd:
    name = "oxidd"
    can_sift = False

    def __init__(self, bits: int, node_room: int) -> None:
        from oxidd.bcdd import BCDDManager

        # Dead nodes stay until `collect`, so half of the room is theirs.
        room = 2 * node_room + 4 * bits + _OXIDD_SPARE_NODES
        self._manager: Any = BCDDManager(room, min(room // 4, _OXIDD_MOST_CACHE), 1)
        self._manager.add_vars(bits)
        self._room, self._collect_above = room, room // 2
        self.true: Function = self._manager.true()
        self.false: Function = self._manager.false()

    def bit(self, index: int) -> Any:
        return self._manager.var(index)

    def ite(self, condition: Any, then: Function, otherwise: Function) -> Any:
        return condition.ite(then, otherwise)

    def size(self, function: Any) -> int:
        return int(function.node_count())

    def collect(self) -> None:
        if self._manager.approx_num_inner_nodes() > self._collect_above:
            self._manager.gc()
            live = self._manager.num_inner_nodes()
            self._collect_above = max((self._room + live) // 2, live + self._room // 10)

    def level_of(self, bit: int) -> int:
        return bit

    def keep_together(self, spans: Iterable[tuple[int, int]]) -> None:
        """Nothing ever moves."""

    def sift(self, most_visits: int | None) -> None:
        raise UnsupportedError("OxiDD cannot sift")

    def branches(self, function: Any) -> tuple[int, Function, Function]:
        high, low = function.cofactors()
        return function.node_var(), low, high


@functools.cache
def has_cudd() -> bool:
    """Looks without importing `dd`, which takes as long as a small compile."""
    package = importlib.util.find_spec("dd")
    folders = package and package.submodule_search_locations
    return bool(folders and PathFinder.find_spec("dd.cudd", folders))


def choose_backend(wanted: str, sifts: bool) -> str:
    """The back end for an attempt. OxiDD is faster on a fixed order, but only CUDD can sift."""
    if wanted == "cudd" and not has_cudd():
        raise UnsupportedError("dd has no CUDD for this platform or Python; use the back end oxidd")
    if wanted != "auto":
        return wanted
    return "cudd" if sifts and has_cudd() else "oxidd"


def open_backend(name: str, bits: int, node_room: int) -> Backend:
    return Cudd(bits, node_room) if name == "cudd" else Oxidd(bits, node_room)


def is_out_of_room(error: Exception) -> bool:
    """Whether an error says that a BDD package is full, and not that something else went wrong."""
    if isinstance(error, ValueError | RuntimeError):
        return str(error).startswith(_CUDD_OUT_OF_ROOM)
    return isinstance(error, MemoryError)
