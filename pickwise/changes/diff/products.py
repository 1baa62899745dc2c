"""How many products each version has, and both; and which values occur in them.

Where one version has all conditions of the other, its products are those of both. So an added rule
takes two compiles, a changed price one, and neither takes any if the versions come compiled.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pickwise.changes.diff.versions import ComparedModel, Mask, Versions
from pickwise.compiler.options import CompileOptions
from pickwise.compiler.pipeline import compile_diagram
from pickwise.compiler.report import Progress
from pickwise.diagram.diagram import Diagram
from pickwise.diagram.engine import DiagramEngine
from pickwise.diagram.work import WorkLimits
from pickwise.errors import LimitError, NoSolutionError
from pickwise.model import Cost, Model
from pickwise.product import Product
from pickwise.runtime.deadline import Deadline
from pickwise.runtime.stop import NEVER
from pickwise.search.engine import SearchEngine


@dataclass(frozen=True, slots=True)
class ProductSet:
    """A set of products, as far as it is known: their number, and the joint values in them."""

    count: int | None = None
    valid: Mask | None = None
    engine: DiagramEngine | None = None  # over the joint variables


class Compiler:
    """Compiles models over the joint variables until the time for that is up."""

    def __init__(
        self,
        options: CompileOptions,
        deadline: Deadline,
        on_progress: Callable[[Progress], None] | None,
    ) -> None:
        self._options = options
        self._on_progress = on_progress
        self.deadline = deadline

    def products(self, model: Model, seconds: float | None = None) -> ProductSet:
        """Raises `LimitError` if they are out of reach."""
        seconds = min(self.deadline.remaining, seconds or self.deadline.seconds)
        if seconds <= 0:
            raise LimitError("there was no time to compile")
        options = replace(self._options, time_limit=round(seconds, 2) or seconds)
        try:
            diagram, _ = compile_diagram(model, options, self._on_progress)
        except NoSolutionError:
            return ProductSet(0, np.zeros(model.offsets[-1], np.bool_))
        return _of_diagram(diagram, model)


def _of_diagram(diagram: Diagram, outline: Model) -> ProductSet:
    engine = DiagramEngine(diagram, outline, WorkLimits())
    every = np.ones(diagram.value_count, np.bool_)
    return ProductSet(engine.count(every, NEVER), engine.valid_values(every, NEVER), engine)


class Census:
    """The products of the `old` version, of the `new` one, and of `both`, which has the `costs`.

    `obstacle` says why a count is missing.
    """

    def __init__(
        self,
        versions: Versions,
        compiled: dict[ComparedModel, Product],
        costs: Sequence[Cost],
        compiler: Compiler | None,
    ) -> None:
        self._versions = versions
        self._compiled = compiled
        self._compiler = compiler
        self.obstacle = "" if compiler else "nothing was compiled"
        self.both = self._of_both(tuple(costs))
        self.new = self._of_version(versions.new)
        self.old = self._of_version(versions.old)
        if self.both.count is None and not costs:
            own = ((versions.new, self.new), (versions.old, self.old))
            self.both = next((known for v, known in own if self._is_common(v)), self.both)

    def _is_common(self, version: ComparedModel) -> bool:
        return len(version.conditions) == len(self._versions.common)

    def _of_both(self, costs: tuple[Cost, ...]) -> ProductSet:
        versions = self._versions
        for version, product in self._compiled.items():
            is_reusable = not any(cost.conditional for cost in costs) and _is_joint(version)
            if is_reusable and self._is_common(version):
                constants = np.zeros((len(product.diagram.constants), len(costs)), np.int64)
                diagram = replace(product.diagram, constants=constants, cases=())
                return _of_diagram(diagram, replace(versions.joint, costs=costs))
        if not costs and any(map(self._is_common, self._compiled)):
            return ProductSet()  # that version's count will do
        return self._compile(replace(versions.model_of(versions.common), costs=costs))

    def _of_version(self, version: ComparedModel) -> ProductSet:
        if self._is_common(version) and self.both.count is not None:
            return self.both
        if product := self._compiled.get(version):
            return ProductSet(product.count(), _joint_values(version, product))
        return self._compile(self._versions.model_of(version.conditions))

    def _compile(self, model: Model) -> ProductSet:
        """After one failure no other is tried, since the models are much alike."""
        if self._compiler and not self.obstacle:
            try:
                return self._compiler.products(model)
            except LimitError as error:
                self.obstacle = error.message.partition(". ")[0]
        return ProductSet()

    def valid_values(self, deadline: Deadline) -> tuple[Mask, Mask]:
        """Those of the old version and of the new one, by search if need be."""
        old, new = self._versions.old, self._versions.new
        return self._valid(old, self.old, deadline), self._valid(new, self.new, deadline)

    def _valid(self, version: ComparedModel, known: ProductSet, deadline: Deadline) -> Mask:
        if known.valid is not None:
            return known.valid
        deadline.check()
        model = self._versions.model_of(version.conditions)
        engine = SearchEngine(model, isolated=False, time_limit=max(deadline.remaining, 0.01))
        return engine.valid_values(np.ones(model.offsets[-1], np.bool_))


def _is_joint(version: ComparedModel) -> bool:
    """Whether its variables and values are the joint ones, in the same order."""
    return not version.domains and all(
        own_variable
        and own_variable.index == at
        and list(own_variable.positions) == sorted(own_variable.positions)
        for at, own_variable in enumerate(version.own_variables)
    )


def _joint_values(version: ComparedModel, product: Product) -> Mask:
    """The values in a compiled version's products. Those of variables that it lacks are left in."""
    offsets, starts = product.outline.offsets, version.joint.offsets
    own = product.space.diagram.valid_values(np.ones(offsets[-1], np.bool_), NEVER)
    valid = version.allowed.copy()
    for at, own_variable in enumerate(version.own_variables):
        if own_variable:
            places = starts[at] + np.array(own_variable.positions)
            valid[places] = own[offsets[own_variable.index] : offsets[own_variable.index + 1]]
    return valid
