"""What `check` reports."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, get_args

from pickwise.errors import Location

if TYPE_CHECKING:  # `pickwise --help` imports this module, and must do without NumPy
    from pickwise.model import Rule

# In the order in which they are reported. The first and the last cannot be ignored.
Kind = Literal[
    "clash",
    "dead_value",
    "forced_value",
    "undetermined_variable",
    "redundant_rule",
    "unused_variable",
    "unchecked",
]
IGNORABLE: tuple[str, ...] = get_args(Kind)[1:-1]


@dataclass(frozen=True, slots=True)
class Finding:
    """One thing that a modeller should look at.

    `rules` are those that clash, the redundant one, or those that kill or force the values.
    """

    kind: Kind
    message: str
    location: Location | None = None
    variable: str = ""
    values: tuple[str, ...] = ()
    rules: tuple["Rule", ...] = ()

    def to_data(self) -> dict[str, Any]:
        from pickwise.search.reasons.reasons import rule_to_data

        return {
            "kind": self.kind,
            "message": self.message,
            "variable": self.variable,
            "values": list(self.values),
            "rules": [rule_to_data(rule) for rule in self.rules],
            "file": self.location.file if self.location else "",
            "line": self.location.line if self.location else 0,
        }

    def __str__(self) -> str:
        return f"{self.location}: {self.message}" if self.location else self.message
