"""Reads a UVL model: first its tree, then the values of typed features, then its constraints."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from pickwise.errors import InputError
from pickwise.formats.draft.draft import Draft
from pickwise.formats.feature_models.features import Feature, add_feature_tree
from pickwise.formats.feature_models.uvl.composition import (
    Composition,
    Instance,
    Module,
    load_module,
)
from pickwise.formats.feature_models.uvl.constraints import Constraint, Node
from pickwise.formats.feature_models.uvl.domains import domain_of
from pickwise.formats.feature_models.uvl.meaning import Meaning, split_reference, value_references
from pickwise.formats.files.signs import Signs
from pickwise.formats.files.source import Files, located
from pickwise.formats.files.text import Text, quoted
from pickwise.model import Variable

_GAP = r"\s*+(?>(?:(?://[^\n]*+|/\*(?s:.*?)\*/)\s*+)*)"
SIGNS = Signs(
    (".uvl",),
    sure=rf"{_GAP}(?:namespace[ \t][^\n]*+{_GAP})?(?:features|imports|include)[ \t]*(?:\n|/[/*])",
    likely=rf"{_GAP}namespace\s",
)


def read_uvl(text: Text, files: Files, draft: Draft) -> None:
    composition = Composition(load_module(text, files))
    draft.display = replace(composition.root.display, label=composition.root.title)
    add_feature_tree(composition.root, draft)
    _refuse_other_amounts(composition, draft)
    for earlier, later in composition.sequences:
        needs = (draft.formulas.literal(draft.indices[f.name]) for f in (later, earlier))
        source = f"{later.title} comes after {earlier.title}"
        draft.add_rule(draft.formulas.implication(*needs), source, later.location)
    _add_values(composition, draft)
    for module in composition.modules:
        for constraint in module.document.constraints:
            with located(constraint.location):
                _add_constraint(constraint, module, composition, draft)


def _refuse_other_amounts(composition: Composition, draft: Draft) -> None:
    """Beside features that give it as a number, `Weight '2 kg'` would silently count as 0."""
    for instances in composition.instances.values():
        for declaration in (instance.declaration for instance in instances[:1]):
            for key, value in declaration.attributes.items():
                if key in draft.costs and not isinstance(value, Decimal):
                    found = f", not {quoted(value)}" if isinstance(value, str) else ""
                    raise InputError(
                        f"{quoted(key)} is a number elsewhere, so here too it must be "
                        f"a number without quotes or unit{found}",
                        declaration.location,
                    )


def _add_values(composition: Composition, draft: Draft) -> None:
    typed = {
        name: instances
        for name, instances in composition.instances.items()
        if instances and instances[0].declaration.type != "Boolean"
    }
    formulas = _formulas_of_one_value(composition, set(typed)) if typed else {}
    for name, instances in typed.items():
        declaration = instances[0].declaration
        with located(declaration.location):
            values = domain_of(name, declaration.type, formulas.get(name, ()))
            if not values:
                raise InputError(f"the constraints leave {quoted(name)} no value of its type")
        for instance in instances:
            _add_value(instance, values, draft)


def _formulas_of_one_value(
    composition: Composition, typed: set[str]
) -> dict[str, list[tuple[Node, str]]]:
    """For each typed feature, the conjuncts that speak of its value alone.

    One that speaks of two values bounds neither, as it lapses without the other's feature.
    """
    found = defaultdict(list)
    for module in composition.modules:
        for constraint in module.document.constraints:
            for formula in constraint.formula.conjuncts():
                words = {reference.word for reference in value_references(formula)}
                match [word for word in words if module.prefix + word in typed]:
                    case [word]:
                        found[module.prefix + word].append((formula, word))
    return found


def _add_value(instance: Instance, values: tuple[str, ...], draft: Draft) -> None:
    feature, flag = instance.feature, draft.indices[instance.feature.name]
    variable = Variable(
        instance.name,
        values,
        "integer" if instance.declaration.type == "Integer" else "enumeration",
        feature.display,
        section=draft.variables[flag].section,
        hidden=feature.hidden,
        parent=feature.name,
        location=feature.location,
    )
    # Otherwise each product without the feature would be counted once for every value.
    first = draft.formulas.atom(draft.add_variable(variable), (0,))
    rests = draft.formulas.implication(draft.formulas.literal(flag, False), first)
    draft.add_rule(rests, f"{feature.title} rests at {values[0]} unless selected", feature.location)


def _add_constraint(
    constraint: Constraint, module: Module, composition: Composition, draft: Draft
) -> None:
    copies: Sequence[Feature | None] = _copies_that_hold(
        constraint.formula, module, composition, draft
    )
    for copy in copies or [None]:
        condition = Meaning(composition, module, copy, draft).of(constraint.formula)
        source = constraint.source
        if copy:
            draft.formulas.expand(len(source))
            is_there = draft.formulas.literal(draft.indices[copy.name])
            condition = draft.formulas.implication(is_there, condition)
            source = f"in {copy.title}: {source}"
        draft.add_rule(condition, source, constraint.location)


def _copies_that_hold(
    formula: Node, module: Module, composition: Composition, draft: Draft
) -> Sequence[Feature]:
    """The copies of the innermost repeated feature that holds all that a formula names."""
    shared: dict[Feature, int] | None = None
    for reference in formula.references():
        found = split_reference(module.prefix + reference.word, composition)
        instances = composition.instances[found[0]] if found else []
        if not found and reference.word in draft.costs:  # as in sum(Weight)
            instances = composition.imported_roots(module)
        depths = {copy: at for each in instances for at, copy in enumerate(each.copies)}
        shared = depths if shared is None else {c: at for c, at in shared.items() if c in depths}
        if not shared:
            return []
    innermost = max(shared.values()) if shared else 0
    return [copy for copy, depth in (shared or {}).items() if depth == innermost]
