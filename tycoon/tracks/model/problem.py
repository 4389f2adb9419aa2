"""One window of the signal x, with all that is known of it before the search.

Its loudness L(t) is its standard deviation, constant over each loud or quiet passage. `floor` · L(t)² is
added to the noise's variance, since no real signal follows the model exactly.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import fft

from tycoon.arrays import Real
from tycoon.tracks.constants import Constants, Penalties
from tycoon.tracks.model import banded
from tycoon.tracks.model.source_prior import SourcePrior

# The noise's spectrum has a level in each of so many even bands, and finer ones towards 0 Hz.
BANDS = 128
# In samples: the longest taper of an end.
_TAPER = 64
# A variance is not estimated from fewer values.
FEWEST_VALUES = 8


@dataclass(frozen=True, eq=False)
class Problem:
    # With a variance of 1 in each channel, and 0 where a sample is missing.
    signal: Real
    # Channels × time: 1, or 0 where a sample is missing.
    present: Real
    # Channels × time: L(t).
    loudness: Real
    # In samples, between the knots of the trend. 0 makes it a straight line.
    trend_spacing: int
    # Every sinusoid lies within it.
    band: tuple[float, float]
    source_priors: tuple[SourcePrior, ...]
    # Of white noise in each channel, if the caller gave it.
    variance: Real | None
    constants: Constants
    floor: float

    def with_floor(self, floor: float) -> "Problem":
        return self if floor == self.floor else replace(self, floor=floor)

    @property
    def penalties(self) -> Penalties:
        return self.constants.penalties

    @property
    def has_requests(self) -> bool:
        """Whether the caller asked for particular sources, and not for as many as there are."""
        return self.source_priors[0].is_requested

    @property
    def length(self) -> int:
        return self.signal.shape[2]

    @property
    def is_complex(self) -> bool:
        return self.signal.shape[1] == 2

    @property
    def tolerance(self) -> float:
        """In nats: a smaller fall of the cost is no progress."""
        return max(1.0, self.signal.size * self.constants.search.tolerance)

    @cached_property
    def is_equally_loud(self) -> bool:
        return bool((self.loudness == 1).all())

    def snap_span(self, start: int, stop: int, sigma: float) -> slice:
        """Those samples; but an end within 3 sigma of a change of loudness is moved to that change."""
        ends = np.array([start, stop])
        if not self.is_equally_loud:
            changes = 1 + np.flatnonzero(np.diff(self.loudness[0]))
            nearest = changes[np.abs(changes - ends[:, None]).argmin(axis=1)] if len(changes) else ends
            moved = np.where((np.abs(nearest - ends) < 3 * sigma) & (ends % self.length > 0), nearest, ends)
            ends = moved if moved[1] > moved[0] else ends
        return slice(int(ends[0]), int(ends[1]))

    def equalise_loudness(self, x: Real) -> Real:
        return x if self.is_equally_loud else x / self.loudness[:, None]

    def detrend(self, x: Real, weights: Real | None = None) -> Real:
        """Less the trend that fits best, and 0 where a sample is missing."""
        return detrend(x, self.present / self.loudness**2 if weights is None else weights, self.trend_spacing)

    def spectrum(self, x: Real) -> Real:
        """Parts × ascending frequencies: an orthonormal transform of one channel, tapered and padded.

        It is 0 outside `band`. The signal was cut to that, and a source's sharp attack was not.
        """
        x, starts, (first, stop) = x * self.taper, self.band_starts, self.searched
        if self.is_complex:
            values = fft.fftshift(fft.fft(x[0] + 1j * x[1], starts[-1], norm="ortho"))
            x = np.array([values.real, values.imag])
        else:
            x = fft.dct(x, n=starts[-1], norm="ortho", overwrite_x=True)
        x[:, : starts[first]] = x[:, starts[stop] :] = 0
        return x

    def inverse_spectrum(self, spectrum: Real) -> Real:
        """The samples, still tapered."""
        if self.is_complex:
            x = fft.ifft(fft.ifftshift(spectrum[0] + 1j * spectrum[1]), norm="ortho")[: self.length]
            return np.array([x.real, x.imag])
        return fft.idct(spectrum, norm="ortho", overwrite_x=True)[:, : self.length]

    @cached_property
    def taper(self) -> Real:
        """Tapers both ends, or their leakage would fill the quiet bands of a spectrum."""
        samples = np.arange(0.5, self.length)
        inside = np.minimum(samples, samples[::-1]) / min(self.length / 8, _TAPER)
        return np.sin(np.pi / 2 * np.minimum(inside, 1)) ** 2

    @cached_property
    def band_starts(self) -> np.ndarray:
        """Where each of the noise's bands starts in the spectrum, and where the last one ends."""
        half = fft.next_fast_len(-(-self.length // 2), real=True)
        top = half if self.is_complex else 2 * half
        even = np.linspace(0, top, max(1, min(BANDS, top // FEWEST_VALUES)) + 1)
        finer = even[1] / np.sqrt(2) ** np.arange(1, 2 * np.log2(even[1] / FEWEST_VALUES))
        edges = np.unique(np.append(even, finer).astype(int))
        return np.concatenate([top - edges[::-1], top + edges[1:]]) if self.is_complex else edges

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
        return share - 0.5 if self.is_complex else share / 2


def detrend(x: Real, weights: Real, spacing: int) -> Real:
    """Less a spline with knots so far apart, or for 0 a line, by weighted least squares; 0 at no weight."""
    out = np.empty(x.shape)
    for c, weight in enumerate(weights):
        for p, row in enumerate(x[c]):
            banded.subtract_trend(np.ascontiguousarray(row), weight, spacing, out[c, p])
    return out
