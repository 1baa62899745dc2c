"""A product as plain immutable data: variables, rules and costs."""

from pickwise.model.costs import ConditionalCost, Cost, ValueCost
from pickwise.model.expressions import Expr, Op
from pickwise.model.model import Model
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
    "Kind",
    "Model",
    "Op",
    "Rule",
    "Table",
    "ValueCost",
    "Variable",
]
