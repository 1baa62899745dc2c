import math
import re
from dataclasses import dataclass

import pytest
from hypothesis import given

from pickwise.compiler.auto import portfolio, race
from pickwise.compiler.options import CompileOptions
from pickwise.compiler.pipeline import compile_diagram
from pickwise.compiler.routes.attempt import Attempt
from pickwise.compiler.routes.bdd import route as bdd_route
from pickwise.compiler.routes.route import Fit, Proposal, Route
from pickwise.compiler.routes.table import ROUTES
from pickwise.compiler.storage.allowance import Allowance, OverAllowanceError
from tests.compiler.products import (
    assert_compiles_exactly,
    count_of,
)
from tests.compiler.support import (
    diagram_of,
    needs_cudd,
    queens,
)
from tests.support.random_models import (
    feature_tree,
    models,
    modular_range,
    random_range,
)


def always_shrink(patch):
    """However small a diagram is, try rivals and sifting on it, in this process."""
    patch.setattr(portfolio, "SMALL_ENOUGH", 0)
    patch.setattr(portfolio, "RIVAL_SECONDS", math.inf)
    patch.setattr(bdd_route, "_LEAST_SIFTED_EDGES", 0)
    patch.setattr(bdd_route, "_SIFT_SECONDS_PER_EDGE", 10)
    patch.setattr(bdd_route.BddAttempt, "needs_own_process", False)


@given(models(costs=1) | models(boolean=True))
def test_every_attempt_at_shrinking_is_exact_too(model):
    with pytest.MonkeyPatch.context() as patch:
        always_shrink(patch)
        assert_compiles_exactly(model, lambda: diagram_of(model, processes=1, sift_threshold=2))


def test_attempts_race_in_processes_under_growing_allowances(monkeypatch):
    monkeypatch.setattr(race, "WORTH_RACING_SECONDS", -1.0)
    monkeypatch.setattr(portfolio, "FIRST_ALLOWANCE", Allowance(200, 60))
    monkeypatch.setattr(portfolio, "ALLOWANCE_GROWTH", 1000)
    diagram, report = compile_diagram(queens(8), CompileOptions(processes=2))
    assert count_of(diagram) == 92
    assert "race" in report.phases
    assert any("gave up" in note for note in report.notes)


def attempts_in(report):
    return [note.split(":")[0] for note in report.notes if re.search("edges in|gave up", note)]


@needs_cudd
@pytest.mark.parametrize(
    ("kind", "first", "later"),
    [(feature_tree, "splitting by", "centred"), (modular_range, "BDD in", "sifting")],
)
def test_rivals_follow_the_first_success_and_the_smallest_wins(monkeypatch, kind, first, later):
    always_shrink(monkeypatch)
    model = random_range(kind, 0)
    diagram, report = compile_diagram(model, CompileOptions(processes=1, sift_threshold=20))
    assert_compiles_exactly(model, lambda: diagram)
    attempts = attempts_in(report)
    assert first in attempts[0]
    assert any(later in attempt for attempt in attempts[1:])
    monkeypatch.setattr(portfolio, "SMALL_ENOUGH", math.inf)
    assert diagram.edge_count <= diagram_of(model).edge_count


@dataclass(frozen=True)
class HopelessAttempt(Attempt):
    allowance: Allowance

    def __str__(self):
        return "hopeless"

    def run(self, problem, monitor):
        raise OverAllowanceError


@pytest.mark.parametrize(("fit", "tries"), [(Fit.GOOD, 1), (Fit.POOR, 0), (Fit.NONE, 0)])
def test_a_new_route_needs_only_its_line_in_the_table(monkeypatch, fit, tries):
    class NewRoute(Route):
        def fit(self):
            return fit

        def propose(self, turn, allowance, leads):
            return Proposal(early=[HopelessAttempt(allowance)])

    monkeypatch.setattr(portfolio, "ROUTES", (*ROUTES, NewRoute))
    diagram, report = compile_diagram(queens(6), CompileOptions(processes=1))
    assert count_of(diagram) == 4
    *failed, succeeded = attempts_in(report)
    assert failed == ["hopeless"] * tries
    assert succeeded.startswith("BDD")
