import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pickwise.compiler.storage.allowance import OverAllowanceError
from pickwise.compiler.storage.pool import intern, new_pool, require_room, size_of


@given(st.lists(st.lists(st.integers(-2, 2), max_size=3).map(tuple)), st.integers(0, 1000))
def test_equal_sequences_get_one_number(sequences, fillers):
    sequences = [*sequences, *((filler, 9) for filler in range(fillers)), *sequences]
    pool, numbers = new_pool(len(sequences), 3 * len(sequences)), {}
    for sequence in sequences:
        number = intern(pool, np.array(sequence, np.int64), len(sequence))
        assert number == numbers.setdefault(sequence, len(numbers))


@pytest.mark.parametrize(("sequences", "words"), [(1, 100), (100, 3)])
def test_a_full_pool_says_so(sequences, words):
    pool = new_pool(sequences, words)
    intern(pool, np.array([1, 2]), 2)
    require_room(pool)
    intern(pool, np.array([3, 4]), 2)
    assert size_of(pool) == 1
    with pytest.raises(OverAllowanceError):
        require_room(pool)
