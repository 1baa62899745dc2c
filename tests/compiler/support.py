"""Models, marks and short cuts that the compiler's tests share."""

import itertools
import random

import pytest
from hypothesis import strategies as st

from pickwise.compiler.assemble import assemble
from pickwise.compiler.monitor import Monitor
from pickwise.compiler.options import CompileOptions
from pickwise.compiler.pipeline import compile_diagram
from pickwise.compiler.problem.cnf import to_cnf
from pickwise.compiler.problem.parts import CompiledPart, whole
from pickwise.compiler.routes.bdd.backends import has_cudd
from pickwise.compiler.routes.bdd.build import Recipe, compile_by_bdd
from pickwise.compiler.routes.split.decisions import Guide
from pickwise.compiler.routes.split.split import split
from pickwise.compiler.storage.allowance import Allowance
from pickwise.model import Expr, Model, Op, Rule, Variable
from pickwise.model import expressions as ex
from tests.support.random_models import (
    clause,
    models,
)

needs_cudd = pytest.mark.skipif(not has_cudd(), reason="dd has no CUDD on this platform")

every_strategy = pytest.mark.parametrize("strategy", ["auto", "paper"])

every_backend = pytest.mark.parametrize(
    "backend", [pytest.param("cudd", marks=needs_cudd), "oxidd"]
)

ALLOWANCE = Allowance(100_000)

seeds = st.integers(0, 2**32)

scope_lists = st.lists(st.lists(st.integers(0, 11), max_size=4, unique=True), max_size=20)

any_models = models(costs=1, boolean=True) | models(costs=1)


def diagram_of(model, **options):
    return compile_diagram(model, CompileOptions(**{"memory_limit": 256, **options}))[0]


def queens(size):
    variables = [Variable(f"q{i}", tuple(map(str, range(size))), "integer") for i in range(size)]
    rules = []
    for i, j in itertools.combinations(range(size), 2):
        for shift in (0, j - i, i - j):
            moved = Expr(Op.ADD, (ex.value_of(i), ex.number(shift)))
            rules.append(Rule(ex.negation(Expr(Op.EQ, (moved, ex.value_of(j))))))
    return Model(tuple(variables), tuple(rules))


def shuffled(count, seed):
    return random.Random(seed).sample(range(count), count)


def by_bdd(model, order, backend="oxidd", allowance=ALLOWANCE):
    monitor = Monitor(CompileOptions(sift_threshold=2))
    return compile_by_bdd(whole(model), Recipe(order, backend, sifts=True), allowance, monitor)


def by_splitting(cnf):
    count = cnf.variable_count
    return split(cnf, range(count), Guide.of([0] * count), 100_000, lambda nodes: None)


def through_a_bdd(model, part, settled):
    diagram = by_bdd(part.model, range(len(part.sizes))).diagram
    return assemble(model, [CompiledPart(diagram, part.meanings)], settled)


def model_of(count, clauses):
    rules = (Rule(clause(*literals)) for literals in clauses)
    return Model(tuple(Variable(f"x{i}") for i in range(count)), tuple(rules))


def cnf_of(count, clauses):
    return to_cnf(whole(model_of(count, clauses)))


def cliques(*members):
    return [pair for clique in members for pair in itertools.combinations(clique, 2)]
