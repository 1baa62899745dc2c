"""Random made-to-measure models, compiled in every way that the route has."""

import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pickwise
from pickwise.compiler.routes.numeric import options, pairs, route
from pickwise.model import ConditionalCost, Op, Rule, Table, Variable
from pickwise.model import expressions as ex
from tests.session.reference import Reference, random_bounds, random_picks
from tests.support import brute_force
from tests.support.random_measures import apply, random_measures

seeds = st.integers(0, 2**32)
few = settings(max_examples=settings().max_examples // 3)


def compiled(model):
    stored = pickwise.compile_model(model, processes=1).to_bytes()
    return pickwise.Product.from_bytes(stored)


def assert_same_products(model):
    session, expected = compiled(model).session(), Reference.of(model)
    assert session.counts() == expected.by_value(len)
    assert session.costs() == expected.costs()


@pytest.fixture
def calls(monkeypatch):
    """`calls.watch(owner, name)` counts the calls of a function under its name."""

    class Calls(Counter):
        def watch(self, owner, name):
            function = getattr(owner, name)
            monkeypatch.setattr(owner, name, lambda *given: self.update([name]) or function(*given))

    return Calls()


def test_every_query_agrees():
    derived = []

    @settings(max_examples=settings().max_examples // 2)
    @given(seeds)
    def check(seed):
        model, rng = random_measures(seed), random.Random(seed)
        product, reference = compiled(model), Reference.of(model)
        derived.append(len(product.diagram.cases))
        picks = random_picks(rng, reference)
        session, expected = product.session(picks.to_data(model)), reference.agreeing(picks)
        assert session.counts() == expected.by_value(len)
        assert session.costs() == expected.costs()
        assert session.frontier(["c2", "c0"])["points"] == expected.frontier(2, 0)
        for _ in range(3):
            state = random_bounds(rng, reference, picks)
            if not (within := reference.within(state)).rows:
                with pytest.raises(pickwise.ConflictError):
                    session.restore(state.to_data(model))
                continue
            session.restore(state.to_data(model))
            assert session.domains() == within.domains()
            assert session.lowest() == within.lowest()
            dearest = [
                within.rows[within.product_of(x)][2] for x in session.best("c2", 3, maximize=True)
            ]
            assert dearest == sorted((sums[2] for sums in within.rows.values()), reverse=True)[:3]
            for found in (session.complete(), *session.sample(2, seed)):
                within.product_of(found)

    check()
    assert {0, 1} < set(derived)  # totals were written out, derived, and derived case by case


def test_tiles_settle_what_single_cells_would(monkeypatch, calls):
    for name, setting in {"LONG_RUN": 0, "TILES": 2, "SAMPLED_CELLS": 8}.items():
        monkeypatch.setattr(pairs, name, setting)
    calls.watch(pairs.Pairs, "_tiled_rows")
    few(given(seeds)(lambda seed: assert_same_products(random_measures(seed, costs=2))))()
    assert calls["_tiled_rows"] > 10


def with_option_logic(seed):
    """More options, in rules with each other, with tests of the measures and in a table."""
    model, rng = random_measures(seed, costs=1), random.Random(seed)
    first = len(model.variables)
    anchor = [*rng.choice(brute_force.solutions(model)), 0, 0, 0, 0]
    variables = (*model.variables, *(Variable(f"option{at}") for at in range(4)))

    def option():
        return ex.literal(rng.randrange(first - 2, first + 4), rng.random() < 0.5)

    def threshold():
        index = rng.randrange(2)
        return apply(Op.LE, ex.value_of(index), rng.choice(variables[index].numbers))

    rows = np.array([[at, rng.randrange(2)] for at in range(3)], np.int32)
    conditions = [
        ex.any_of([option(), rng.choice([option, threshold])(), option()]) for _ in range(7)
    ]
    conditions += [Table((first - 3, first + 1), rows, allowed=False)] * (rng.random() < 0.5)
    rules = [Rule(c) for c in conditions if brute_force.holds(c, variables, anchor)]
    pack = ConditionalCost(ex.all_of([threshold(), ex.literal(first)]), 7)
    cost = replace(model.costs[0], conditional=(*model.costs[0].conditional, pack))
    return replace(model, variables=variables, rules=(*model.rules, *rules), costs=(cost,))


@pytest.mark.parametrize(("few_states", "is_joined"), [(10**6, False), (1, True)])
def test_option_logic_is_left_to_the_other_routes(monkeypatch, calls, few_states, is_joined):
    monkeypatch.setattr(route, "FEW_OPTIONS", 0)
    monkeypatch.setattr(options, "FEW_STATES", few_states)
    calls.watch(route, "joined")
    calls.watch(options.Division, "logic")
    fewer = settings(max_examples=settings().max_examples // 6)
    fewer(given(seeds)(lambda seed: assert_same_products(with_option_logic(seed))))()
    assert calls["logic"] >= 5 and (calls["joined"] >= 5) == is_joined
