"""What a caller can ask of a compile."""

import math
from dataclasses import dataclass

from pickwise.errors import InputError

STRATEGIES = ("auto", "paper")
BACKENDS = ("auto", "cudd", "oxidd")


@dataclass(frozen=True)
class CompileOptions:
    """The settings of one compile. The defaults for sifting are Narodytska and Walsh's (2007)."""

    strategy: str = "auto"
    backend: str = "auto"
    sift_threshold: int | None = None  # BDD nodes at the first sift; None: the strategy's own
    sift_ratio: float = 0.6  # the threshold grows when a sift leaves more than this share of it
    sift_growth: float = 1.5
    time_limit: float = 600.0  # seconds
    memory_limit: int = 4096  # MiB
    processes: int | None = None  # how many may race; None: one for each core, up to four

    def __post_init__(self) -> None:
        checks = (
            ("strategy", self.strategy in STRATEGIES, " or ".join(STRATEGIES)),
            ("backend", self.backend in BACKENDS, " or ".join(BACKENDS)),
            ("sift_threshold", self.sift_threshold is None or self.sift_threshold > 0, "positive"),
            ("sift_ratio", 0 < self.sift_ratio <= 1, "above 0 and at most 1"),
            ("sift_growth", 1 < self.sift_growth <= 100, "above 1 and at most 100"),
            ("time_limit", 0 < self.time_limit < math.inf, "a positive number of seconds"),
            ("memory_limit", self.memory_limit > 0, "a positive number of MiB"),
            ("processes", self.processes is None or self.processes > 0, "positive"),
        )
        for name, is_valid, expected in checks:
            if not is_valid:
                raise InputError(f"{name} must be {expected}, not {getattr(self, name)!r}")
