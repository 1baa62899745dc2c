"""Reads every product back out of a diagram, for comparison with brute force."""

import numpy as np
import pytest

from pickwise.compiler.assemble import assemble
from pickwise.errors import NoSolutionError
from pickwise.model.rules import holds
from tests.brute_force import solutions


def products_of(diagram):
    """A sorted list of (value leaves, conditional amounts), repeats included."""
    zero = (0,) * diagram.constants.shape[1]
    sets = [[((leaf,), zero)] for leaf in range(diagram.value_count)]
    sets += [[((), tuple(row))] for row in diagram.constants.tolist()]
    for start, end in zip(diagram.starts, diagram.starts[1:], strict=False):
        sets.append(
            [
                (values + more_values, tuple(np.add(amounts, more_amounts, dtype=object)))
                for left, right in zip(
                    diagram.left[start:end], diagram.right[start:end], strict=True
                )
                for values, amounts in sets[left]
                for more_values, more_amounts in sets[right]
            ]
        )
    return sorted((tuple(sorted(values)), amounts) for values, amounts in sets[-1])


def expected_products(model):
    def amounts(product):
        return tuple(
            sum(t.amount for t in cost.conditional if holds(t.condition, model.variables, product))
            for cost in model.costs
        )

    return [(tuple((model.offsets[:-1] + p).tolist()), amounts(p)) for p in solutions(model)]


def assert_compiles_exactly(model, compile_it):
    if expected := expected_products(model):
        assert products_of(compile_it()) == expected
    else:
        with pytest.raises(NoSolutionError):
            compile_it()


def assert_part_is_exact(model, compile_part):
    assert_compiles_exactly(model, lambda: assemble(model, [compile_part()]))
