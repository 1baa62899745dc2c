"""A formula's meaning in an instance: once for each number of its indices, where all is there."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from pickwise.errors import InputError
from pickwise.formats.components.layout import Node, Place
from pickwise.formats.components.paths import (
    Binding,
    ResolvedPath,
    Target,
    anchors_of,
    free_indices,
    resolve_path,
    resolve_paths,
)
from pickwise.formats.components.presence import Presence, applies, either, lineage
from pickwise.formats.components.syntax import Aggregate, Call, ParsedFormula, Path, Tree
from pickwise.formats.cp import arithmetic
from pickwise.formats.cp.terms import Name, Term, Terms
from pickwise.formats.draft.dependencies import Number
from pickwise.formats.draft.draft import Draft
from pickwise.formats.draft.expressions import calculated, joined
from pickwise.formats.draft.ratio import Ratio
from pickwise.formats.draft.trees import fold_tree
from pickwise.formats.files.text import quoted
from pickwise.model import NONE, Expr, Op
from pickwise.model import expressions as ex
from pickwise.model.rules import evaluate, scope_of

_ZERO, _ONE = ex.number(0), ex.number(1)


@dataclass(slots=True)
class FormulaCopy:
    """A formula in one instance, with a number for each index, and so a target for each path."""

    formula: ParsedFormula
    here: Node
    binding: Binding
    targets: dict[Path, tuple[ResolvedPath, Target]]
    anchors: Sequence[Node] = ()  # further instances that must be there


@dataclass(slots=True)
class Needs:
    """What must be there for a formula to have a meaning, each with a test of it."""

    tests: dict[Presence | Expr, Expr] = field(default_factory=dict)

    def conditions(self, given: "Needs | None" = None) -> list[Expr]:
        """Without those that the others imply, or that are `given`."""
        implied: set[Presence | Expr] = set(given.tests if given else ())
        for need in [*self.tests, *implied]:
            if isinstance(need, Presence):
                implied.update(lineage(need.parent))
        return [test for need, test in self.tests.items() if need not in implied]

    def add(self, presence: Presence | None, test: Expr | None = None) -> None:
        if presence and presence not in self.tests:
            self.tests[presence] = test or presence.holds


class Formulas:
    """`stand_ins` are numbers to use in place of some variables."""

    def __init__(self, draft: Draft, terms: Terms) -> None:
        self.stand_ins: dict[int, Number] = {}
        self.draft, self._terms = draft, terms
        self._defined: dict[str, Needs] = {}

    def copies(
        self, formula: ParsedFormula, here: Node, given: Binding | None = None, counts: bool = False
    ) -> Iterator[FormulaCopy]:
        """If it `counts`, the formula is one path, which is followed up to its last place."""
        given, stop = given or {}, -1 if counts else None
        resolved_paths = resolve_paths(formula, here)
        sizes = free_indices(formula, here, resolved_paths, stop)
        free = [key for key in sizes if key not in given]
        self.draft.formulas.expand(math.prod(sizes[key] for key in free) * formula.size)
        anchors = anchors_of(formula, here, free)
        for numbers in itertools.product(*(range(sizes[key]) for key in free)):
            binding = {**given, **dict(zip(free, numbers, strict=True))}
            found = (
                (path, resolved, resolved.follow(binding, stop))
                for path, resolved in resolved_paths.items()
            )
            targets = {path: (resolved, target) for path, resolved, target in found if target}
            picked = [target.node for resolved in anchors if (target := resolved.follow(binding))]
            if (len(targets), len(picked)) == (len(resolved_paths), len(anchors)):
                yield FormulaCopy(formula, here, binding, targets, picked)

    def meaning(self, copy: FormulaCopy, around: Needs | None = None) -> tuple[Term, Needs]:
        """Its term, and what it needs. It never divides by zero where a need is not met."""
        needs, formula = Needs(), copy.formula
        tested = {_tested(call) for call in formula.comparisons}
        leaves: dict[Tree, Term] = {}
        for path, (resolved, target) in copy.targets.items():
            if path in tested and target.node.variable is not None:
                leaves[path] = Name(target.node.path, is_quoted=True)
            else:
                leaves[path] = self._leaf(path, resolved, target, needs)
        for node in (*copy.anchors, copy.here) if around is None else copy.anchors:
            needs.add(node.presence)
        for aggregate in formula.aggregates:
            leaves[aggregate] = self._aggregate(aggregate, copy, needs, around or Needs())
        all_needs = Needs({**(around.tests if around else {}), **needs.tests})

        def combine(part: Tree, operands: list[Term]) -> Term:
            if not isinstance(part, Call):
                return leaves[part] if part in leaves else _word(part, copy.binding)
            if part.symbol in ("/", "%") and all_needs.tests:
                operands[1] = self._spared(operands[1], all_needs)
            return self._terms.apply(part.symbol, operands)

        return fold_tree(formula.root, combine), needs

    def requirement(self, copy: FormulaCopy) -> Expr:
        """A rule, which is passed over where it names something that is not there."""
        term, needs = self.meaning(copy)
        absences = map(self.draft.formulas.negation, needs.conditions())
        return either(self.draft, (*absences, self._terms.condition(term)))

    def condition(self, formula: ParsedFormula, here: Node) -> Expr:
        """False where it names something that is not there."""
        meanings = map(self.meaning, self._single(formula, here))
        return joined(Op.OR, (self._held(term, needs.conditions()) for term, needs in meanings))

    def number(self, formula: ParsedFormula, here: Node, definition: str = "") -> Number:
        """0 where it names something that is not there. Uses of a `definition` share its needs."""
        meanings = list(map(self.meaning, self._single(formula, here)))
        if len(meanings) == 1:
            self._defined[definition] = meanings[0][1]
        else:
            some = joined(Op.OR, (joined(Op.AND, needs.conditions()) for _, needs in meanings))
            self._defined[definition] = Needs({some: some})
        return self._sum([self._or_zero(term, needs.conditions()) for term, needs in meanings])

    def _single(self, formula: ParsedFormula, here: Node) -> Iterator[FormulaCopy]:
        """The copies of a formula in which one at most is ever there."""
        for path, resolved in resolve_paths(formula, here).items():
            if any(turn.key is not None and not turn.is_last for turn in resolved.turns):
                raise InputError(
                    f"{quoted(path.text)} names several instances; put it inside sum(), count(), "
                    "any() or all(), or move this into the component"
                )
        return self.copies(formula, here)

    def _leaf(self, path: Path, resolved: ResolvedPath, target: Target, needs: Needs) -> Term:
        node, place, variables = target.node, target.place, self.draft.variables
        self._need_counts(target, needs)
        if node.variable is None:
            if not resolved.rest:
                raise InputError(
                    f"{quoted(path.text)} is a component; name one of its variables, "
                    f"or write count({path.text})"
                )
            number = self.draft.dependencies.number(defined := node.named(resolved.rest))
            needs.tests = {**self._defined[defined].tests, **needs.tests}
            return number
        assert place
        variable = variables[node.variable]
        if place.multiplicity.is_list and not resolved.is_member:
            needs.add(node.presence)
            return _entry_attribute(place, node, resolved.rest, path)
        if variable.optional:
            presence = place.presence if resolved.is_member else node.presence
            needs.add(presence, applies(self.draft, node.variable))
        name = Name(variable.name, is_quoted=True)
        if resolved.rest:
            return self._terms.apply(".", [name, Name(resolved.rest)])
        if variable.is_switch and variable.optional:
            return self.draft.formulas.literal(node.variable)
        return self.stand_ins.get(node.variable, name)

    def _need_counts(self, target: Target, needs: Needs) -> None:
        for place, count in target.counts:
            if place.count is not None:
                test = self.draft.formulas.atom(place.count, (count - place.multiplicity.least,))
                needs.tests[test] = test

    def _spared(self, divisor: Term, needs: Needs) -> Term:
        number = self._terms.number(divisor)
        if self.draft.formulas.spans.is_never_zero(Ratio.of(number).numerator):
            return number
        return arithmetic.choose(joined(Op.AND, needs.conditions()), number, _ONE)

    def _held(self, term: Term, conditions: Sequence[Expr]) -> Expr:
        condition = ex.truth(self._terms.condition(term))
        if condition.op is Op.IS:
            same = [c for c in conditions if c.op is Op.IS and c.number == condition.number]
            positions = condition.positions.intersection(*(test.positions for test in same))
            condition = self.draft.formulas.atom(condition.number, positions)
            conditions = [test for test in conditions if test not in same]
        return joined(Op.AND, (*conditions, condition))

    def _or_zero(self, term: Term, conditions: Sequence[Expr]) -> Number:
        number = self._terms.number(term)
        if not conditions:
            return number
        if isinstance(number, Expr) and number.op in ex.TRUTH_VALUED:
            return self._held(number, conditions)
        is_there, ratio = joined(Op.AND, conditions), Ratio.of(number)
        if ratio.denominator.op is Op.NUMBER and self._is_zero_unless(ratio.numerator, is_there):
            return number
        return arithmetic.choose(is_there, number, _ZERO)

    def _is_zero_unless(self, amount: Expr, is_there: Expr) -> bool:
        """An attribute is 0 at `(none)` as it is, and so are most integers."""
        scope, variables = scope_of(is_there), self.draft.variables
        if (
            len(scope) != 1
            or scope_of(amount) != scope
            or is_there is not applies(self.draft, *scope)
        ):
            return False
        if any(
            part.op is Op.TOTAL or part in self.draft.formulas.grid_guards
            for part in ex.walk(amount)
        ):
            return False
        at_none = {scope[0]: len(variables[scope[0]].answers)}
        return not evaluate(amount, variables, at_none)  # type: ignore[arg-type]

    def _sum(self, numbers: Sequence[Number]) -> Number:
        return arithmetic.calculate("+", numbers or [_ZERO], self.draft.formulas.spans)

    def _aggregate(
        self, aggregate: Aggregate, outer: FormulaCopy, needs: Needs, around: Needs
    ) -> Term:
        function, body = aggregate.function, aggregate.body
        given = Needs({**around.tests, **needs.tests})
        named: Binding = {
            key: number for key, number in outer.binding.items() if isinstance(key, str)
        }
        if function == "count" and _names_a_place(body.root, outer.here):
            copies = self.copies(body, outer.here, named, counts=True)
            return self._sum([self._count(copy, given) for copy in copies])
        meanings = (self.meaning(copy, given) for copy in self.copies(body, outer.here, named))
        parts = [(term, own.conditions(given)) for term, own in meanings]
        formulas = self.draft.formulas
        if function == "sum":
            return self._sum(list(itertools.starmap(self._or_zero, parts)))
        if function in ("count", "any"):
            held = itertools.starmap(self._held, parts)
            return calculated(Op.ADD, *held) if function == "count" else either(self.draft, held)
        if function == "all":
            options = ((*map(formulas.negation, c), self._terms.condition(t)) for t, c in parts)
            return joined(Op.AND, (either(self.draft, each) for each in options))
        if all(conditions for _, conditions in parts):
            some = either(self.draft, (joined(Op.AND, conditions) for _, conditions in parts))
            needs.tests[some] = some
        return self._extreme(function, parts) if parts else _ZERO

    def _extreme(self, function: str, parts: Sequence[tuple[Term, list[Expr]]]) -> Number:
        """An instance that is not there counts as a number that no other could pass."""
        numbers = [self._terms.number(term) for term, _ in parts]
        ends: list[Fraction] = []
        for ratio in map(Ratio.of, numbers):
            low, high = self.draft.formulas.spans.of(ratio.numerator)
            below = ratio.denominator.number if ratio.denominator.op is Op.NUMBER else None
            ends += (Fraction(end, below or 1) for end in (low, high, *(() if below else (0,))))
        worst = ex.number(math.ceil(max(ends)) if function == "min" else math.floor(min(ends)))
        operands = [
            arithmetic.choose(joined(Op.AND, conditions), number, worst) if conditions else number
            for number, (_, conditions) in zip(numbers, parts, strict=True)
        ]
        return arithmetic.call(function, operands, None)

    def _count(self, copy: FormulaCopy, given: Needs) -> Number:
        ((resolved, target),) = copy.targets.values()
        place, needs = target.node.places[resolved.turns[-1].name], Needs()
        self._need_counts(target, needs)
        if place.multiplicity.is_list:
            switches = (self.draft.formulas.literal(node.variable or 0) for node in place.nodes)
            return self._or_zero(calculated(Op.ADD, *switches), needs.conditions())
        if place.count is None:
            needs.add(place.presence)
            return self._or_zero(ex.number(len(place.nodes)), needs.conditions(given))
        needs.add(place.presence, applies(self.draft, place.count) if place.presence else None)
        return self._or_zero(self.draft.formulas.value(place.count), needs.conditions(given))


def _names_a_place(body: Tree, here: Node) -> bool:
    """`count` counts instances and answers, but of a plain Boolean those that are true."""
    resolved = resolve_path(body, here) if isinstance(body, Path) else None
    if not resolved or resolved.rest or resolved.is_member or not resolved.turns[-1].is_whole:
        return False
    place = resolved.last_place()
    return not (place and place.is_question and place.declared.kind == "boolean")


def _tested(call: Call) -> Tree | None:
    """The path that is compared with `(none)`, and so need not be there."""
    subject, *others = call.children
    return subject if any(isinstance(x, Path) and x.word == NONE for x in others) else None


def _word(path: Tree, binding: Binding) -> Term:
    assert isinstance(path, Path)
    if path.word in binding and not path.is_quoted:
        return ex.number(binding[path.word])
    return Name(path.steps[0].name, path.is_quoted)


def _entry_attribute(place: Place, node: Node, attribute: str, path: Path) -> Number:
    known = dict(place.declared.attributes)
    if attribute not in known:
        name, first = place.declared.name, place.declared.values[0]
        raise InputError(
            f"{quoted(path.text)} is neither an entry of a list nor an attribute; write it as in "
            f"{name}.{first}, count({name}) or sum({name}.weight)"
        )
    number = Fraction(known[attribute][place.nodes.index(node)])
    is_whole = not any("." in numeral for numeral in known[attribute])
    return ex.number(int(number)) if is_whole else Ratio(*map(ex.number, number.as_integer_ratio()))
