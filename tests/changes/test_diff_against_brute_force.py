import contextlib
import random
from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

import pickwise
from tests.changes import edits
from tests.support import brute_force
from tests.support.random_measures import random_measures
from tests.support.random_models import random_model

SEEDS = st.integers(0, 2**32)
FEWER = settings(max_examples=settings().max_examples // 6)


def compiled(model):
    with contextlib.suppress(pickwise.NoSolutionError):
        return pickwise.compile_model(model, processes=1)
    return model


def check(old, new, seed, engine="diagram"):
    rng = random.Random(seed)
    old, new = (old, new) if rng.random() < 0.6 else (new, old)
    given = [compiled(model) if rng.random() < 0.4 else model for model in (old, new)]
    found = pickwise.diff(*given, engine=engine, processes=1)
    before, after = edits.priced_products(old, new), edits.priced_products(new, old)
    both, lost, gained = before.keys() & after, before.keys() - after, after.keys() - before

    counts = zip((found.both, found.only_old, found.only_new), (both, lost, gained), strict=True)
    for count, products in counts:
        assert count == len(products) or (count is None and engine == "search")
    is_repriced = False
    for cost in new.costs:
        changes = {after[product][cost.name] - before[product][cost.name] for product in both}
        ends = found.costs[cost.name].change
        assert found.costs[cost.name].exact
        if changes:
            assert [Fraction(str(end)) for end in ends] == [min(changes), max(changes)]
        else:
            assert ends is None or (found.both is None and ends == (0, 0))
        is_repriced |= any(changes)
    assert found.is_same == (not (lost or gained or is_repriced))
    check_examples(found, old, new, {"lost": lost, "gained": gained}, before, after)
    if before and after:
        check_values(found, old, new, before, after)
    assert str(found) and found.to_data()["same"] == found.is_same


def check_examples(found, old, new, missing, before, after):
    for kind, products in missing.items():
        examples = [example for example in found.examples if example.kind == kind]
        assert bool(examples) == bool(products)
        other, survivors = (new, after) if kind == "lost" else (old, before)
        for example in examples:
            assert edits.named(example.product) in products
            assert not any(edits.named(example.values) <= product for product in survivors)
            assert all(is_broken(rule, other, example.product) for rule in example.rules)
    for example in found.examples:
        if example.totals:
            product, cost = edits.named(example.product), example.totals["cost"]
            stated = [Fraction(str(example.totals[side])) for side in ("old", "new")]
            assert stated == [before[product][cost], after[product][cost]]


def is_broken(rule, model, values):
    chosen = dict(edits.named(values))
    product = [
        [*map(edits.first_name, v.values)].index(chosen[edits.first_name(v.name)])
        for v in model.variables
    ]
    return rule in model.rules and not brute_force.holds(rule.condition, model.variables, product)


def check_values(found, old, new, before, after):
    def declared(model):
        return {
            pick for v in model.variables for x in v.values for pick in edits.named({v.name: x})
        }

    def reported(*kinds):
        changes = (change for change in found.changes if change.kind in kinds)
        return {pick for c in changes for x in c.values for pick in edits.named({c.variable: x})}

    shared = declared(old) & declared(new)
    were, are = (set().union(*products) & shared for products in (before, after))
    for kinds, ended in (
        (("value_died", "forced"), were - are),
        (("value_revived", "freed"), are - were),
    ):
        # That a switch can no longer be off is told as its being forced.
        forced = {(name, "false") for name, value in reported(kinds[1]) if value == "true"}
        assert reported(kinds[0]) | forced == ended


@given(SEEDS)
def test_edits_of_option_lists(seed):
    old = random_model(seed, costs=2)
    check(old, edits.edited(old, seed), seed)


@FEWER
@given(SEEDS)
def test_the_same_by_search(seed):
    old = random_model(seed, costs=1)
    check(old, edits.edited(old, seed), seed, "search")


@FEWER
@given(SEEDS)
def test_edits_of_measures_with_totals_of_totals(seed):
    old = random_measures(seed)
    check(old, edits.edited(old, seed), seed)


@FEWER
@given(SEEDS)
def test_order_and_new_names_make_no_difference(seed):
    old, rng = random_model(seed, costs=2, solvable=True), random.Random(seed)
    found = pickwise.diff(old, edits.renamed(edits.shuffled(old, rng), rng), processes=1)
    assert found.is_same and found.both == len(brute_force.solutions(old))
    assert {change.kind for change in found.changes} <= {"variable_renamed", "value_renamed"}
