import random

import numpy as np
import pytest

from pickwise.model import Model, Variable
from pickwise.session.naming import Naming


@pytest.mark.parametrize("sizes", [[2], [1, 2, 3, 4], [1, 2, 4, 5, 9]])
def test_a_wide_model_names_its_domains_in_lists_of_their_own(sizes):
    rng = random.Random(0)
    variables = tuple(
        Variable(f"v{n}", tuple(rng.sample("abcdefghi", rng.choice(sizes))), "enumeration")
        for n in range(400)
    )
    naming = Naming(Model(variables))
    expected = {v.name: [value for value in v.values if rng.random() < 0.6] for v in variables}
    mask = np.array([value in expected[v.name] for v in variables for value in v.values])
    for values in naming.domains(mask).values():
        values.append("spoilt")
    assert list(naming.domains(mask).items()) == list(expected.items())
