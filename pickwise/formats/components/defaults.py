"""Gives a `default` statement its meaning in an instance."""

from collections.abc import Iterator, Sequence

from pickwise.errors import InputError
from pickwise.formats.components.formulas import FormulaCopy, Formulas, Needs
from pickwise.formats.components.layout import Node
from pickwise.formats.components.paths import resolve_path
from pickwise.formats.components.syntax import Aggregate, Call, ParsedFormula, Path, Tree
from pickwise.formats.cp.terms import Name, Term, Terms
from pickwise.formats.draft.expressions import joined
from pickwise.formats.draft.ratio import Ratio
from pickwise.model import ConditionalDefault, Expr, Op, Variable
from pickwise.model import expressions as ex
from pickwise.model.total import as_expression

_NO_POSITION = -1


def defaults_of(
    parts: Sequence[ParsedFormula], here: Node, formulas: Formulas, terms: Terms
) -> Iterator[ConditionalDefault]:
    """`parts` are the target, the value and any condition. Their indices are numbered together."""
    target, value, *condition = (part.root for part in parts)
    counted = (
        target.body.root if isinstance(target, Aggregate) and target.function == "count" else None
    )
    path = counted or target
    resolved = resolve_path(path, here) if isinstance(path, Path) else None
    if not isinstance(path, Path) or not resolved or resolved.rest:
        raise InputError("a default is for a variable, or for a count as in count(bags)")
    if counted:  # one copy for each place, rather than for each of its instances
        path = Path(path.steps[:-1], path.is_quoted, path.text)
    named: list[Tree] = [path] if path.steps and path.word != "root" else []
    comparison = Call("==", [*named, value]) if not counted else Call("&&", [*named, value])
    for copy in formulas.copies(ParsedFormula(Call("&&", [comparison, *condition])), here):
        node = copy.targets[path][1].node if named else resolved.start
        index = node.places[resolved.turns[-1].name].count if counted else node.variable
        if index is None:
            raise InputError("a default is for a variable, or for a count that can vary")
        variable = formulas.draft.variables[index]
        term, needs = formulas.meaning(_part(copy, value), Needs())
        tests = needs.conditions()
        for root in condition:
            held, more = formulas.meaning(_part(copy, root), Needs())
            tests += [*more.conditions(), as_expression(terms.whole_condition(held))]
        position = _position(variable, term, terms, formulas)
        yield ConditionalDefault(index, joined(Op.AND, tests), position)


def _part(copy: FormulaCopy, root: Tree) -> FormulaCopy:
    formula = ParsedFormula(root)
    targets = {path: copy.targets[path] for path in formula.paths if path in copy.targets}
    return FormulaCopy(formula, copy.here, copy.binding, targets, copy.anchors)


def _position(variable: Variable, value: Term, terms: Terms, formulas: Formulas) -> Expr:
    draft = formulas.draft
    if isinstance(value, Name):
        if value.word in variable.positions or not terms.is_variable(value.word):
            return ex.number(variable.position_of(value.word))
        source = draft.indices.get(value.word)
        if source is not None and not variable.is_numeric and not variable.is_switch:
            other = draft.variables[source]
            positions = (variable.positions.get(name, _NO_POSITION) for name in other.values)
            return ex.lookup(ex.value_of(source), zip(other.numbers, positions, strict=True))
    if variable.is_switch:
        return as_expression(terms.whole_condition(value))
    if not variable.is_numeric:
        raise InputError("the default of a variable with named values is a value or a variable")
    draft.formulas.expand(len(variable.values))
    steps = {number - 1: _NO_POSITION for number in variable.scaled}
    steps |= {max(variable.scaled) + 1: _NO_POSITION}
    steps |= {number: at for at, number in enumerate(variable.scaled)}
    scaled = Ratio.of(terms.number(value)).scaled(variable.decimals)
    return ex.lookup(draft.dependencies.without_totals(scaled), steps.items())
