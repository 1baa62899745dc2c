import random

import pickwise_examples
import pytest

import pickwise


def assert_engines_agree(path):
    model, rng = pickwise.read_model(path), random.Random(1)
    by_diagram = pickwise.compile_model(model, processes=1).session()
    by_search = pickwise.search_product(model, isolated=False).session()
    for _ in range(25):
        domains = by_diagram.domains()
        assert by_search.domains() == domains
        undecided = [name for name, values in domains.items() if len(values) > 1]
        if not undecided:
            break
        name = rng.choice(undecided)
        value, change = rng.choice(domains[name]), rng.choice(["set", "set", "exclude"])
        for session in (by_diagram, by_search):
            getattr(session, change)(name, value)


@pytest.mark.parametrize("path", pickwise_examples.paths(), ids=lambda path: path.stem)
def test_the_engines_agree_on_the_examples(path):
    assert_engines_agree(path)


@pytest.mark.parametrize(
    "name", ["renault/medium.xml", "mercedes/C211_FS.cnf", "features/busybox-1.18.0.uvl"]
)
def test_the_engines_agree_on_real_models(real_models, name):
    assert_engines_agree(real_models / name)
