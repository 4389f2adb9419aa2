"""Cutting a band out of a signal."""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from tycoon.arrays import Complex, Real

# The filter falls to zero outside the band, over this share of the band's width on each side.
_SKIRT = 0.1


def padded_spectrum(x: Real, pad: int) -> tuple[Complex, int]:
    """The spectrum of x after padding against wrap-around, and the padded length."""
    pad = min(len(x) - 1, pad)
    fade = np.cos(np.linspace(0, np.pi / 2, pad)) ** 2
    size = 2 * fft.next_fast_len(len(x) // 2 + pad + 1, real=True)
    padded = np.zeros(size)
    padded[: len(x)] = x
    # A point reflection continues value and slope, so the ends add little that is not in the signal.
    padded[len(x) : len(x) + pad] = (2 * x[-1] - x[-2 : -pad - 2 : -1]) * fade
    padded[: -pad - 1 : -1] = (2 * x[0] - x[1 : pad + 1]) * fade
    return fft.rfft(padded), size


def _filtered_spectrum(x: Real, band: tuple[float, float]) -> tuple[Complex, int]:
    low, high = band
    skirt = _SKIRT * (high - low)
    spectrum, size = padded_spectrum(x, int(4 / skirt))
    outside = np.clip((np.abs(fft.rfftfreq(size) - (low + high) / 2) - (high - low) / 2) / skirt, 0, 1)
    spectrum *= np.cos(np.pi / 2 * outside) ** 2
    return spectrum, size


def band_pass(x: Real, band: tuple[float, float]) -> Real:
    """What x holds within a band, in cycles a sample, with no delay."""
    if band == (0.0, 0.5):
        return x
    spectrum, size = _filtered_spectrum(x, band)
    return fft.irfft(spectrum, size)[: len(x)]


@dataclass(frozen=True)
class Baseband:
    """A band moved down to 0 and resampled to fill its own range: bins `first` to `last` of `size`."""

    samples: Real
    first: int
    last: int
    size: int

    @classmethod
    def of(cls, x: Real, band: tuple[float, float]) -> "Baseband":
        low, high = with_skirts(band)
        if high - low >= 0.5:
            return cls(band_pass(x, band), 0, 1, 2)
        spectrum, size = _filtered_spectrum(x, band)
        first, last = int(low * size), min(int(np.ceil(high * size)), size // 2)
        rate = 2 * (last - first) / size
        samples = fft.irfft(spectrum[first : last + 1]) * rate
        return cls(samples[: int(np.ceil((len(x) - 1) * rate)) + 1], first, last, size)

    @property
    def shift(self) -> float:
        """How far the band was moved, in cycles an original sample."""
        return self.first / self.size

    @property
    def rate(self) -> float:
        """New samples for each original one."""
        return 2 * (self.last - self.first) / self.size

    def restore(self, samples: Real, length: int) -> Real:
        """Move a signal from this baseband back to the original band and rate."""
        if self.rate == 1:
            return samples
        spectrum = np.zeros(self.size // 2 + 1, complex)
        spectrum[self.first : self.last + 1] = fft.rfft(samples, 2 * (self.last - self.first))
        return fft.irfft(spectrum, self.size)[:length] / self.rate


def with_skirts(band: tuple[float, float]) -> tuple[float, float]:
    """The band widened by the filter's skirts."""
    skirt = _SKIRT * (band[1] - band[0])
    return max(0.0, band[0] - skirt), min(0.5, band[1] + skirt)
