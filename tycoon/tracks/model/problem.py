"""What the search is asked to explain."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import fft

from tycoon.arrays import Real, Samples

# No signal is taken to follow the model more closely than this share of its variance.
MODEL_ERROR = 1e-4
# The noise's spectrum has a level in each of so many even bands, and finer ones towards 0 Hz.
_BANDS = 128
_TAPER = 64
# A variance is not estimated from fewer values.
FEWEST_VALUES = 8


@dataclass(frozen=True, eq=False)
class Problem:
    """One window, in samples and cycles a sample.

    `signal` is channels × parts × time: a real signal has one part, a complex one two. It is 0 where
    `present` is. `trend` holds, for each channel, orthonormal curves too slow to be oscillations.
    Sinusoids lie within `band` and fundamentals within `rates`. `variance` is that of white noise in each
    channel if the caller gave it, and `count` the number of sources if the caller did.
    """

    signal: Real
    present: Real
    trend: Real
    band: tuple[float, float]
    rates: tuple[float, float]
    rates_given: bool
    variance: Real | None
    count: int | None
    floor: float = MODEL_ERROR

    @property
    def length(self) -> int:
        return self.signal.shape[2]

    @property
    def signed(self) -> bool:
        return self.signal.shape[1] == 2

    def detrended(self, x: Real, weights: Real | None = None) -> Real:
        """Less the trend that fits best, and 0 where a sample is missing."""
        x = x * self.present[:, None]
        if weights is None or (weights == self.present).all():
            return x - (x @ self.trend.transpose(0, 2, 1)) @ self.trend
        weighted = self.trend * weights[:, None]
        gram = weighted @ self.trend.transpose(0, 2, 1) + 1e-12 * np.eye(self.trend.shape[1])
        return x - np.linalg.solve(gram, weighted @ x.transpose(0, 2, 1)).transpose(0, 2, 1) @ self.trend

    def spectrum(self, x: Real) -> Samples:
        """An orthonormal transform of one channel, with frequencies ascending."""
        if self.signed:
            return fft.fftshift(fft.fft(x[0] + 1j * x[1], norm="ortho"))
        return fft.dct(x[0], norm="ortho")

    def waveform(self, spectrum: Samples) -> Real:
        """The inverse of `spectrum`."""
        if self.signed:
            x = fft.ifft(fft.ifftshift(spectrum), norm="ortho")
            return np.array([x.real, x.imag])
        return fft.idct(spectrum, norm="ortho")[None]

    @cached_property
    def taper(self) -> Real:
        """Fades both ends, or their leakage would fill the quiet bands of a spectrum."""
        samples = np.arange(0.5, self.length)
        return (
            np.sin(
                np.pi / 2 * np.minimum(np.minimum(samples, samples[::-1]) / min(self.length / 16, _TAPER), 1)
            )
            ** 2
        )

    @cached_property
    def band_starts(self) -> np.ndarray:
        """Where each of the noise's bands starts in the spectrum, and where the last one ends."""
        top = self.length // 2 if self.signed else self.length
        even = np.linspace(0, top, max(1, min(_BANDS, top // FEWEST_VALUES)) + 1)
        finer = even[1] / np.sqrt(2) ** np.arange(1, 2 * np.log2(even[1] / FEWEST_VALUES))
        edges = np.unique(np.append(even, finer).astype(int))
        return np.concatenate([top - edges[::-1], top + edges[1:-1], [self.length]]) if self.signed else edges

    @cached_property
    def band_edges(self) -> Real:
        """The same in cycles a sample."""
        share = self.band_starts / self.length
        return share - 0.5 if self.signed else share / 2
