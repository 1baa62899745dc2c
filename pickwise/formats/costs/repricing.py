"""Puts sheets' amounts and translations into a finished model, as that of a `.pkw`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from pickwise.errors import InputError, Location
from pickwise.formats.costs.cost_files import read_cost_file
from pickwise.formats.draft.draft import Draft
from pickwise.formats.draft.ledger import amounts_by_variable, places_of, times
from pickwise.formats.files import limits
from pickwise.formats.files.source import Files, Source, located
from pickwise.formats.files.text import quoted
from pickwise.formats.sheets.translations import warn_of_unused_translations
from pickwise.model import Cost, Expr, Model, Op, ValueCost
from pickwise.model import expressions as ex
from pickwise.model.total import totals_in
from pickwise.model.wording import CostWording

REMEDY = "compile the model file with this sheet instead"

Amounts = Mapping[tuple[int, int], Decimal]  # by variable and position


def with_sheets(model: Model, source: Source) -> Model:
    """An amount replaces the one that its value had. Values that no sheet lists keep theirs."""
    if source.cost_columns:
        raise InputError("a .pkw has no columns; give --cost-column when compiling the catalogue")
    draft, files = Draft(), Files(source.files, encoding=source.encoding)
    for variable in model.variables:
        draft.add_variable(variable)
    for cost in model.costs:
        draft.cost(cost.name, None).unit = cost.unit
    sheet_of: dict[str, str] = {}  # the last one that a cost was in
    with files.warning_of_guesses():
        for name in source.costs:
            before = {cost: ledger.stated_amounts() for cost, ledger in draft.costs.items()}
            read_cost_file(name, files, draft)
            for cost_name, ledger in draft.costs.items():
                if (amounts := ledger.stated_amounts()) is None or draft.has_rules:
                    message = f"a .pkw takes only amounts per value; {REMEDY}"
                    raise InputError(message, Location(name))
                if amounts != before.get(cost_name):
                    sheet_of[cost_name] = name
    for index, (name, ledger) in enumerate(draft.costs.items()):
        if name in sheet_of:
            with located(Location(sheet_of[name])):
                model = _with_amounts(
                    model, index, name, ledger.unit, ledger.stated_amounts() or {}
                )
    languages = {tag: dict(book) for tag, book in model.sales.languages.items()}
    for tag, book in draft.sales.languages.items():
        languages.setdefault(tag, {}).update(book)
    limits.LANGUAGES.check(len(languages))
    model = replace(model, sales=replace(model.sales, languages=languages))
    warn_of_unused_translations(model, source.main)
    return model


def _with_amounts(model: Model, index: int, name: str, unit: str, amounts: Amounts) -> Model:
    costs = [*model.costs, Cost(name)][: max(index + 1, len(model.costs))]
    old, wording = costs[index], model.wording
    worded = [*(wording.costs if wording else ()), CostWording(None, 0, ())][: len(costs)]
    unlabelled = next((at for at, t in enumerate(old.per_value) if t.label), len(old.per_value))
    count = worded[index].listed_values if wording else unlabelled
    decimals = max([old.decimals, *map(places_of, amounts.values())])
    limits.DIGITS.check(decimals)
    scaled = _with_decimals(old, decimals)
    earlier = amounts_by_variable(replace(scaled, per_value=scaled.per_value[:count]))
    changes = {value: int(amount.scaleb(decimals)) for value, amount in amounts.items()}
    if any(earlier[variable][at] != amount for (variable, at), amount in changes.items()):
        _require_free(model, index, old, decimals)
    for (variable, at), amount in changes.items():
        earlier[variable][at] = amount
    listed = [
        ValueCost(variable, tuple(own[at] for at in range(len(model.variables[variable].values))))
        for variable, own in sorted(earlier.items())
        if any(own.values())
    ]
    order = [*range(len(listed)), *(at - count + len(listed) for at in old.order if at >= count)]
    per_value = (*listed, *scaled.per_value[count:])
    costs[index] = replace(
        scaled, unit=unit, per_value=per_value, order=(*order,) * bool(old.order)
    )
    if wording:
        worded[index] = worded[index]._replace(listed_values=len(listed))
        wording = wording._replace(costs=tuple(worded))
    return replace(model, costs=tuple(costs), wording=wording, blueprints=())


def _with_decimals(cost: Cost, decimals: int) -> Cost:
    factor = 10 ** (decimals - cost.decimals)
    return replace(
        cost,
        decimals=decimals,
        base=cost.base * factor,
        per_value=tuple(times(term, factor) for term in cost.per_value),
        conditional=tuple(times(term, factor) for term in cost.conditional),
        formulas=tuple(times(term, factor) for term in cost.formulas),
    )


def _require_free(model: Model, index: int, cost: Cost, decimals: int) -> None:
    """Refuse to change a cost whose old amounts are written into something else."""
    name = quoted(cost.name)
    if cost.is_in_rules:
        raise InputError(f"rules or conditions may depend on the total of {name}; {REMEDY}")
    formulas = [term.amount for each in model.costs for term in each.formulas]
    if not any(index in totals_in(formula) for formula in formulas):
        return
    if decimals > cost.decimals:
        raise InputError(
            f"other costs use the total of {name}, which has {cost.decimals} decimals; "
            f"round the amounts, or {REMEDY}"
        )
    if _relies_on_spans(formulas, has_components=bool(model.components)):
        raise InputError(f"a formula relies on how high the total of {name} can be; {REMEDY}")


def _relies_on_spans(formulas: Sequence[Expr], has_components: bool) -> bool:
    """The readers use a total's span for a divisor, and for the extreme over some instances."""
    for part in ex.walk(Expr(Op.ADD, tuple(formulas))):
        if part.op in ex.DIVISIONS and totals_in(part.args[1]):
            return True
        if has_components and part.op in (Op.MIN, Op.MAX) and totals_in(part):
            return True
    return False
