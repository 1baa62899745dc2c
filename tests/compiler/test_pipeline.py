import itertools
from dataclasses import replace

import pytest
from hypothesis import given

from pickwise.compiler import pipeline
from pickwise.compiler.auto import portfolio, race
from pickwise.compiler.options import CompileOptions
from pickwise.compiler.pipeline import compile_diagram
from pickwise.compiler.routes.bdd import backends
from pickwise.compiler.routes.bdd.backends import has_cudd
from pickwise.compiler.storage.allowance import Allowance
from pickwise.errors import InputError, LimitError, UnsupportedError
from pickwise.model import Expr, Model, Op, Rule, Variable
from pickwise.model import expressions as ex
from tests.compiler.products import assert_compiles_exactly, products_of
from tests.random_models import models

needs_cudd = pytest.mark.skipif(not has_cudd(), reason="dd has no CUDD on this platform")
every_strategy = pytest.mark.parametrize("strategy", ["auto", "paper"])
every_backend = pytest.mark.parametrize(
    "backend", [pytest.param("cudd", marks=needs_cudd), "oxidd"]
)


def diagram_of(model, **options):
    return compile_diagram(model, CompileOptions(**{"memory_limit": 256, **options}))[0]


def count_of(diagram):
    counts = [1] * diagram.leaf_count
    for start, end in itertools.pairwise(diagram.starts):
        edges = zip(diagram.left[start:end], diagram.right[start:end], strict=True)
        counts.append(sum(counts[left] * counts[right] for left, right in edges))
    return counts[-1]


def queens(size):
    variables = [Variable(f"q{i}", tuple(map(str, range(size))), "integer") for i in range(size)]
    rules = []
    for i, j in itertools.combinations(range(size), 2):
        for shift in (0, j - i, i - j):
            moved = Expr(Op.ADD, (ex.value_of(i), ex.number(shift)))
            rules.append(Rule(ex.negation(Expr(Op.EQ, (moved, ex.value_of(j))))))
    return Model(tuple(variables), tuple(rules))


@every_strategy
@every_backend
@given(models(costs=2) | models(costs=1, boolean=True))
def test_the_diagram_holds_each_product_once_with_its_costs(strategy, backend, model):
    options = {"strategy": strategy, "backend": backend, "sift_threshold": 3}
    assert_compiles_exactly(model, lambda: diagram_of(model, **options))


@given(models(costs=1) | models(boolean=True))
def test_every_attempt_at_shrinking_is_exact_too(model):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(portfolio, "SMALL_ENOUGH", 0)
        patch.setattr(portfolio, "_LEAST_SIFTED_EDGES", 0)
        patch.setattr(portfolio, "_SIFT_SECONDS_PER_EDGE", 10)
        patch.setattr(race, "needs_own_process", lambda attempt: False)
        assert_compiles_exactly(model, lambda: diagram_of(model, processes=1, sift_threshold=2))


@every_strategy
def test_a_model_without_variables_has_one_product(strategy):
    assert products_of(diagram_of(Model(()), strategy=strategy)) == [((), ())]


@every_strategy
def test_six_queens(strategy):
    assert count_of(diagram_of(queens(6), strategy=strategy)) == 4


@every_strategy
def test_a_rule_nested_six_thousand_deep(strategy):
    condition = ex.literal(0)
    for index in range(1, 6000):
        condition = ex.any_of([ex.literal(index % 60), condition])
    model = Model(tuple(Variable(f"x{i}") for i in range(60)), (Rule(condition),))
    assert count_of(diagram_of(model, strategy=strategy)) == 2**60 - 1


def test_independent_parts_add_in_size():
    one = queens(5)

    def shifted(part, operands):
        return replace(part, args=tuple(operands), number=part.number + 5 * (part.op is Op.VALUE))

    copies = tuple(Rule(ex.fold(rule.condition, shifted)) for rule in one.rules)
    more = tuple(replace(variable, name=f"{variable.name}'") for variable in one.variables)
    twice = diagram_of(Model(one.variables + more, one.rules + copies))
    assert count_of(twice) == 100
    assert twice.edge_count <= 2 * diagram_of(one).edge_count + 1


def test_attempts_race_in_processes_under_growing_allowances(monkeypatch):
    monkeypatch.setattr(race, "WORTH_RACING_SECONDS", -1.0)
    monkeypatch.setattr(portfolio, "FIRST_ALLOWANCE", Allowance(200, 60))
    diagram, report = compile_diagram(queens(8), CompileOptions(processes=2))
    assert count_of(diagram) == 92
    assert "race" in report.phases
    assert any("over allowance" in note for note in report.notes)


@needs_cudd
def test_the_report_shows_steps_and_sifts_whose_threshold_grows():
    seen = []
    options = CompileOptions("paper", sift_threshold=200, sift_growth=2)
    diagram, report = compile_diagram(queens(7), options, seen.append)
    sifts = [step for step in report.steps if step.sift_threshold]
    assert sifts[0].sift_threshold == 200
    for sift, following in itertools.pairwise(sifts):
        grows = sift.nodes > 0.6 * sift.sift_threshold
        assert sift.nodes_before >= sift.sift_threshold
        assert following.sift_threshold == sift.sift_threshold * (2 if grows else 1)
    assert sifts[-1].sift_threshold > 200
    assert [step.done for step in report.steps if not step.sift_threshold] == list(range(1, 64))
    assert {"order", "conjoin", "sift", "extract"} <= report.phases.keys()
    assert set(report.steps) <= set(seen)
    assert report.edges == diagram.edge_count


@every_strategy
def test_a_limit_is_named_with_the_progress_and_advice(strategy):
    with pytest.raises(LimitError, match=r"time limit of 0.2 s in the phase .*--engine search"):
        diagram_of(queens(14), strategy=strategy, time_limit=0.2, processes=1)
    with pytest.raises(LimitError, match="memory limit of 1 MiB"):
        diagram_of(queens(11), strategy=strategy, memory_limit=1, processes=1, backend="oxidd")


def test_without_cudd_oxidd_steps_in_and_says_so_once(monkeypatch):
    for module in (backends, pipeline):
        monkeypatch.setattr(module, "has_cudd", lambda: False)
    seen = []
    diagram, _ = compile_diagram(queens(6), CompileOptions("paper"), seen.append)
    assert count_of(diagram) == 4
    assert sum("without sifting" in progress.note for progress in seen) == 1
    with pytest.raises(UnsupportedError, match="oxidd"):
        diagram_of(queens(4), backend="cudd")


def test_bad_options_are_refused():
    with pytest.raises(InputError, match="sift_growth must be above 1"):
        CompileOptions(sift_growth=1)
