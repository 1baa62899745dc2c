"""Whether an instance or a question is there."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

from pickwise.errors import Location
from pickwise.formats.draft.draft import Draft
from pickwise.formats.draft.expressions import joined
from pickwise.model import Expr, Op
from pickwise.model import expressions as ex


@dataclass(eq=False)
class Presence:
    """A condition under which all its `variables` apply. Where it fails, they are `(none)`.

    It holds only where its `parent` does, which is None if that is always there. Rules read it
    from an instance's own variables, so only one rule ties an instance to its count.
    """

    draft: Draft
    parent: "Presence | None"
    cause: Callable[[], Expr]
    message: str
    location: Location | None
    variables: list[int] = field(default_factory=list)

    @cached_property
    def holds(self) -> Expr:
        """Use it only once all variables are laid out."""
        if not self.variables:
            return self.cause()
        fewest = min(self.variables, key=lambda index: len(self.draft.variables[index].values))
        return applies(self.draft, fewest)

    def rule(self) -> Expr:
        others = (applies(self.draft, variable) for variable in self.variables)
        links = [
            ex.equivalent(self.holds, x) for x in (self.cause(), *others) if x is not self.holds
        ]
        return joined(Op.AND, links)


def lineage(presence: Presence | None) -> Iterator[Presence]:
    """It, and all that it implies."""
    while presence:
        yield presence
        presence = presence.parent


def is_none(draft: Draft, variable: int) -> Expr:
    return draft.formulas.atom(variable, (len(draft.variables[variable].answers),))


def applies(draft: Draft, variable: int) -> Expr:
    return draft.formulas.negation(is_none(draft, variable))


def either(draft: Draft, conditions: Iterable[Expr]) -> Expr:
    """A disjunction without constants, and with one test of each variable."""
    tests: dict[int, frozenset[int]] = {}
    others = []
    for part in (x for each in conditions for x in (each.args if each.op is Op.OR else (each,))):
        if part.op is Op.IS:
            tests[part.number] = tests.get(part.number, frozenset()) | part.positions
        elif part.op is not Op.NUMBER:
            others.append(part)
        elif part.number:
            return ex.number(1)
    if any(len(at) == len(draft.variables[index].values) for index, at in tests.items()):
        return ex.number(1)
    return joined(Op.OR, (*(draft.formulas.atom(*test) for test in tests.items()), *others))
