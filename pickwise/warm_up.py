"""`python -m pickwise.warm_up` fills Numba's cache, which otherwise fills on first use.

With the argument `compiler` or `queries` it does that half alone, so two processes can share it.
"""

import sys
from collections.abc import Callable

from pickwise.compiler import warming as compiler
from pickwise.diagram import rows
from pickwise.diagram import warming as diagram
from pickwise.search import rotation

HALVES: dict[str, tuple[Callable[[], None], ...]] = {
    "queries": (diagram.warm_up, rotation.warm_up),
    "compiler": (compiler.warm_up, rows.warm_up),
}

if __name__ == "__main__":
    for half in sys.argv[1:] or HALVES:
        if half not in HALVES:
            sys.exit(f"error: name {' or '.join(HALVES)}, or nothing for both")
        for warm_up in HALVES[half]:
            warm_up()
