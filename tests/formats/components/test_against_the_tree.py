import random
from fractions import Fraction

import pytest

from pickwise import NoSolutionError, compile_model, read_model, search_product, write_model
from pickwise.model.codec import pack_model, unpack_model
from tests.formats.components.random_trees import RandomTree


def read(tree, folder):
    (folder / "cart.cp").write_text(tree.text)
    return read_model(folder / "cart.cp")


def domains_of(products):
    return {name: {values[name] for values, *_ in products} for name in products[0][0]}


def offered(session):
    return {name: set(values) for name, values in session.domains().items()}


def states(products, seed):
    """No choices, then more and more of one product's, each with the products that are left."""
    rng = random.Random(seed)
    picks = rng.sample(sorted(rng.choice(products)[0].items()), 3)
    for choices in (dict(picks[:count]) for count in range(4)):
        yield choices, [each for each in products if choices.items() <= each[0].items()]


@pytest.mark.parametrize("seed", range(60))
def test_the_diagram_has_the_products_and_prices_of_the_tree(seed, tmp_path):
    tree = RandomTree(seed)
    model, products = read(tree, tmp_path), list(tree.products())
    if not products:
        with pytest.raises(NoSolutionError):
            compile_model(model)
        return
    product = compile_model(model)
    for choices, left in states(products, seed):
        session = product.session()
        session.choose(choices)
        assert (session.count(), offered(session)) == (len(left), domains_of(left))
        price, totals = session.costs()["price"], [total for _, total, _ in left]
        assert (price["min"], price["max"]) == (min(totals), max(totals))
    scale = 10 ** model.costs[0].decimals
    for values, _, prices in products[:: len(products) // 5 + 1]:
        shares = model.instance_totals([v.positions[values[v.name]] for v in model.variables])
        boxes = [Fraction(shares[box.path][0], scale) for box in model.components[0].instances]
        assert boxes == prices + [0] * (len(boxes) - len(prices))


@pytest.mark.parametrize("seed", range(100, 125))
def test_the_search_engine_offers_the_values_of_the_tree(seed, tmp_path):
    tree = RandomTree(seed)
    model, products = read(tree, tmp_path), list(tree.products())
    if not products:
        with pytest.raises(NoSolutionError):
            search_product(model, isolated=False).session().domains()
        return
    product = search_product(model, isolated=False)
    for choices, left in states(products, seed):
        session = product.session()
        session.choose(choices)
        assert offered(session) == domains_of(left)


@pytest.mark.parametrize("seed", range(200, 208))
@pytest.mark.parametrize("suffix", ["cp", "json"])
@pytest.mark.parametrize("has_blueprints", [True, False])
def test_a_conversion_keeps_products_and_prices(seed, suffix, has_blueprints, tmp_path):
    tree = RandomTree(seed)
    model, products = read(tree, tmp_path), list(tree.products())
    source = model if has_blueprints else unpack_model(pack_model(model))
    notes = write_model(source, tmp_path / f"copy.{suffix}")
    copy = read_model(tmp_path / f"copy.{suffix}")
    assert (copy.components, bool(notes)) == (
        (model.components, False) if has_blueprints else ((), True)
    )
    if products:
        session = compile_model(copy).session()
        assert (session.count(), offered(session)) == (len(products), domains_of(products))
        assert session.costs()["price"]["max"] == max(total for _, total, _ in products)
