"""What `diff` reports."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal

from pickwise.model import Rule
from pickwise.search.reasons.reasons import rule_to_data
from pickwise.session.naming import numeral

Amount = int | float
ChangeKind = Literal[
    "variable_added",
    "variable_removed",
    "variable_renamed",
    "value_added",
    "value_removed",
    "value_renamed",
    "value_died",
    "value_revived",
    "forced",
    "freed",
    "cost_added",
    "cost_removed",
    "unit_changed",
]
ExampleKind = Literal["lost", "gained", "cheaper", "dearer"]

SHOWN_CHANGES = 40  # a screen of text; the data has them all
LONGEST_COUNT = 24  # digits that the text spells out


@dataclass(frozen=True, slots=True)
class Change:
    """What became of one variable, or of some of its values. A cost's change has no `variable`."""

    kind: ChangeKind
    message: str
    variable: str = ""
    values: tuple[str, ...] = ()
    rules: tuple[Rule, ...] = ()

    def to_data(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "message": self.message,
            "variable": self.variable,
            "values": list(self.values),
            "rules": list(map(rule_to_data, self.rules)),
        }


@dataclass(frozen=True, slots=True)
class Example:
    """A `product` that was lost, gained or repriced, and those of its `values` that matter."""

    kind: ExampleKind
    message: str
    values: Mapping[str, str]
    product: Mapping[str, str]
    rules: tuple[Rule, ...] = ()
    totals: Mapping[str, str | Amount] = field(default_factory=dict)  # `cost`, `old` and `new`

    def to_data(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "message": self.message,
            "values": dict(self.values),
            "product": dict(self.product),
            "rules": list(map(rule_to_data, self.rules)),
            **self.totals,
        }


@dataclass(frozen=True, slots=True)
class CostChange:
    """The least and the greatest of new total less old, over the products of both versions.

    Unless it is `exact`, these are the furthest that were seen. It is None without any product.
    """

    change: tuple[Amount, Amount] | None
    exact: bool = True
    unit: str = ""

    def to_data(self) -> dict[str, Any]:
        change = list(self.change) if self.change else None
        return {"change": change} if self.exact else {"change": change, "exact": False}

    def __str__(self) -> str:
        if self.change is None:
            return "no product to compare" if self.exact else "not compared in time"
        if not any(self.change):
            return "unchanged" if self.exact else "no change was found in time"
        ends = (f"{Decimal(str(end)):+,f}" if end else "0" for end in dict.fromkeys(self.change))
        text = f"changes by {' to '.join(ends)} {self.unit}".rstrip()
        return text if self.exact else f"{text}, and perhaps by more or less"


@dataclass(frozen=True, slots=True, repr=False)
class Difference:
    """How a new version of a model differs from an old one. `str` gives it as text.

    `is_same` says whether the products and their totals are the same. It is None, as a count is,
    where the limits left that open; `notes` then say why.
    """

    is_same: bool | None
    both: int | None
    only_old: int | None
    only_new: int | None
    costs: Mapping[str, CostChange]
    changes: tuple[Change, ...]
    examples: tuple[Example, ...]
    notes: tuple[str, ...]

    def to_data(self) -> dict[str, Any]:
        """Plain data. Counts are text, since JSON's numbers cannot hold them."""
        counts = {"both": self.both, "only_old": self.only_old, "only_new": self.only_new}
        return {
            "same": self.is_same,
            **{name: None if count is None else numeral(count) for name, count in counts.items()},
            "costs": {name: change.to_data() for name, change in self.costs.items()},
            "changes": [change.to_data() for change in self.changes],
            "examples": [example.to_data() for example in self.examples],
            "notes": list(self.notes),
        }

    def __repr__(self) -> str:
        return f"<Difference: {self._counts()}>"

    def __str__(self) -> str:
        return "\n".join(self._lines())

    def _counts(self) -> str:
        counts = {"kept": self.both, "lost": self.only_old, "gained": self.only_new}
        return ", ".join(f"{_in_words(count)} {what}" for what, count in counts.items())

    def _lines(self) -> Iterator[str]:
        if self.is_same:
            yield "The products and their totals are the same."
        yield f"Products: {self._counts()}"
        yield from (f"{name}: {change}" for name, change in self.costs.items())
        changes = [change.message for change in self.changes[:SHOWN_CHANGES]]
        if more := len(self.changes) - len(changes):
            changes.append(f"and {more:,} more")
        sections = {
            "Changes": changes,
            "Lost, for example": self._messages("lost"),
            "Gained, for example": self._messages("gained"),
            "Totals, for example": self._messages("cheaper", "dearer"),
            "Notes": list(self.notes),
        }
        for heading, lines in sections.items():
            if lines:
                yield from ("", heading, *(f"  {line}" for line in lines))

    def _messages(self, *kinds: ExampleKind) -> list[str]:
        return [example.message for example in self.examples if example.kind in kinds]


def _in_words(count: int | None) -> str:
    if count is None:
        return "an unknown number"
    return f"{count:,}" if count < 10**LONGEST_COUNT else f"about {Decimal(count):.2e}"
