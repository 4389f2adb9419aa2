"""Offsets and slow trends, which are not oscillations."""

import numpy as np

from tycoon.arrays import Real
from tycoon.tracks.model.problem import detrend
from tycoon.tracks.prepare.resampling import energy_quantile

# Where nothing is told, anything quicker is left to the noise's lowest bands.
_MOST_INTERVALS = 6
# A trend is kept well short of imitating the slowest oscillation: the one that is told, or that is seen.
_TOLD_CYCLES, _SEEN_CYCLES = 1.3, 4


def trend_spacing(x: Real, present: Real, slowest: float) -> int:
    """The samples between the knots of the trend, or 0 for a line. `slowest` is the lowest rate sought."""
    length = x.shape[2]
    if slowest * length > _TOLD_CYCLES:
        return -(-length // int(slowest * length / _TOLD_CYCLES))
    most = min(_MOST_INTERVALS, 1 + length // 64)
    straight, wiggle = detrend(x, present, 0), detrend(x, present, -(-length // most))
    intervals = min(int(energy_quantile(wiggle, 0.05) * length // _SEEN_CYCLES) - 2, most)
    return 0 if intervals < 1 or _oscillates(straight, wiggle) else -(-length // intervals)


def _oscillates(straight: Real, wiggle: Real) -> bool:
    """Whether what the spline takes beyond a line is two or three cycles of a sinusoid."""
    slow = (straight - wiggle).reshape(-1, straight.shape[2])[:, :: max(1, straight.shape[2] // 64)]
    if np.mean(slow**2) < 1e-2 * np.mean(wiggle**2):
        return False
    times, left = np.linspace(0, 1, slow.shape[1]), {}
    for cycles in np.arange(1.1, 3.6, 0.1):
        basis = np.array(
            [times**0, times, np.cos(2 * np.pi * cycles * times), np.sin(2 * np.pi * cycles * times)]
        )
        left[cycles] = np.linalg.lstsq(basis.T, slow.T, rcond=None)[1].sum()
    best = min(left, key=left.__getitem__)
    return bool(best > 1.85 and left[best] < 0.05 * np.sum(slow**2))
