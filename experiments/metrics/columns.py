"""Which column of a picture speaks for which samples, on any time axis."""

from collections.abc import Iterator

import numpy as np

from experiments.signals import Signal
from tycoon import FrequencyCurve
from tycoon.arrays import Real

UNCOVERED = -1
# However sparse the columns, none speaks for a sample further away than this share of the signal.
FURTHEST = 0.05
BLOCK_CELLS = 1 << 17


def column_of_each_sample(times: Real, truth: Signal) -> np.ndarray:
    """The nearest column, or UNCOVERED if it is a whole hop away or more. The hop is the median one."""
    samples, positions = np.arange(truth.length), times * truth.fs
    hop = np.median(np.diff(positions)) if len(positions) > 1 else 1.0
    reach = max(1.0, min(hop, FURTHEST * len(samples)))
    columns = nearest(positions, samples)
    return np.where(np.abs(positions[columns] - samples) < reach - 1e-3, columns, UNCOVERED)


def by_sample(curve: FrequencyCurve, truth: Signal) -> Real:
    """The curve at each sample: linear between two of its points, and the nearer one at an end or a gap."""
    between = np.interp(truth.times, curve.times, curve.frequency, left=np.nan, right=np.nan)
    columns = column_of_each_sample(curve.times, truth)
    nearer = np.where(columns == UNCOVERED, np.nan, curve.frequency[columns])
    return np.where(np.isnan(between), nearer, between)


def nearest(ascending: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """For each of `wanted`, the index of the closest of `ascending`."""
    # The nudge keeps rounding from deciding ties.
    return np.searchsorted((ascending[1:] + ascending[:-1]) / 2, wanted - 1e-6)


def blocks(columns: int, rows: int) -> Iterator[slice]:
    """Runs of columns small enough that their temporaries stay in the processor's cache."""
    width = max(1, BLOCK_CELLS // rows)
    return (slice(first, first + width) for first in range(0, columns, width))
