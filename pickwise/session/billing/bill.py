"""The bill of one product: its price lines, its materials and its free texts."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from pickwise.errors import InputError
from pickwise.model import Model
from pickwise.model.variables import numeral
from pickwise.session.billing.certainty import OPEN, Certainty
from pickwise.session.billing.texts import asked

if TYPE_CHECKING:
    from pickwise.session.solution_space import SolutionSpace
    from pickwise.session.state import State

NAMED_OPEN = 8  # variables in a refusal, which is to stay one line

Number = int | float


@dataclass(frozen=True)
class Bill:
    """What one product costs and is made of. Each cost's `lines` add up to its total exactly."""

    values: dict[str, str]
    totals: dict[str, Number]
    lines: dict[str, list[dict[str, Any]]]  # label, amount
    materials: list[dict[str, Any]]  # code, label, quantity, unit
    texts: dict[str, str] = field(default_factory=dict)

    def to_data(self) -> dict[str, Any]:
        """Plain data. It has the key `texts` only if there is one."""
        return {key: part for key, part in asdict(self).items() if part or key != "texts"}


def certain_lines(space: "SolutionSpace", known: Certainty) -> dict[str, list[dict[str, Any]]]:
    lines = space.prices.lines(known, space.audience.costs)
    return {
        cost.name: [{"label": line.label, "amount": cost.to_number(line.amount)} for line in own]
        for cost, own in zip(space.outline.costs, lines, strict=True)
    }


def what_is_open(outline: Model, state: "State", known: Certainty) -> str:
    """Why there is no bill yet, or nothing."""
    pairs = zip(outline.variables, known.positions, strict=True)
    if names := [variable.name for variable, position in pairs if position == OPEN]:
        more = f" and {len(names) - NAMED_OPEN:,} more" * (len(names) > NAMED_OPEN)
        return f"a bill needs one product; still open: {', '.join(names[:NAMED_OPEN])}{more}"
    written, texts = dict(state.texts), outline.sales.texts
    needed = (at for at in asked(outline, known) if texts[at].required)
    names = [texts[at].name for at in needed if not written.get(at, "").strip()]
    return f"a bill needs every required text; still open: {', '.join(names)}" if names else ""


def bill_of(space: "SolutionSpace", state: "State", known: Certainty) -> Bill:
    outline = space.outline
    if reason := what_is_open(outline, state, known):
        raise InputError(reason)
    totals, wanted = space.totals(known.positions), asked(outline, known)
    return Bill(
        {v.name: v.values[at] for v, at in zip(outline.variables, known.positions, strict=True)},
        {cost.name: cost.to_number(t) for cost, t in zip(outline.costs, totals, strict=True)},
        certain_lines(space, known),
        materials_of(space.model, known),
        {outline.sales.texts[at].name: text for at, text in state.texts if at in wanted},
    )


def materials_of(model: Model, known: Certainty) -> list[dict[str, Any]]:
    """Those of one code and unit add up, in the order of first mention."""
    labels: dict[tuple[str, str], str] = {}
    parts: dict[tuple[str, str], list[tuple[int, int]]] = {}
    for code, label, unit, scaled, decimals in _used(model, known):
        labels[code, unit] = labels.get((code, unit)) or label
        parts.setdefault((code, unit), []).append((scaled, decimals))
    return [
        {"code": code, "label": labels[code, unit], "quantity": quantity, "unit": unit}
        for (code, unit), some in parts.items()
        if (quantity := _sum(some))
    ]


def _used(model: Model, known: Certainty) -> Iterator[tuple[str, str, str, int, int]]:
    variables, positions = model.variables, known.positions
    if article := model.sales.articles.get(tuple(positions)):
        yield article, "", "", 1, 0
    for material in model.sales.materials:
        if material.when and not known.truth(material.when.test):
            continue
        code = "".join(
            piece if isinstance(piece, str) else variables[piece].values[positions[piece]]
            for piece in material.code
        )
        if (quantity := known.number(material.quantity)) is None:
            raise InputError(
                f"the material {code!r} has no quantity for this product: its formula divides "
                "by zero or meets an empty cell; give it a condition with `when`"
            )
        yield code, material.label, material.unit, quantity, material.decimals


def _sum(quantities: Sequence[tuple[int, int]]) -> Number:
    places = max(decimals for _, decimals in quantities)
    scaled = sum(quantity * 10 ** (places - decimals) for quantity, decimals in quantities)
    exact = Decimal(numeral(scaled, places))
    return float(exact) if scaled % 10**places else int(exact)
