import numpy as np
import pandas as pd
import pytest
from scipy import stats

from experiments.report.statistics.inference import (
    cliques,
    friedman,
    holm,
    mcnemar,
    mean_intervals,
    not_separated_from,
    paired_tests,
    rate_interval,
    wilcoxon_pairs,
)


def paired(differences):
    return paired_tests(pd.Series(differences, pd.Index([0] * len(differences), name="group")), ["group"])


@pytest.mark.parametrize("n", [2, 5, 100])
def test_the_paired_test_is_scipys(n):
    first, second = np.random.default_rng(n).normal([[0], [0.5]], 1, (2, n))
    (ours,) = paired([np.nan, *(first - second)]).itertuples()
    theirs = stats.ttest_rel(first, second)
    assert (ours.n, ours.difference) == (n, pytest.approx(np.mean(first - second)))
    assert (ours.t, ours.p) == pytest.approx((theirs.statistic, theirs.pvalue))
    assert (ours.low, ours.high) == pytest.approx(tuple(theirs.confidence_interval()))


def test_degenerate_pairs_give_no_nan():
    assert paired([1.0]).empty
    assert paired([0.0, 0.0]).p.item() == 1
    assert paired([-1.0, -1.0]).p.item() == 0


def test_friedman_is_scipys_with_ties():
    losses = np.random.default_rng(0).integers(0, 4, (13, 5)) + np.arange(5) // 2
    assert friedman(pd.DataFrame(losses)) == pytest.approx(tuple(stats.friedmanchisquare(*losses.T)))
    assert friedman(pd.DataFrame(np.ones((4, 2)))) == (0, 1)


def test_wilcoxon_is_scipys_and_an_incomplete_mean_loses():
    losses = pd.DataFrame(np.random.default_rng(0).normal([0, 0.5, 2], 1, (13, 3)))
    pairs = wilcoxon_pairs(losses)
    expected = [stats.wilcoxon(losses[a], losses[b]).pvalue for a, b in ((0, 1), (0, 2), (1, 2))]
    assert list(pairs.p) == pytest.approx(expected)
    assert pairs.p_holm.min() == pytest.approx(3 * min(expected))
    losses[1] = losses[2] = np.inf
    assert list(wilcoxon_pairs(losses).p) == pytest.approx([2 / 2**13, 2 / 2**13, 1])


def test_a_clique_holds_no_pair_that_differs():
    assert cliques(list("abcde"), {("c", "a"), ("a", "d"), *((x, "e") for x in "abcd")}) == [(0, 1), (1, 3)]
    assert cliques(list("abc"), set()) == [(0, 2)]


def test_holm_steps_down_and_never_decreases():
    assert holm([0.04, 0.01, 0.03, 0.005]) == pytest.approx([0.06, 0.03, 0.06, 0.02])
    assert list(holm([0.7, 0.6])) == [1, 1]
    assert list(holm([])) == []


def test_wilcoxon_with_ties_is_the_test_over_every_choice_of_signs():
    differences = np.array([1.0, 1, 1, 1, 2, 2, -2, 3, -1, 0])
    exact = stats.wilcoxon(differences[:-1], method=stats.PermutationMethod()).pvalue
    assert wilcoxon_pairs(pd.DataFrame({"a": differences, "b": 0.0})).p.item() == pytest.approx(exact)


@pytest.mark.parametrize(("events", "trials"), [(0, 1000), (7, 40), (5, 5)])
def test_a_rates_interval_and_mcnemars_test_are_scipys_binomial_ones(events, trials):
    test = stats.binomtest(events, trials)
    assert rate_interval(events, trials) == pytest.approx(tuple(test.proportion_ci()))
    assert mcnemar(pd.Series([1] * events + [-1] * (trials - events) + [0] * 9)) == pytest.approx(test.pvalue)
    assert mcnemar(pd.Series([0, 0])) == 1


def test_a_mean_ranks_interval_is_the_bootstraps():
    ranks = pd.DataFrame(np.random.default_rng(0).random((20, 5)) + np.arange(5) / 4).rank(axis=1)
    expected = stats.bootstrap(
        [ranks.to_numpy()], np.mean, method="percentile", random_state=1
    ).confidence_interval
    assert np.allclose(mean_intervals(ranks).T, expected, atol=0.06)


@pytest.mark.parametrize("test", ["t", "wilcoxon"])
def test_a_leader_beats_only_those_that_a_paired_test_puts_behind_it(test):
    rng = np.random.default_rng(0)
    ours = 100 * rng.random(20)
    close = ours + np.resize([1, -0.9], 20)
    losses = pd.DataFrame({"ours": ours, "worse": ours + 1 + rng.random(20), "close": close, "same": ours})
    assert not_separated_from(losses.assign(better=ours - 5), "ours", test) == ["close", "same", "better"]
