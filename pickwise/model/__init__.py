"""A product as plain immutable data: variables, rules and costs.

A `model` has `variables`, `rules` and `costs`, and for display `components`, `defaults` and
`quantities`. Rules and costs are made of `expressions`; `wording` keeps them as they were written.

`calculating` works on expressions, and `total` makes one of a cost. `scale` orders a variable's
numbers, `comparing` tells two models' rules apart, and `codec` packs a model as bytes.
"""

from pickwise.model.components import AnyOf, Component, Instance
from pickwise.model.costs import ConditionalCost, Cost, FormulaCost, ValueCost
from pickwise.model.defaults import ConditionalDefault
from pickwise.model.expressions import Expr, Op
from pickwise.model.model import Model
from pickwise.model.rules import ANY, Condition, Rule, Table
from pickwise.model.sales.quantities import Quantity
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
