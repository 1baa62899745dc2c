"""What a draft says beyond flat variables: components, conditions on questions, and defaults."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from pickwise.errors import InputError, LimitError, Location, suggest
from pickwise.formats.files import limits
from pickwise.formats.files.text import quoted
from pickwise.model import Variable
from pickwise.model.components import Multiplicity, StatedDefault

if TYPE_CHECKING:
    from pickwise.formats.draft.draft import Draft


@dataclass
class Structure:
    """A draft that has any is a blueprint: its formulas get their meaning when it is expanded.

    `types` is shared by a model and all its types of component.
    """

    types: dict[str, "Draft"] = field(default_factory=dict)
    multiplicities: dict[str, Multiplicity] = field(
        default_factory=dict
    )  # by the name of a variable
    defaults: list[StatedDefault] = field(default_factory=list)
    is_type: bool = False

    def __bool__(self) -> bool:
        return bool(self.is_type or self.types or self.multiplicities or self.defaults)

    def type_named(self, name: str, location: Location | None) -> "Draft":
        if name not in self.types:
            hint = suggest(name, self.types)
            raise InputError(f"there is no component {quoted(name)}{hint}", location)
        return self.types[name]


def cardinality(name: str, least: int, most: int | None, max_instances: int | None) -> Multiplicity:
    """From `least` to `most` instances. With no `most`, up to `max_instances`."""
    if most is None:
        if max_instances is None:
            raise InputError(
                f"the cardinality of {quoted(name)} has no upper end; give it one, "
                "or say how many instances to allow with --max-instances N"
            )
        most = max(least, max_instances)
    if not 0 <= least <= most:
        raise InputError(f"{quoted(name)} cannot have from {least} to {most} instances")
    check_expansion(most, name, None)
    return Multiplicity(least=least, most=most)


def check_expansion(
    size: int, path: str, location: Location | None, limit: limits.Limit = limits.EXPANSION
) -> None:
    if size > limit.most:
        message = f"with {quoted(path)}, this passes the limit of {limit.most:,} {limit.what}"
        raise LimitError(f"{message}; allow fewer instances", location)


def counter(variable: Variable, multiplicity: Multiplicity) -> Variable:
    """The variable with the numbers of instances as its values. A component is declared as one."""
    values = tuple(map(str, range(multiplicity.least, multiplicity.most + 1)))
    return Variable(
        variable.name,
        values,
        "integer",
        variable.display,
        section=variable.section,
        hidden=variable.hidden,
        location=variable.location,
        former_names=variable.former_names,
    )
