"""Paired t-tests, and Holm's adjustment for making several."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special


@dataclass(frozen=True)
class PairedTest:
    """The mean `difference` over `n` pairs, its 95% interval from `low` to `high`, and a two-sided `p`."""

    n: int
    difference: float
    low: float
    high: float
    t: float
    p: float


def paired_test(first: Mapping[int, float], second: Mapping[int, float]) -> PairedTest | None:
    """Test first − second on the realizations that both have. None if there are fewer than two."""
    differences = np.array([first[index] - second[index] for index in first if index in second])
    n = len(differences)
    if n < 2:
        return None
    mean = float(differences.mean())
    error = float(differences.std(ddof=1)) / math.sqrt(n)
    t = mean / error if error else math.copysign(math.inf, mean) if mean else 0.0
    margin = float(special.stdtrit(n - 1, 0.975)) * error
    return PairedTest(n, mean, mean - margin, mean + margin, t, float(2 * special.stdtr(n - 1, -abs(t))))


def holm(p_values: Sequence[float]) -> list[float]:
    """Adjusted p-values, in the order given."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.sort(p_values) * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1).tolist()
