"""Cutting a band out of a signal."""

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
