"""Reads every product back out of a diagram, for comparison with brute force."""

import functools
import itertools
import operator

import pytest

from pickwise.compiler.assemble import assemble
from pickwise.errors import NoSolutionError
from tests.support.brute_force import meeting, solutions


def products_of(diagram):
    """A sorted list of (value leaves, conditional amounts), repeats included."""
    zero = (0,) * diagram.constants.shape[1]
    sets = [[((leaf,), zero)] for leaf in range(diagram.value_count)]
    sets += [[((), tuple(row))] for row in diagram.constants.tolist()]
    for start, end in zip(diagram.starts, diagram.starts[1:], strict=False):
        sets.append(
            [
                (values + more_values, tuple(map(operator.add, amounts, more_amounts)))
                for left, right in zip(
                    diagram.left[start:end], diagram.right[start:end], strict=True
                )
                for values, amounts in sets[left]
                for more_values, more_amounts in sets[right]
            ]
        )
    return sorted((tuple(sorted(values)), amounts) for values, amounts in sets[-1])


def counts_of(diagram):
    """How many products each node stands for."""
    counts = [1] * diagram.leaf_count
    for start, end in itertools.pairwise(diagram.starts):
        edges = zip(diagram.left[start:end], diagram.right[start:end], strict=True)
        counts.append(sum(counts[left] * counts[right] for left, right in edges))
    return counts


def count_of(diagram):
    return counts_of(diagram)[-1]


@functools.lru_cache(maxsize=16)
def expected_products(model):
    amounts = {product: [0] * len(model.costs) for product in solutions(model)}
    for column, cost in enumerate(model.costs):
        for term in cost.conditional:
            for product in meeting(term.condition, model.variables, amounts):
                amounts[product][column] += term.amount
    firsts = model.offsets.tolist()
    return [(tuple(map(operator.add, firsts, p)), tuple(row)) for p, row in amounts.items()]


def assert_compiles_exactly(model, compile_it):
    if expected := expected_products(model):
        assert products_of(compile_it()) == expected
    else:
        with pytest.raises(NoSolutionError):
            compile_it()


def assert_part_is_exact(model, compile_part):
    assert_compiles_exactly(model, lambda: assemble(model, [compile_part()]))
