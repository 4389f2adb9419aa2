import numpy as np
import pytest
from scipy import stats

from experiments.statistics import holm, paired_test


@pytest.mark.parametrize("n", [2, 5, 100])
def test_the_paired_test_is_scipys_on_the_realizations_that_both_have(n):
    first, second = np.random.default_rng(n).normal([[0], [0.5]], 1, (2, n))
    ours = paired_test(
        {-1: 9.0, **dict(enumerate(first))}, {n: 9.0, **dict(reversed(list(enumerate(second))))}
    )
    theirs = stats.ttest_rel(first, second)
    assert (ours.n, ours.difference) == (n, pytest.approx(np.mean(first - second)))
    assert (ours.t, ours.p) == pytest.approx((theirs.statistic, theirs.pvalue))
    assert (ours.low, ours.high) == pytest.approx(tuple(theirs.confidence_interval()))


def test_degenerate_pairs_give_no_nan():
    assert paired_test({0: 1.0}, {0: 2.0}) is None
    assert paired_test({0: 1.0, 1: 2.0}, {0: 1.0, 1: 2.0}).p == 1
    assert paired_test({0: 1.0, 1: 2.0}, {0: 2.0, 1: 3.0}).p == 0


def test_holm_steps_down_and_never_decreases():
    assert holm([0.04, 0.01, 0.03, 0.005]) == pytest.approx([0.06, 0.03, 0.06, 0.02])
    assert holm([0.7, 0.6]) == [1, 1]
    assert holm([]) == []
