"""The Viterbi path, against a search of every path."""

from itertools import product

import numpy as np
import pytest

from tycoon.ridges.viterbi import best_path


@pytest.mark.parametrize("seed", range(5))
def test_the_best_path_is_the_best_of_all(seed):
    gain = np.random.default_rng(seed).random((5, 4), dtype=np.float32)
    best = max(
        product(range(4), repeat=5), key=lambda p: gain[range(5), p].sum() - 0.2 * np.abs(np.diff(p)).sum()
    )
    assert tuple(best_path(gain, 0.2)) == best
