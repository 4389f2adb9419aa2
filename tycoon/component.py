"""One oscillation found in a signal."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from tycoon.arrays import Complex, Real


@dataclass(frozen=True, eq=False)
class Component:
    """An oscillation that lives for one stretch of a signal of `length` samples.

    Only that stretch is stored, from sample `first` on, so a long signal can have many components:
    `analytic` holds amplitude · exp(i phase) and `ridge` the frequency in Hz. The properties give
    one value for each sample of the whole signal.
    """

    analytic: Complex = field(repr=False)
    ridge: Real = field(repr=False)
    fs: float
    first: int
    length: int

    @property
    def span(self) -> slice:
        """The samples where the component is present."""
        return slice(self.first, self.first + len(self.ridge))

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
        advance = np.pi * (2 * np.cumsum(self.ridge) - self.ridge - self.ridge[0]) / self.fs
        return self._whole(advance + np.unwrap(np.angle(self.analytic * np.exp(-1j * advance))), np.nan)

    @property
    def chirp(self) -> Real:
        """The chirp rate, in Hz/s; NaN where absent."""
        return self._whole(np.gradient(self.ridge) * self.fs if len(self.ridge) > 1 else 0.0, np.nan)

    def _whole(self, present: ArrayLike, absent: float) -> Real:
        values = np.full(self.length, absent)
        values[self.span] = present
        return values
