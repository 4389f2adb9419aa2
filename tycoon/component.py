"""One oscillation found in a signal."""

import numpy as np
from numpy.typing import ArrayLike

from tycoon.arrays import Complex, Real


class Component:
    """An oscillation that lives for one stretch of a signal of `length` samples.

    Only that stretch, `span`, is stored, so a long signal can have many components:
    `analytic` holds amplitude · exp(i phase) and `ridge` the frequency in Hz. The properties give
    one value for each sample of the whole signal.
    """

    def __init__(self, analytic: ArrayLike, ridge: ArrayLike, fs: float, first: int, length: int) -> None:
        self._analytic, self._ridge = np.asarray(analytic, dtype=complex), np.asarray(ridge, dtype=float)
        if self._ridge.ndim != 1 or self._analytic.shape != self._ridge.shape:
            raise ValueError("a component's analytic and ridge must be one-dimensional and equally long")
        if not 0 <= first < first + len(self._ridge) <= length:
            raise ValueError(f"a component must lie within the signal's {length} samples")
        self.fs, self.length = fs, length
        self.span = slice(first, first + len(self._ridge))

    @property
    def analytic(self) -> Complex:
        return self._analytic

    @property
    def ridge(self) -> Real:
        return self._ridge

    @property
    def first(self) -> int:
        return self.span.start

    @property
    def start(self) -> float:
        """The time of its first sample, in seconds."""
        return self.first / self.fs

    @property
    def end(self) -> float:
        """The time of its last sample, in seconds."""
        return (self.span.stop - 1) / self.fs

    @property
    def energy(self) -> float:
        """The sum of its squared samples."""
        return float(np.sum(self.analytic.real**2))

    @property
    def frequency(self) -> Real:
        """In Hz; NaN where absent."""
        return self._whole(self.ridge, np.nan)

    @property
    def amplitude(self) -> Real:
        """In the signal's unit; 0 where absent."""
        return self._whole(np.abs(self.analytic), 0.0)

    @property
    def signal(self) -> Real:
        """The waveform, amplitude · cos(phase); 0 where absent."""
        return self._whole(self.analytic.real, 0.0)

    @property
    def phase(self) -> Real:
        """Unwrapped, in radians; NaN where absent."""
        # Unwrapping round the ridge's own advance stays right up to Nyquist.
        ridge = self.ridge
        advance = np.pi * (2 * np.cumsum(ridge) - ridge - ridge[0]) / self.fs
        return self._whole(advance + np.unwrap(np.angle(self.analytic * np.exp(-1j * advance))), np.nan)

    @property
    def chirp(self) -> Real:
        """The chirp rate, in Hz/s; NaN where absent."""
        ridge = self.ridge
        return self._whole(np.gradient(ridge) * self.fs if len(ridge) > 1 else 0.0, np.nan)

    def __repr__(self) -> str:
        return f"<Component: {self.start:g} to {self.end:g} s, about {np.median(self.ridge):.4g} Hz>"

    def _whole(self, present: ArrayLike, absent: float) -> Real:
        values = np.full(self.length, absent)
        values[self.span] = present
        return values
