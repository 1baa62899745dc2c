"""A product as plain immutable data: variables, rules and costs."""

from pickwise.model.costs import ConditionalCost, Cost, FormulaCost, ValueCost
from pickwise.model.expressions import Expr, Op
from pickwise.model.model import Model
from pickwise.model.quantities import Quantity
from pickwise.model.rules import ANY, Condition, Rule, Table
from pickwise.model.variables import BOOLEAN, Display, Kind, Variable

__all__ = [
    "ANY",
    "BOOLEAN",
    "Condition",
    "ConditionalCost",
    "Cost",
    "Display",
    "Expr",
    "FormulaCost",
    "Kind",
    "Model",
    "Op",
    "Quantity",
    "Rule",
    "Table",
    "ValueCost",
    "Variable",
]
