"""The real signal that the solver works on: a band of the input, moved down to 0 Hz and resampled.

A complex signal is no special case. Its band may start below 0 Hz, and the whole of it becomes a real
signal at twice the rate.
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from tycoon.arrays import Real, Samples
from tycoon.band import padded_spectrum, response, with_skirts


@dataclass(frozen=True)
class Baseband:
    """Bins `first` to `last` of a padded spectrum of `size`.

    `padding` is what follows `samples`. `unfiltered` has the skirts at full strength, so that white noise
    stays white.
    """

    samples: Real
    padding: Real
    unfiltered: Real
    first: int
    last: int
    size: int
    real: bool

    @classmethod
    def of(cls, x: Samples, band: tuple[float, float]) -> "Baseband":
        """`band` is in cycles a sample."""
        real = not np.iscomplexobj(x)
        if real and band == (0.0, 0.5):
            return cls(x, np.empty(0), x, 0, 1, 2, real)
        spectrum, size = padded_spectrum(x, band)
        low, high = with_skirts(band, real)
        first, last = int(np.floor(low * size)), min(int(np.ceil(high * size)), size // 2)
        bins = np.arange(first, last + 1)
        rate = 2 * (last - first) / size
        # A real tone's amplitude is shared between two bins, and a complex tone's is in one.
        kept = spectrum[bins] * (rate if real else rate / 2)
        whole = fft.irfft(kept * response(bins / size, band))
        length = int(np.ceil((len(x) - 1) * rate)) + 1
        return cls(whole[:length], whole[length:], fft.irfft(kept)[:length], first, last, size, real)

    @property
    def shift(self) -> float:
        """How far the band was moved, in cycles an original sample."""
        return self.first / self.size

    @property
    def rate(self) -> float:
        """New samples for each original one."""
        return 2 * (self.last - self.first) / self.size

    @property
    def noise_gain(self) -> float:
        """The standard deviation here of white noise whose own was 1."""
        return float(np.sqrt(self.rate) / (1 if self.real else 2))

    def restore(self, samples: Real, length: int) -> Samples:
        """Move a signal from this baseband back to the original band and rate."""
        if self.real and self.rate == 1:
            return samples
        spectrum = np.zeros(self.size // 2 + 1 if self.real else self.size, complex)
        # Cut off without its padding, the signal would ring at its ends.
        spectrum[np.arange(self.first, self.last + 1)] = fft.rfft(np.append(samples, self.padding))
        return (fft.irfft(spectrum) if self.real else 2 * fft.ifft(spectrum))[:length] / self.rate
