"""The model of a product range."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray

from pickwise.errors import InputError, suggest
from pickwise.model.components import AnyOf, Blueprint, Component, Instance, within
from pickwise.model.costs import Cost
from pickwise.model.defaults import ConditionalDefault
from pickwise.model.rules import Rule, evaluate, holds
from pickwise.model.sales.parts import Sales
from pickwise.model.sales.quantities import Quantity
from pickwise.model.variables import Display, Variable
from pickwise.model.wording import Wording


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """Rules and costs refer to a variable by its index and to a value by its position."""

    variables: tuple[Variable, ...]
    rules: tuple[Rule, ...] = ()
    costs: tuple[Cost, ...] = ()
    display: Display = Display()
    quantities: tuple[Quantity, ...] = ()
    wording: Wording | None = None
    components: tuple[Component, ...] = ()
    lists: tuple[AnyOf, ...] = ()
    defaults: tuple[ConditionalDefault, ...] = ()
    blueprints: tuple[Blueprint, ...] = ()  # what it was expanded from, the product's last
    sales: Sales = field(default_factory=Sales)
    test_sheets: tuple[str, ...] = ()  # the names of the files that it is to be validated with
    # Their bytes. These may be customers' orders, so a packed model never has them.
    sheet_contents: Mapping[str, bytes] = field(default_factory=dict)

    def __repr__(self) -> str:
        sizes = f"{len(self.variables)} variables, {len(self.rules)} rules, {len(self.costs)} costs"
        return f"<Model: {sizes}>"

    @cached_property
    def offsets(self) -> NDArray[np.int32]:
        """Numbers all values in one row: variable `i` owns `offsets[i]` up to `offsets[i + 1]`."""
        sizes = [len(variable.values) for variable in self.variables]
        return np.cumsum([0, *sizes], dtype=np.int32)

    @cached_property
    def indices(self) -> dict[str, int]:
        return {variable.name: index for index, variable in enumerate(self.variables)}

    @cached_property
    def former_indices(self) -> dict[str, int]:
        return {name: at for at, v in enumerate(self.variables) for name in v.former_names}

    def totals(self, product: Sequence[int]) -> list[int]:
        """Each cost's scaled total for a product, given as one value position for each variable."""

        @cache
        def total(index: int) -> int:
            cost = self.costs[index]
            amounts = (evaluate(f.amount, self.variables, product, total) for f in cost.formulas)
            return cost.total(self.variables, product) + sum(amounts)

        return [total(index) for index in range(len(self.costs))]

    def instance_totals(self, product: Sequence[int]) -> dict[str, list[int]]:
        """Each instance's share of `totals` by its path, with the instances inside it."""
        totals, shares = self.totals(product), []
        for cost in self.costs:
            own: Counter[str | int] = Counter()
            for term in cost.per_value:
                own[term.variable] += term.amounts[product[term.variable]]
            for pack in cost.conditional:
                if pack.instance and holds(pack.condition, self.variables, product):
                    own[pack.instance] += pack.amount
            for f in cost.formulas:
                own[f.instance] += evaluate(f.amount, self.variables, product, totals.__getitem__)
            shares.append(own)

        def keys(instance: Instance) -> list[str | int]:
            inner = (each.path for each in within(instance.components))
            return [instance.path, *inner, *instance.all_variables]

        return {
            instance.path: [sum(own[key] for key in keys(instance)) for own in shares]
            for instance in within(self.components)
        }

    def index_of(self, name: str) -> int:
        """Find a variable by its name, or by a former one."""
        if name in self.indices:
            return self.indices[name]
        if name not in self.former_indices:
            raise InputError(f"there is no variable {name[:100]!r}{suggest(name, self.indices)}")
        return self.former_indices[name]

    def cost_index_of(self, name: str) -> int:
        names = [cost.name for cost in self.costs]
        alike = [known for known in names if known.casefold() == name.casefold()]
        if len(alike) == 1:
            return names.index(alike[0])
        if name not in names:
            hint = suggest(name, names) or f"; the model has {', '.join(names) or 'none'}"
            raise InputError(f"there is no cost {name[:100]!r}{hint}")
        return names.index(name)
