"""Finds the values and a product that meet all bounds together.

Andersen et al. (2010) call this wCVD, 2-wCVD and k-wCVD.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from pickwise.diagram.bounded.bounds import LeafBound, essential
from pickwise.diagram.bounded.pareto_labels import ParetoLabels
from pickwise.diagram.bounded.screening import Probe, Screen
from pickwise.diagram.extremes import HIGH, LOW, span
from pickwise.diagram.graph import Amounts, Graph, Mask
from pickwise.diagram.work import Work
from pickwise.errors import LimitError

# Where there are very many labels, a few of them mostly suffice to show that something fits. Only
# to show that it does not must all be kept.
BEAMS = (16, 256, 4096, None)


@dataclass(frozen=True, slots=True, eq=False)
class Budget:
    """The values that some product within the bounds has.

    `fits` never lacks a value that fits; unless `exact`, it may hold some that do not.
    `note` names the limit, if one was reached.
    """

    fits: Mask
    exact: bool = True
    note: str = ""


def fitting_values(
    graph: Graph, value_count: int, bounds: Sequence[LeafBound], epsilon: float, work: Work
) -> Budget:
    """The values of the products that meet the bounds: exactly, if `epsilon` is 0."""
    needed = essential(graph, bounds)
    if not needed:
        return Budget(graph.leaves[:value_count] & (needed is not None))
    screen = Screen(graph, needed)
    screen.fits[value_count:] = True  # nobody asks about the other leaves
    try:
        screen.run(work)
        if not screen.undecided.any():
            return Budget(screen.fits[:value_count])
        coarse = _coarsened(screen.graph, needed[0], epsilon)
        for labels in _passes(screen, [coarse, *needed[1:]]):
            screen.fits |= labels.fitting(screen.undecided, work)
            if not screen.undecided.any():
                break
    except LimitError as error:
        return Budget(screen.graph.leaves[:value_count], exact=False, note=error.message)
    return Budget(screen.fits[:value_count], exact=coarse is needed[0])


def find(graph: Graph, bounds: Sequence[LeafBound], work: Work) -> tuple[Graph | None, Graph]:
    """A product that meets the bounds, if any; and a smaller graph that still has all that do."""
    needed = essential(graph, bounds)
    if needed is None:
        return None, graph
    if not needed:
        return lightest(graph, np.zeros(len(graph.leaves), np.int64)), graph
    screen = Screen(graph, needed)
    for probe in screen.probes(work):
        if screen.fits.any():
            return probe.product(int(screen.fits.argmax())), screen.graph
    if not screen.graph.is_empty:
        for labels in _passes(screen, needed):
            if product := labels.product(work):
                return product, screen.graph
    return None, screen.graph


def lightest(graph: Graph, amounts: Amounts) -> Graph:
    """The product with the lowest total."""
    return Probe(graph, amounts, np.empty((0, len(amounts)), np.int64)).product()


def _passes(screen: Screen, bounds: Sequence[LeafBound]) -> Iterator[ParetoLabels]:
    """Pareto labels with ever wider beams, until the caller has used one that cut nothing."""
    has_range = any(bound.is_range for bound in bounds)
    is_plain_pair = len(bounds) == 2 and not has_range  # quick enough to start with a wide beam
    if screen.mixture and len(bounds) > 2 and not has_range:
        bounds = [*bounds, screen.mixture]  # it changes no answer, but prunes far more labels
    for beam in BEAMS[is_plain_pair:]:
        labels = ParetoLabels(screen.graph, bounds, beam)
        yield labels
        if labels.is_complete:
            return


def _coarsened(graph: Graph, bound: LeafBound, epsilon: float) -> LeafBound:
    """A looser bound with fewer distinct totals, to approximate by (Andersen et al. 2010, 5.3).

    Every product that meets the bound meets the result. One that meets the result misses the
    bound by at most `epsilon` times the room between the lowest total and the bound. Measuring
    from the lowest total is the shift that makes the scheme hold for negative amounts.
    """
    if not epsilon:
        return bound
    terms = span(graph, (bound.amounts != 0).astype(np.int64))[HIGH]
    room = bound.high - span(graph, bound.amounts)[LOW]
    unit = int(epsilon * room / (terms + 1))
    return bound.coarsened(unit, loss=terms * (unit - 1)) if unit > 1 else bound
