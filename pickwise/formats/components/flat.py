"""An expanded model with `(none)` as a plain value, for writing where there are no blueprints."""

from dataclasses import replace

from pickwise.model import Condition, Expr, Model, Op
from pickwise.model import expressions as ex
from pickwise.model.sales.parts import When


def flattened(model: Model) -> Model:
    """The same products and totals. A number that may not apply becomes an enumeration."""

    def part(node: Expr, operands: list[Expr]) -> Expr:
        if node.op is not Op.VALUE:
            return node.over(operands)
        variable = model.variables[node.number]
        is_changed = variable.optional and variable.kind == "integer"
        return ex.lookup(node, enumerate(variable.numbers)) if is_changed else node

    def amount(root: Expr) -> Expr:
        return ex.fold(root, part)

    def condition(whole: Condition) -> Condition:
        return amount(whole) if isinstance(whole, Expr) else whole

    def when(own: When | None) -> When | None:
        return own and When(amount(own.test))

    sales = replace(
        model.sales,
        materials=tuple(
            replace(each, quantity=amount(each.quantity), when=when(each.when))
            for each in model.sales.materials
        ),
        texts=tuple(replace(each, when=when(each.when)) for each in model.sales.texts),
        pictures=tuple(replace(each, when=when(each.when)) for each in model.sales.pictures),
    )
    return Model(
        tuple(
            replace(v, kind="enumeration", decimals=0, optional=False) if v.optional else v
            for v in model.variables
        ),
        tuple(replace(rule, condition=condition(rule.condition)) for rule in model.rules),
        tuple(
            replace(
                cost,
                conditional=tuple(
                    replace(t, condition=condition(t.condition)) for t in cost.conditional
                ),
                formulas=tuple(replace(t, amount=amount(t.amount)) for t in cost.formulas),
            )
            for cost in model.costs
        ),
        model.display,
        tuple(replace(each, amount=amount(each.amount)) for each in model.quantities),
        sales=sales,
        test_sheets=model.test_sheets,
    )
