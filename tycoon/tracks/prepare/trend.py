"""Offsets and slow trends, which are not oscillations."""

from functools import lru_cache

import numpy as np

from tycoon.arrays import Real
from tycoon.tracks.prepare.resampling import energy_quantile

# Anything quicker is left to the noise's lowest bands.
_HIGHEST_DEGREE = 8
# A polynomial is kept well short of imitating the slowest oscillation.
_CYCLES_PER_DEGREE = 4


def trend_curves(x: Real, present: Real) -> Real:
    """Channels × curves × time: polynomials, orthonormal on the samples that are present."""
    length = x.shape[2]
    curves = _polynomials(length)
    wiggle = x - (x @ curves.T) @ curves
    slowest = energy_quantile(wiggle, 0.05) * length
    curves = curves[: 2 + int(slowest // _CYCLES_PER_DEGREE)]
    if present.all():
        return np.array([curves] * len(x))
    return np.array([np.linalg.qr((curves * row).T)[0].T * row for row in present])


@lru_cache(maxsize=4)
def _polynomials(length: int) -> Real:
    degree = min(_HIGHEST_DEGREE, 1 + length // 32)
    vandermonde = np.polynomial.legendre.legvander(np.linspace(-1, 1, length), degree)
    return np.ascontiguousarray(np.linalg.qr(vandermonde)[0].T)
