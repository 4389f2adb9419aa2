"""Offsets and slow trends, which are not oscillations."""

from functools import lru_cache

import numpy as np
from scipy import fft

from tycoon.arrays import Real

_HIGHEST_DEGREE = 8
# A polynomial is kept well short of imitating the slowest oscillation.
_CYCLES_PER_DEGREE = 4


class Trend:
    """Polynomials of a degree that suits the signal, and the band that holds the rest, in cycles a sample."""

    def __init__(self, signal: Real) -> None:
        self._basis = _polynomials(len(signal))
        energy = np.cumsum(np.abs(fft.rfft(self.removed(signal))) ** 2)
        slowest, fastest = np.searchsorted(energy, energy[-1] * np.array([0.05, 0.99]))
        self._basis = self._basis[: 2 + slowest // _CYCLES_PER_DEGREE]
        self.top = max(int(fastest), 1) / len(signal)

    def removed(self, x: Real) -> Real:
        return x - (self._basis @ x) @ self._basis


@lru_cache(maxsize=4)
def _polynomials(length: int) -> Real:
    degree = min(_HIGHEST_DEGREE, 1 + length // 32)
    return np.ascontiguousarray(
        np.linalg.qr(np.polynomial.legendre.legvander(np.linspace(-1, 1, length), degree))[0].T
    )
