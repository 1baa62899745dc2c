"""What a compile tells while it runs and when it is done. All of it is plain data."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Progress:
    """How far a compile has come.

    `done` of `total` constraints are in a diagram of `nodes` nodes; `total` is 0 if unknown.
    After a sift, `sift_threshold` is what triggered it and `nodes_before` the size it met.
    """

    phase: str
    seconds: float
    done: int = 0
    total: int = 0
    nodes: int = 0
    sift_threshold: int = 0
    nodes_before: int = 0
    note: str = ""


@dataclass
class Report:
    """What a finished compile did, and how long that took."""

    strategy: str
    backend: str = ""
    seconds: float = 0.0
    nodes: int = 0
    edges: int = 0
    phases: dict[str, float] = field(default_factory=dict)  # seconds in each
    steps: list[Progress] = field(default_factory=list)  # sifts included
    notes: list[str] = field(default_factory=list)  # what each pass and attempt achieved
