"""Feature trees, as UVL, FeatureIDE and SXFM describe them: one Boolean for each feature."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from pickwise.errors import Location
from pickwise.formats.draft.draft import Draft
from pickwise.formats.draft.expressions import at_least
from pickwise.formats.files import limits
from pickwise.model import Display, Variable
from pickwise.model import expressions as ex

GroupKind = Literal["mandatory", "optional", "counted"]


@dataclass(eq=False, repr=False)
class Group:
    """Features below one parent, and how many of them it needs.

    In a counted group, a selected parent has from `least` to `most` of the features.
    """

    kind: GroupKind
    location: Location
    least: int = 0
    most: int | None = None
    features: list["Feature"] = field(default_factory=list)


@dataclass(eq=False, repr=False)
class Feature:
    name: str
    location: Location
    display: Display = Display()
    hidden: bool = False
    amounts: Mapping[str, Decimal] = field(default_factory=dict)  # by the cost's name
    groups: list[Group] = field(default_factory=list)

    @property
    def children(self) -> Sequence["Feature"]:
        return [feature for group in self.groups for feature in group.features]

    @property
    def title(self) -> str:
        return self.display.label or self.name


def add_feature_tree(root: Feature, draft: Draft) -> None:
    """Add a Boolean for each feature, and the rules of the tree.

    Each branch of the root becomes a section, and each set of alternatives one choice.
    All that lies below a hidden feature is hidden too.
    """
    features = []
    pending = [(root, "", root.title, "", 0)]
    while pending:
        feature, parent, section, choice, depth = pending.pop()
        limits.TREE_DEPTH.check(depth, feature.location)
        if parent and draft.variables[draft.indices[parent]].hidden:
            feature.hidden = True
        if depth == 1 and feature.children and not feature.hidden:
            section = feature.title
        _add_feature(feature, parent, section, choice, draft)
        features.append(feature)
        for number, group in reversed(list(enumerate(feature.groups, 1))):
            suffix = f" ({number})" if feature.groups[1:] else ""
            choice = feature.name + suffix if group.most == 1 and group.features[1:] else ""
            pending += ((f, feature.name, section, choice, depth + 1) for f in group.features[::-1])
    is_selected = draft.formulas.literal(draft.indices[root.name])
    draft.add_rule(is_selected, f"{root.title} is always selected", root.location)
    for feature in features:
        for group in feature.groups:
            _add_group_rules(feature, group, draft)


def _add_feature(feature: Feature, parent: str, section: str, choice: str, draft: Draft) -> None:
    variable = Variable(
        feature.name,
        display=feature.display,
        section=section,
        hidden=feature.hidden,
        parent=parent,
        group=choice,
        location=feature.location,
    )
    index = draft.add_variable(variable)
    for cost, amount in feature.amounts.items():
        draft.cost(cost, feature.location).state(index, 1, amount, feature.location)


def _add_group_rules(parent: Feature, group: Group, draft: Draft) -> None:
    formulas = draft.formulas
    above = formulas.literal(draft.indices[parent.name])
    members = [formulas.literal(draft.indices[feature.name]) for feature in group.features]
    for feature, member in zip(group.features, members, strict=True):
        text = f"{feature.title} is part of {parent.title}"
        draft.add_rule(formulas.implication(member, above), text, feature.location)
        if group.kind == "mandatory":
            text = f"{parent.title} requires {feature.title}"
            draft.add_rule(formulas.implication(above, member), text, feature.location)
    listed = ", ".join(feature.title for feature in group.features[:40])
    if group.least > 0:
        enough = formulas.implication(above, at_least(group.least, members))
        text = f"{parent.title} requires at least {group.least} of {listed}"
        draft.add_rule(enough, text, group.location)
    if group.most is not None and group.most < len(members):
        text = f"{parent.title} allows at most {group.most} of {listed}"
        draft.add_rule(ex.at_most(group.most, members), text, group.location)
