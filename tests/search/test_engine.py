import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pickwise.errors import InputError
from pickwise.model import Model, Rule, Variable
from pickwise.model import expressions as ex
from pickwise.search import sat
from pickwise.search.engine import SearchEngine
from pickwise.search.lookahead import minimum_width
from tests.support.brute_force import solutions
from tests.support.random_models import models

any_model = models() | models(boolean=True)
seeds = st.integers(0, 2**32)


def as_masks(model, products):
    masks = np.zeros((len(products), model.offsets[-1]), bool)
    for mask, product in zip(masks, products, strict=True):
        mask[model.offsets[:-1] + product] = True
    return masks


def clicks(model, seed, count=8):
    """Restrictions that narrow and widen, as a user's do."""
    rng, allowed = random.Random(seed), np.ones(model.offsets[-1], bool)
    for _ in range(count):
        yield allowed.copy()
        left_out = np.flatnonzero(~allowed)
        widen = len(left_out) and rng.random() < 0.35
        allowed[rng.choice(left_out) if widen else rng.randrange(len(allowed))] = widen


def assert_exact(engine, model, seed):
    masks = as_masks(model, solutions(model))
    for allowed in clicks(model, seed):
        left = masks[~(masks & ~allowed).any(axis=1)]
        assert engine.is_feasible(allowed) == bool(len(left))
        assert engine.valid_values(allowed).tolist() == left.any(axis=0).tolist()


@pytest.mark.parametrize(
    "options", [{}, {"method": "lookahead"}, {"method": "lookahead", "order": "static"}]
)
@given(model=any_model, seed=seeds)
def test_valid_values_are_those_of_brute_force(options, model, seed):
    assert_exact(SearchEngine(model, isolated=False, **options), model, seed)


@pytest.mark.parametrize("steps", [0, 8])
@given(model=any_model, seed=seeds)
def test_the_solver_settles_what_rotation_gives_up(monkeypatch, steps, model, seed):
    monkeypatch.setattr(sat, "LAZY_STEPS", steps)
    monkeypatch.setattr(sat.Clauses, "steps", steps)
    assert_exact(SearchEngine(model, isolated=False), model, seed)


@given(seed=seeds)
def test_the_methods_agree_where_search_must_backtrack(seed):
    rng = random.Random(seed)
    rules = tuple(
        Rule(ex.any_of(ex.literal(v, rng.random() < 0.5) for v in rng.sample(range(14), 3)))
        for _ in range(48)
    )
    model = Model(tuple(Variable(f"v{i}") for i in range(14)), rules)
    by_sat, by_lookahead = (SearchEngine(model, m, isolated=False) for m in ("sat", "lookahead"))
    for allowed in clicks(model, seed, 4):
        assert by_sat.valid_values(allowed).tolist() == by_lookahead.valid_values(allowed).tolist()


@given(model=any_model, seed=seeds)
def test_completions_are_optimal(model, seed):
    engine, masks = SearchEngine(model, isolated=False), as_masks(model, solutions(model))
    rng = np.random.default_rng(seed)
    for allowed in clicks(model, seed, 4):
        left = masks[~(masks & ~allowed).any(axis=1)]
        weights, preferred = rng.integers(-9, 30, len(allowed)), rng.random(len(allowed)) < 0.4
        for found, scores in (
            (engine.lightest(allowed, weights), weights),
            (engine.nearest(allowed, preferred), -preferred.astype(int)),
        ):
            assert (found is None) == (not len(left))
            if found:
                (mask,) = as_masks(model, [found[0]])
                assert found[1] and mask.tolist() in left.tolist()
                assert mask @ scores == (left @ scores).min()


def test_minimum_width_puts_the_least_constrained_variables_last():
    triangle_with_tail = [(0, 1), (1, 2), (2, 3, 4)]
    assert minimum_width(5, triangle_with_tail)[-2:] == [1, 0]


@pytest.mark.parametrize("options", [{"method": "guess"}, {"order": "any"}, {"time_limit": 0}])
def test_bad_options_are_refused(options):
    with pytest.raises(InputError):
        SearchEngine(Model((Variable("a"),)), **options)
