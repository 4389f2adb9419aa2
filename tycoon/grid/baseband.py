"""The real signal that the solver works on: a band of the input, moved down to 0 Hz and resampled.

A complex signal is no special case. Its band may start below 0 Hz, and the whole of it becomes a real
signal at twice the rate.
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from tycoon.arrays import Complex, Real, Samples

# The filter falls to zero outside the band, over this share of the band's width on each side.
_SKIRT = 0.1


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
        skirt = _SKIRT * (band[1] - band[0])
        spectrum, size = _padded_spectrum(x, int(4 / skirt))
        low, high = with_skirts(band, real)
        first, last = int(np.floor(low * size)), min(int(np.ceil(high * size)), size // 2)
        bins = np.arange(first, last + 1)
        outside = np.maximum(band[0] - bins / size, bins / size - band[1]) / skirt
        taper = np.cos(np.pi / 2 * np.clip(outside, 0, 1)) ** 2
        rate = 2 * (last - first) / size
        # A real tone's amplitude is shared between two bins, and a complex tone's is in one.
        kept = spectrum[bins] * (rate if real else rate / 2)
        whole = fft.irfft(kept * taper)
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


def with_skirts(band: tuple[float, float], real: bool) -> tuple[float, float]:
    """The band widened by the filter's skirts."""
    skirt = _SKIRT * (band[1] - band[0])
    return max(0.0 if real else -0.5, band[0] - skirt), min(0.5, band[1] + skirt)


def _padded_spectrum(x: Samples, pad: int) -> tuple[Complex, int]:
    """The spectrum of x after padding against wrap-around, and the padded length."""
    pad = min(len(x) - 1, pad)
    fade = np.cos(np.linspace(0, np.pi / 2, pad)) ** 2
    size = 2 * fft.next_fast_len(len(x) // 2 + pad + 1, real=True)
    padded = np.zeros(size, x.dtype)
    padded[: len(x)] = x
    # A point reflection continues value and slope, so the ends add little that is not in the signal.
    padded[len(x) : len(x) + pad] = (2 * x[-1] - x[-2 : -pad - 2 : -1]) * fade
    padded[: -pad - 1 : -1] = (2 * x[0] - x[1 : pad + 1]) * fade
    return fft.fft(padded) if np.iscomplexobj(x) else fft.rfft(padded), size
