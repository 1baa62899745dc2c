import random

import pytest

from pickwise import ConflictError, compile_model, search_product
from tests.support.brute_force import solutions
from tests.support.random_models import random_model


def named(model, product):
    return {v.name: v.values[at] for v, at in zip(model.variables, product, strict=True)}


@pytest.mark.parametrize("seed", range(30))
def test_a_click_is_refused_only_by_firm_choices_and_moves_the_fewest_suggestions(seed):
    model, rng = random_model(seed, costs=1, solvable=True), random.Random(seed)
    products = [named(model, each) for each in solutions(model)]
    engine = search_product(model, isolated=False) if seed % 3 == 0 else compile_model(model)
    start = rng.choice(products)
    firm = dict(rng.sample(sorted(start.items()), 1))
    session = engine.session({"choices": firm})
    session.suggest(start)
    before = session.to_data()
    assert (before["choices"], {*before.get("suggested", ())}) == (start, start.keys() - firm)

    for variable in model.variables:
        offers = session.alternatives([variable.name])[variable.name]
        for value in variable.values:
            wanted = firm | {variable.name: value}
            left = [each for each in products if wanted.items() <= each.items()]
            assert (value in offers) == bool(left)
            if not left:
                with pytest.raises(ConflictError):
                    session.set(variable.name, value)
                continue
            session.set(variable.name, value)
            after = session.to_data()
            distances = [len((start | wanted).items() - each.items()) for each in left]
            assert distances[left.index(after["choices"])] == min(distances)
            assert {*after.get("suggested", ())} == start.keys() - wanted
            if engine.engine == "diagram":
                assert offers[value].get("displaces", False) == (min(distances) > 0)
                assert min(distances) or offers[value]["costs"] == session.complete().costs
            session.restore(before)
