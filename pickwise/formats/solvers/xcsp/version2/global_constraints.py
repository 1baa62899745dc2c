"""The four global constraints of the XCSP 2.1 competitions."""

import functools
import re
from collections.abc import Callable, Sequence

from pickwise.errors import InputError
from pickwise.formats.draft.expressions import ExpressionBuilder, calculated, joined
from pickwise.formats.files.text import quoted
from pickwise.formats.files.xml_tree import Element
from pickwise.formats.solvers.xcsp.functional import SIGNS
from pickwise.model import Expr, Op
from pickwise.model import expressions as ex

_SHAPES = {
    "alldifferent": "[ x y z ]",
    "weightedsum": "[ { 2 x } { 3 y } ] <le/> 12",
    "element": "index [ x y z ] value",
    "cumulative": "[ { origin duration end height } ] limit",
}


def global_constraint(
    constraint: Element, leaf: Callable[[str], Expr], formulas: ExpressionBuilder
) -> Expr:
    name = constraint.attribute("reference").removeprefix("global:")
    if name.lower() not in _SHAPES:
        raise InputError(
            f"the global constraint {quoted(name)} is not supported; "
            "allDifferent, weightedSum, element and cumulative are"
        )
    before, items, after = _parameters(constraint)
    sizes = {len(item) for item in items}
    match name.lower(), before, after:
        case "alldifferent", [], [] if sizes <= {1}:
            return formulas.different_numbers([leaf(word) for (word,) in items])
        case "weightedsum", [], [sign, limit] if sizes <= {2} and sign in SIGNS:
            terms = (calculated(Op.MUL, *map(leaf, item)) for item in items)
            return formulas.comparison(SIGNS[sign], joined(Op.ADD, terms), leaf(limit))
        case "element", [index], [value] if sizes <= {1}:
            equal = functools.partial(formulas.comparison, "==")
            cases = (
                joined(Op.AND, (equal(leaf(index), ex.number(at)), equal(leaf(word), leaf(value))))
                for at, (word,) in enumerate(items, 1)
            )
            return joined(Op.OR, cases)
        case "cumulative", [], [limit] if sizes <= {4} and all(i.count("nil") < 2 for i in items):
            return _cumulative([_task(item, leaf) for item in items], leaf(limit), formulas)
    raise InputError(f"the parameters of {name} should look like {_SHAPES[name.lower()]}")


def _parameters(constraint: Element) -> tuple[list[str], list[list[str]], list[str]]:
    """The words before the list, those of each of its items, and those after it."""
    parameters = constraint.find("parameters")
    if parameters is None:
        return [], [[name] for name in constraint.attribute("scope").split()], []
    tags = [child.tag for child in parameters.children]
    text = " ".join(f"{t} {tag}" for t, tag in zip(parameters.texts, [*tags, ""], strict=True))
    before, _, rest = text.partition("[") if "[" in text else ("", "", text)
    listed, _, after = rest.partition("]")
    items = re.findall(r"\{([^{}]*)\}|([^\s{}]+)", listed)
    # A dictionary may name its keys: { /coef 2 /var x }
    words = [[w for w in (group or word).split() if w[0] != "/"] for group, word in items]
    return before.split(), words, after.split()


def _task(words: Sequence[str], leaf: Callable[[str], Expr]) -> tuple[Expr, Expr, Expr, Expr]:
    """Origin, duration, end and height. One of the first three may follow from the others."""

    def difference(left: str, right: str) -> Expr:
        return calculated(Op.ADD, leaf(left), calculated(Op.NEG, leaf(right)))

    origin, duration, end, height = words
    return (
        difference(end, duration) if origin == "nil" else leaf(origin),
        difference(end, origin) if duration == "nil" else leaf(duration),
        calculated(Op.ADD, leaf(origin), leaf(duration)) if end == "nil" else leaf(end),
        leaf(height),
    )


def _cumulative(
    tasks: Sequence[tuple[Expr, Expr, Expr, Expr]], limit: Expr, formulas: ExpressionBuilder
) -> Expr:
    """The load only rises where a task starts, so it is checked there."""
    formulas.expand(4 * len(tasks) ** 2)
    compare = formulas.comparison
    conditions = []
    for moment, duration, finish, _ in tasks:
        loads = []
        for origin, _, end, height in tasks:
            is_running = joined(Op.AND, (compare("<=", origin, moment), compare("<", moment, end)))
            loads.append(calculated(Op.MUL, height, is_running))
        conditions.append(compare("==", calculated(Op.ADD, moment, duration), finish))
        conditions.append(compare("<=", joined(Op.ADD, loads), limit))
    return joined(Op.AND, conditions)
