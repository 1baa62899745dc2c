"""A product as plain immutable data: variables, rules and costs."""

from pickwise.model.components import AnyOf, Component, Instance
from pickwise.model.costs import ConditionalCost, Cost, FormulaCost, ValueCost
from pickwise.model.defaults import ConditionalDefault
from pickwise.model.expressions import Expr, Op
from pickwise.model.model import Model
from pickwise.model.quantities import Quantity
from pickwise.model.rules import ANY, Condition, Rule, Table
from pickwise.model.variables import BOOLEAN, NONE, Display, Kind, Variable

__all__ = [
    "ANY",
    "BOOLEAN",
    "NONE",
    "AnyOf",
    "Component",
    "Condition",
    "ConditionalCost",
    "ConditionalDefault",
    "Cost",
    "Display",
    "Expr",
    "FormulaCost",
    "Instance",
    "Kind",
    "Model",
    "Op",
    "Quantity",
    "Rule",
    "Table",
    "ValueCost",
    "Variable",
]
