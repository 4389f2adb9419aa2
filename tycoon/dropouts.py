"""Dropouts: stretches in which a sensor has come off and the recording stands still."""

import numpy as np

from tycoon.arrays import Samples

# In samples.
_SHORTEST = 8
# A dropout lies this many widths of the signal's range from the middle of that range.
_DISTANCE = 0.6
# The range is taken between these quantiles, so that spikes do not widen it.
_RANGE = (0.002, 0.998)


def find_dropouts(x: Samples) -> list[slice]:
    """Constant runs well outside the range of the rest. Clipping lies at its edge, and silence within it."""
    still = np.r_[False, np.abs(np.diff(x)) <= 1e-12 * np.abs(x[1:]), False]
    runs = np.flatnonzero(still[1:] != still[:-1]).reshape(-1, 2) + np.array([0, 1])
    runs = runs[runs[:, 1] - runs[:, 0] >= _SHORTEST]
    if not len(runs):
        return []
    marks = np.zeros(len(x) + 1, int)
    np.add.at(marks, runs.T, [[1], [-1]])
    rest = x[(np.cumsum(marks[:-1]) == 0) & ~np.isnan(x)]
    if 2 * len(rest) < len(x):
        return []
    outside = np.zeros(len(runs), bool)
    for part in (np.real, np.imag):
        low, high = np.quantile(part(rest), _RANGE)
        outside |= np.abs(part(x[runs[:, 0]]) - (low + high) / 2) > _DISTANCE * (high - low)
    return [slice(int(start), int(stop)) for start, stop in runs[outside]]
