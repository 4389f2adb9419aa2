"""The paper's discretisation, in plain NumPy: both derivatives are taken in the Fourier domain."""

import numpy as np
from scipy import fft

from tycoon.arrays import Complex, Real
from tycoon.grid.problem import Moments, Step, Weights

_POWER_ITERATIONS = 30
# Power iteration approaches the largest eigenvalue from below.
_SAFETY = 1.05


class Fourier:
    def __init__(self, signal: Real, rows: int) -> None:
        self.signal, self.rows = signal, rows
        self.chirp_times: Real = np.arange(len(signal), dtype=float)
        # ∂t − i2πω is diagonal after an FFT in time. Frequencies are taken within half a cycle
        # of the row's own, so that a ridge near Nyquist is not charged for its aliased half.
        offset = fft.fftfreq(len(signal))[:, None] - np.linspace(0, 0.5, rows)
        self._time_symbol = 2j * np.pi * (offset - np.round(offset))
        self._row_symbol = 2j * np.pi * fft.fftfreq(rows)

    def pack(self, cells: Complex) -> Complex:
        return cells.astype(complex)

    def unpack(self, grid: Complex) -> Complex:
        return grid

    def along_time(self, c: Complex) -> Complex:
        return fft.ifft(self._time_symbol * fft.fft(c, axis=0), axis=0)

    def across_rows(self, c: Complex) -> Complex:
        return fft.ifft(self._row_symbol * fft.fft(c, axis=1), axis=1)

    def transport(self, c: Complex) -> Complex:
        """B c."""
        return self.along_time(c) + self._chirp * self.across_rows(c)

    def transport_adjoint(self, b: Complex) -> Complex:
        return -self.along_time(b) - self.across_rows(self._chirp * b)

    def gradient(self, c: Complex, signal: Real | float) -> Complex:
        """Of the smooth terms. With a signal of zero it applies their Hessian."""
        misfit = c.real.sum(axis=1) - signal
        return 2 * misfit[:, None] + 2 * self._weights.kappa * self.transport_adjoint(self.transport(c))

    def fix(self, chirp: Real, weights: Weights) -> None:
        self._chirp, self._weights = chirp, weights
        vector = np.random.default_rng(0).standard_normal((len(self.signal), self.rows)) + 1 + 0j
        for _ in range(_POWER_ITERATIONS):
            vector = self.gradient(vector / np.sqrt(_energy(vector)), 0.0)
        self.lipschitz = _SAFETY * np.sqrt(_energy(vector))

    def step(self, current: Complex, other: Complex, momentum: float) -> Step:
        z = current + momentum * (current - other)
        z -= self.gradient(z, self.signal) / self.lipschitz
        length = np.abs(z)
        kept = np.maximum(length - self._weights.tau / self.lipschitz, 0)
        other[:] = z * (kept / np.maximum(length, 1e-300))
        rough = _energy(self.transport(other))
        objective = self._misfit(other) + self._weights.kappa * rough + self._weights.tau * kept.sum()
        return Step(objective, _energy(other - current), _energy(other))

    def moments(self, grid: Complex, local: bool) -> Moments:
        drift, slope = self.along_time(grid), self.across_rows(grid)
        cross, square = (slope.conj() * drift).real, np.abs(slope) ** 2
        if not local:
            cross, square = cross.sum(axis=1, keepdims=True), square.sum(axis=1, keepdims=True)
        return Moments(self._misfit(grid), float(np.abs(grid).sum()), _energy(drift), cross, square)

    def _misfit(self, c: Complex) -> float:
        return float(np.sum((c.real.sum(axis=1) - self.signal) ** 2))


def _energy(c: np.ndarray) -> float:
    return float(np.sum(c.real**2 + c.imag**2))
