"""On models too large to enumerate, all routes must give the same polynomial."""

import itertools
import random

from hypothesis import given, settings
from hypothesis import strategies as st

from pickwise.compiler.assemble import assemble
from pickwise.compiler.monitor import Monitor
from pickwise.compiler.options import CompileOptions
from pickwise.compiler.problem.parts import renumber, whole
from pickwise.compiler.problem.subproblem import Subproblem
from pickwise.compiler.routes.split.route import PLANS, SplitAttempt
from pickwise.compiler.storage.allowance import Allowance
from pickwise.model import ConditionalCost, Cost, Model, Rule, Variable
from tests.compiler.support import diagram_of
from tests.support.brute_force import holds
from tests.support.random_models import random_condition, random_variable

PRIME = 2**61 - 1


def banded_model(seed):
    """Each condition is over a window of neighbours and a hub; one product is planted."""
    rng = random.Random(seed)
    count, boolean = rng.randint(20, 60), rng.random() < 0.5
    variables = [
        Variable(f"v{i}") if boolean else random_variable(rng, f"v{i}") for i in range(count)
    ]
    planted = [rng.randrange(len(variable.values)) for variable in variables]

    def condition():
        start = rng.randrange(1, count - 4)
        window = [0, *range(start, start + 4)]
        local = random_condition(rng, [variables[at] for at in window], boolean)
        return renumber(local, dict(enumerate(window)))

    conditions = [condition() for _ in range(rng.randint(count // 2, 2 * count))]
    rules = tuple(Rule(c) for c in conditions if holds(c, variables, planted))
    costs = tuple(
        Cost(
            name,
            conditional=tuple(ConditionalCost(condition(), rng.randint(-9, 9)) for _ in range(9)),
        )
        for name in "ab"
    )
    return Model(tuple(variables), rules, costs)


def fingerprint(diagram):
    """The sum over all products of their values' random weights, times 3^cost a * 5^cost b."""
    rng = random.Random(0)
    sums = [rng.randrange(PRIME) for _ in range(diagram.value_count)]
    sums += [pow(3, a, PRIME) * pow(5, b, PRIME) for a, b in diagram.constants.tolist()]
    for start, end in itertools.pairwise(diagram.starts):
        edges = zip(diagram.left[start:end], diagram.right[start:end], strict=True)
        sums.append(sum(sums[left] * sums[right] for left, right in edges) % PRIME)
    return sums[-1]


@settings(max_examples=settings.default.max_examples // 6)
@given(st.integers(0, 2**32).map(banded_model))
def test_strategies_and_routes_agree(model):
    attempt = SplitAttempt(seed=1, plan=PLANS[3], allowance=Allowance(10**6))
    unsimplified = attempt.run(Subproblem(whole(model)), Monitor(CompileOptions()))
    expected = fingerprint(assemble(model, [unsimplified]))
    assert fingerprint(diagram_of(model, processes=1)) == expected
    assert fingerprint(diagram_of(model, strategy="paper", sift_threshold=500)) == expected
