"""What each layer of the answer must provide."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, NewType, TypeVar

from pickwise.runtime.stop import Stop
from pickwise.session.naming import Naming
from pickwise.session.solution_space import SolutionSpace
from pickwise.session.state import State

T = TypeVar("T")

Fields = dict[str, Any]
Total = int | float
Domains = dict[str, list[str] | list[tuple[str, str]]]  # values, or runs of them
Numeral = NewType("Numeral", str)  # a count in decimal digits


@dataclass(frozen=True, slots=True)
class Subject:
    """What one answer is about: a state on a diagram, and the client's options."""

    space: SolutionSpace
    state: State
    frontier: Sequence[str] | None = None
    epsilon: float | None = None


@dataclass(frozen=True, slots=True)
class Stage(Generic[T]):
    """One result of a layer. An approximate one may come before the last."""

    result: T
    is_last: bool = True
    note: str = ""  # names the limit that keeps the last one from being exact


class Layer(ABC, Generic[T]):
    """One layer for one client: how it is computed, and what that client was last sent of it.

    Results are arrays that all sessions share, so a layer keeps only a reference to the last.
    """

    name: ClassVar[str]
    fields: ClassVar[Mapping[str, Any]]  # the type of each field that `delta` gives
    is_optional: ClassVar[bool] = False  # sent only if `open` has a true field of its name
    needs_diagram: ClassVar[bool] = True
    may_be_overtaken: ClassVar[bool] = False  # later layers wait for it only briefly

    def __init__(self, space: SolutionSpace, naming: Naming) -> None:
        self._outline = space.outline
        self._naming = naming
        self._sent: T | None = None

    def is_due(self, subject: Subject) -> bool:
        """Whether the answer has this layer. Called once for each change."""
        return True

    @abstractmethod
    def sweeps(self, subject: Subject) -> int | None:
        """How many passes over the diagram `stages` takes; None if it may take any time."""

    @abstractmethod
    def stages(self, subject: Subject, stop: Stop) -> Iterator[Stage[T]]:
        """Compute the layer, on any thread."""

    @abstractmethod
    def delta(self, result: T) -> Fields | None:
        """What the client lacks of the result, if anything. It then counts as sent."""

    def size(self, result: T) -> int:
        """How many items `delta` may have to write."""
        return self._naming.listed_count
