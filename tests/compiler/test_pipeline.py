import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

import pickwise
from pickwise.compiler import pipeline
from pickwise.compiler.options import CompileOptions
from pickwise.compiler.pipeline import compile_diagram
from pickwise.compiler.routes.bdd import backends, build
from pickwise.compiler.storage.allowance import OverAllowanceError
from pickwise.errors import InputError, LimitError, UnsupportedError
from pickwise.model import ConditionalCost, Cost, Expr, Model, Op, Rule, Table, ValueCost, Variable
from pickwise.model import expressions as ex
from tests.compiler.products import (
    assert_compiles_exactly,
    count_of,
    products_of,
)
from tests.compiler.support import (
    diagram_of,
    every_backend,
    every_strategy,
    model_of,
    needs_cudd,
    queens,
)
from tests.support.brute_force import solutions, totals
from tests.support.random_models import (
    models,
)


@every_strategy
@every_backend
@given(models(costs=2) | models(costs=1, boolean=True))
def test_the_diagram_holds_each_product_once_with_its_costs(strategy, backend, model):
    options = {"strategy": strategy, "backend": backend, "sift_threshold": 3}
    assert_compiles_exactly(model, lambda: diagram_of(model, **options))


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


CONDITIONS = {
    "none": lambda number: None,
    "always": lambda number: ex.number(1),
    "settled": lambda number: ex.literal(2),
    "packs": lambda number: ex.all_of([ex.literal(number % 2), ex.literal(3)]),
    "arithmetic": lambda number: Expr(Op.LT, (ex.value_of(number % 4), ex.value_of(1))),
}


def assert_every_total_is_right(model, **options):
    answer = pickwise.compile_model(model, **options).session().costs()
    columns = zip(*(totals(model, product) for product in solutions(model)), strict=True)
    expected = [(min(column), max(column)) for column in columns]
    assert [(cost["min"], cost["max"]) for cost in answer.values()] == expected


@every_strategy
@pytest.mark.parametrize("kind", CONDITIONS)
def test_three_hundred_costs(strategy, kind):
    def cost(number):
        condition = CONDITIONS[kind](number)
        terms = (ConditionalCost(condition, number + 1),) if condition else ()
        return Cost(f"c{number}", per_value=(ValueCost(0, (0, number)),), conditional=terms)

    model = replace(model_of(4, [[1, 2], [3]]), costs=tuple(map(cost, range(300))))
    assert_every_total_is_right(model, strategy=strategy)


@every_strategy
def test_a_catalogue_with_three_hundred_costs(strategy):
    rows = np.array([[0, 1], [1, 0], [1, 1]], np.int32)
    costs = tuple(
        Cost(f"c{n}", conditional=(ConditionalCost(Table((0, 1), rows[[n % 3]]), n),))
        for n in range(300)
    )
    model = Model((Variable("a"), Variable("b")), (Rule(Table((0, 1), rows)),), costs)
    assert_every_total_is_right(model, strategy=strategy)


@pytest.mark.parametrize("error", [OverAllowanceError, MemoryError])
@pytest.mark.parametrize(
    ("strategy", "step"), [("paper", (build, "factor")), ("auto", (pipeline, "assemble"))]
)
def test_a_step_that_has_no_next_try_reports_the_memory_limit(monkeypatch, strategy, error, step):
    def out_of_room(*arguments):
        raise error

    monkeypatch.setattr(*step, out_of_room)
    with pytest.raises(LimitError, match="memory limit of 256 MiB"):
        diagram_of(queens(4), strategy=strategy)
