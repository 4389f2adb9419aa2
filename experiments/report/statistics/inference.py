"""Paired tests and rates on one signal, rank tests across signals, and Holm's adjustment for several."""

import itertools
from collections.abc import Hashable
from functools import lru_cache
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from tycoon.arrays import Real

LEVEL = 0.05
_RESAMPLES, _MOST_WEIGHTS = 4000, 20_000_000


def critical_t(count: ArrayLike) -> Any:
    """The half-width of the 95% interval for a mean of so many values, in standard errors."""
    return special.stdtrit(np.subtract(count, 1), 1 - LEVEL / 2)


def paired_tests(differences: pd.Series, by: list[str]) -> pd.DataFrame:
    """For each group of two or more: the mean `difference`, its 95% interval, and a two-sided `p`."""
    tests = differences.groupby(by).agg(n="count", difference="mean", sd="std").query("n >= 2")
    error = tests.pop("sd") / np.sqrt(tests["n"])
    margin = critical_t(tests["n"]) * error
    t = (tests["difference"] / error).fillna(0)
    interval = {"low": tests["difference"] - margin, "high": tests["difference"] + margin}
    return tests.assign(**interval, t=t, p=2 * special.stdtr(tests["n"] - 1, -t.abs()))


def holm(p_values: ArrayLike) -> Real:
    """Adjusted p-values, in the order given."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.sort(p_values) * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)


def friedman(losses: pd.DataFrame) -> tuple[float, float]:
    """χ² and p for whether the methods (columns) differ in rank over the signals (rows), ties allowed."""
    # SciPy's version refuses two methods.
    centred = losses.rank(axis=1) - (losses.shape[1] + 1) / 2
    spread, freedom = (centred**2).to_numpy().sum(), losses.shape[1] - 1
    if not spread:
        return 0.0, 1.0
    statistic = freedom * (centred.sum() ** 2).sum() / spread
    return float(statistic), float(special.chdtrc(freedom, statistic))


def mean_interval(values: Real) -> Real:
    """The ends of the 95% interval for the mean along the first axis, by a seeded bootstrap."""
    return np.quantile(_bootstrap_weights(len(values)) @ values, [LEVEL / 2, 1 - LEVEL / 2], axis=0)


def mean_intervals(values: pd.DataFrame) -> pd.DataFrame:
    """The `low` and `high` end of that of each column."""
    return pd.DataFrame(mean_interval(values.to_numpy()).T, values.columns, ["low", "high"])


@lru_cache(maxsize=1)
def _bootstrap_weights(count: int) -> Real:
    resamples = min(_RESAMPLES, _MOST_WEIGHTS // count)
    return np.random.default_rng(0).multinomial(count, np.full(count, 1 / count), resamples) / count


def not_separated_from(
    losses: pd.DataFrame, leader: Hashable, test: Literal["t", "mcnemar", "wilcoxon"]
) -> list[Any]:
    """The other columns whose losses the leader's are not shown to lie below, after Holm's adjustment."""
    others = losses.drop(columns=leader)
    p_values = [_p_of_lower_loss(losses[leader], theirs, test) for _, theirs in others.items()]
    return list(others.columns[holm(p_values) >= LEVEL])


def _p_of_lower_loss(ours: pd.Series, theirs: pd.Series, test: str) -> float:
    """Two-sided, or 1 if our losses are not the lower."""
    differences = ours - theirs
    if test == "wilcoxon":
        differences = differences[ours != theirs]
        is_lower = (np.sign(differences) * differences.abs().rank()).sum() < 0
        return _signed_rank_test(differences)[1] if is_lower else 1.0
    values = differences.dropna().to_numpy()
    if len(values) < 2 or values.mean() >= 0:
        return 1.0
    if test == "mcnemar":
        return mcnemar(differences)
    error = values.std(ddof=1) / np.sqrt(len(values))
    return 2 * float(special.stdtr(len(values) - 1, values.mean() / error)) if error else 0.0


def wilcoxon_pairs(losses: pd.DataFrame) -> pd.DataFrame:
    """The signed-rank test of each pair of columns, with Holm's adjustment over all the pairs."""
    rows = []
    for first, second in itertools.combinations(losses, 2):
        differences = (losses[first] - losses[second])[losses[first] != losses[second]]
        rows.append((first, second, *_signed_rank_test(differences)))
    pairs = pd.DataFrame(rows, columns=["first", "second", "statistic", "p"])
    return pairs.assign(p_holm=holm(pairs["p"]))


def _signed_rank_test(differences: pd.Series) -> tuple[float, float]:
    """Exact over every choice of signs for these very ranks. SciPy's exact test assumes no ties."""
    doubled = (2 * differences.abs().rank()).astype(int)
    smaller = min(doubled[differences > 0].sum(), doubled[differences < 0].sum())
    probabilities = np.eye(1, smaller + 1)[0]  # of each sum up to the one seen
    for rank in doubled:
        probabilities = (probabilities + np.pad(probabilities, (rank, 0))[: len(probabilities)]) / 2
    return smaller / 2, min(1.0, 2 * float(probabilities.sum()))


def mcnemar(differences: pd.Series) -> float:
    """The exact two-sided p for paired outcomes of 0 or 1, from their differences."""
    fewer, more = sorted([int((differences > 0).sum()), int((differences < 0).sum())])
    return min(1.0, 2 * float(special.bdtr(fewer, fewer + more, 0.5)))


def rate_interval(events: ArrayLike, trials: ArrayLike) -> tuple[Real, Real]:
    """Clopper and Pearson's exact 95% interval for a probability."""
    yes, no = np.asarray(events, float), np.subtract(trials, events, dtype=float)
    low, high = special.betaincinv(yes, no + 1, LEVEL / 2), special.betaincinv(yes + 1, no, 1 - LEVEL / 2)
    return np.where(yes > 0, low, 0), np.where(no > 0, high, 1)


def cliques(order: list[Hashable], distinct: set[tuple[Hashable, Hashable]]) -> list[tuple[int, int]]:
    """The first and last index of each longest run of methods in which no two are `distinct`."""
    runs: list[tuple[int, int]] = []
    for first in range(len(order)):
        last = first
        while last + 1 < len(order) and not any(
            {(each, order[last + 1]), (order[last + 1], each)} & distinct for each in order[first : last + 1]
        ):
            last += 1
        if last > first and not (runs and runs[-1][1] >= last):
            runs.append((first, last))
    return runs
