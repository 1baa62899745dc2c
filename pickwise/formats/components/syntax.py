"""CP formulas as trees, which are parsed once and then worked out in every instance."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pickwise.errors import InputError
from pickwise.formats.cp.expressions import Embedded, FormulaParse
from pickwise.formats.cp.scanner import STRING, unquote
from pickwise.formats.cp.terms import FUNCTIONS
from pickwise.formats.draft.trees import descendants

AGGREGATES = ("count", "sum", "min", "max", "all", "any")
MOST_NESTED_AGGREGATES = 20

_NEXT_STEP = re.compile(rf"\.([^\W\d][\w']*+|{STRING})")
_OPEN_INDEX = re.compile(r"\[")
_INDEX = re.compile(r"\s*+(?:([^\W\d]\w*+)(?:\s*+([-+])\s*+([0-9]{1,9}))?|([0-9]{1,9}))\s*+\]")


class Index(NamedTuple):
    """`[i + 1]` or `[last - 1]`; without a `name`, `[3]`."""

    name: str
    offset: int


class Step(NamedTuple):
    name: str
    at: Index | None = None


class Tree:
    __slots__ = ()

    @property
    def children(self) -> Sequence["Tree"]:
        return ()


@dataclass(frozen=True, slots=True, eq=False)
class Path(Tree):
    """`bike[i].bag.volume`. With one step it may also be a value, a number or an index."""

    steps: tuple[Step, ...]
    is_quoted: bool
    text: str

    @property
    def word(self) -> str | None:
        """Its name, if that is all there is to it."""
        return self.steps[0].name if self.steps[1:] == () and not self.steps[0].at else None


@dataclass(frozen=True, slots=True, eq=False)
class Call(Tree):
    symbol: str
    operands: Sequence[Tree]

    @property
    def children(self) -> Sequence[Tree]:
        return self.operands


@dataclass(frozen=True, slots=True, eq=False)
class Aggregate(Tree):
    """A leaf to the formula around it, since its `body` is worked out for instances of its own."""

    function: str
    body: "ParsedFormula"


class ParsedFormula:
    """A tree, with its `paths` and `aggregates` in the order of the source."""

    def __init__(self, root: Tree) -> None:
        parts = list(descendants(root))
        calls = [part for part in parts if isinstance(part, Call)]
        self.root, self.size = root, len(parts)
        self.aggregates = [part for part in parts if isinstance(part, Aggregate)]
        self.comparisons = [
            c for c in calls if c.symbol in ("==", "!=", "<", "<=", ">", ">=", "in")
        ]
        # The name of a cost or of a grid is not looked up in an instance.
        foreign = {call.children[0] for call in calls if call.symbol in ("total", "grid")}
        self.paths = [part for part in parts if isinstance(part, Path) and part not in foreign]
        self.depth: int = max((each.body.depth + 1 for each in self.aggregates), default=0)
        self.all_paths: list[Path] = [
            *self.paths,
            *(path for each in self.aggregates for path in each.body.all_paths),
        ]
        if self.depth > MOST_NESTED_AGGREGATES:
            raise InputError(f"aggregates can be nested {MOST_NESTED_AGGREGATES} deep at most")


def parse(source: str) -> ParsedFormula:
    return ParsedFormula(_Parse(Embedded(source, None).span).parse())


class _Parse(FormulaParse[Tree]):
    functions = tuple(dict.fromkeys((*FUNCTIONS, *AGGREGATES)))

    def build(self, symbol: str, operands: list[Tree], offset: int) -> Tree:
        if symbol in AGGREGATES and len(operands) == 1:
            return Aggregate(symbol, ParsedFormula(operands[0]))
        if symbol in AGGREGATES and symbol not in FUNCTIONS:
            raise InputError(f"{symbol}() takes one formula, as in sum(bags.volume)")
        return Call(symbol, operands)

    def read_name(self, match: re.Match[str]) -> Tree:
        steps = [Step(unquote(match["name"]), self._index())]
        while step := self._match(_NEXT_STEP):
            steps.append(Step(unquote(step[1]), self._index()))
        text = self._content[match.start("name") : self._at]
        return Path(tuple(steps), text[0] == '"', text)

    def _index(self) -> Index | None:
        if not self._match(_OPEN_INDEX):
            return None
        if not (match := self._match(_INDEX)):
            raise self._expected("an index as in [0], [i], [i + 1] or [last]")
        name, sign, offset, number = match.groups("")
        return Index(name, int(sign + (offset or number or "0")))
