"""What the search is asked to explain."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import fft

from tycoon.arrays import Real
from tycoon.jit import kernel

# No signal is taken to follow the model more closely than this share of its variance.
MODEL_ERROR = 1e-4
# The noise's spectrum has a level in each of so many even bands, and finer ones towards 0 Hz.
BANDS = 128
# In samples: the longest fade of an end.
_TAPER = 64
# In nats a sample: a long window's cost would creep down for ever.
_TOLERANCE = 0.0014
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

    @property
    def speeds(self) -> tuple[float, float]:
        """The range of the rates without their sign, from two cycles a window."""
        low, high = sorted(np.abs(self.rates))
        return max(0 if self.rates[0] < 0 < self.rates[1] else low, 2 / self.length), high

    @property
    def tolerance(self) -> float:
        """In nats: a smaller fall of the cost is no progress."""
        return max(1.0, self.signal.size * _TOLERANCE)

    def detrended(self, x: Real, weights: Real | None = None) -> Real:
        """Less the trend that fits best, and 0 where a sample is missing."""
        return _detrended(x, self.trend, self.present, self.present if weights is None else weights)

    def spectrum(self, x: Real) -> Real:
        """Parts × ascending frequencies: an orthonormal transform of one channel, faded and padded.

        It is 0 outside `band`. The signal was cut to that, and a source's sharp attack was not.
        """
        x, starts, (first, stop) = x * self.taper, self.band_starts, self.searched
        if self.signed:
            values = fft.fftshift(fft.fft(x[0] + 1j * x[1], starts[-1], norm="ortho"))
            x = np.array([values.real, values.imag])
        else:
            x = fft.dct(x, n=starts[-1], norm="ortho", overwrite_x=True)
        x[:, : starts[first]] = x[:, starts[stop] :] = 0
        return x

    def waveform(self, spectrum: Real) -> Real:
        """The inverse of `spectrum`, still faded."""
        if self.signed:
            x = fft.ifft(fft.ifftshift(spectrum[0] + 1j * spectrum[1]), norm="ortho")[: self.length]
            return np.array([x.real, x.imag])
        return fft.idct(spectrum, norm="ortho", overwrite_x=True)[:, : self.length]

    @cached_property
    def taper(self) -> Real:
        """Fades both ends, or their leakage would fill the quiet bands of a spectrum."""
        samples = np.arange(0.5, self.length)
        inside = np.minimum(samples, samples[::-1]) / min(self.length / 8, _TAPER)
        return np.sin(np.pi / 2 * np.minimum(inside, 1)) ** 2

    @cached_property
    def band_starts(self) -> np.ndarray:
        """Where each of the noise's bands starts in the spectrum, and where the last one ends."""
        half = fft.next_fast_len(-(-self.length // 2), real=True)
        top = half if self.signed else 2 * half
        even = np.linspace(0, top, max(1, min(BANDS, top // FEWEST_VALUES)) + 1)
        finer = even[1] / np.sqrt(2) ** np.arange(1, 2 * np.log2(even[1] / FEWEST_VALUES))
        edges = np.unique(np.append(even, finer).astype(int))
        return np.concatenate([top - edges[::-1], top + edges[1:]]) if self.signed else edges

    @cached_property
    def searched(self) -> tuple[int, int]:
        """The first of the noise's bands that meets `band`, and the one after the last."""
        inner = self.band_edges[1:-1]
        return int(np.sum(inner <= self.band[0])), 1 + int(np.sum(inner < self.band[1]))

    @cached_property
    def band_sizes(self) -> np.ndarray:
        return np.diff(self.band_starts)

    @cached_property
    def band_edges(self) -> Real:
        """In cycles a sample."""
        share = self.band_starts / self.band_starts[-1]
        return share - 0.5 if self.signed else share / 2


@kernel
def _detrended(x: Real, trend: Real, present: Real, weights: Real) -> Real:
    """By one sweep of Gauss–Seidel: exact with even weights, and otherwise closer at each refit."""
    out, length = np.empty(x.shape), x.shape[2]
    for c in range(x.shape[0]):
        for p in range(x.shape[1]):
            row, weight = out[c, p], weights[c]
            for n in range(length):
                row[n] = x[c, p, n] * present[c, n]
            for k in range(trend.shape[1]):
                curve, match, energy = trend[c, k], 0.0, 1e-30
                for n in range(length):
                    match, energy = match + weight[n] * curve[n] * row[n], energy + weight[n] * curve[n] ** 2
                for n in range(length):
                    row[n] -= match / energy * curve[n]
    return out
