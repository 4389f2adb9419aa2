"""Cutting a band out of a signal. Frequencies are in cycles a sample."""

import numpy as np
from scipy import fft

from tycoon.arrays import Complex, Real, Samples

# The filter falls to zero outside the band, over this share of the band's width on each side.
_SKIRT = 0.1


def with_skirts(band: tuple[float, float], real: bool) -> tuple[float, float]:
    """The band widened by the filter's skirts."""
    return max(0.0 if real else -0.5, band[0] - _skirt(band)), min(0.5, band[1] + _skirt(band))


def response(freqs: Real, band: tuple[float, float]) -> Real:
    outside = np.maximum(band[0] - freqs, freqs - band[1]) / _skirt(band)
    return np.cos(np.pi / 2 * np.clip(outside, 0, 1)) ** 2


def padded_spectrum(x: Samples, band: tuple[float, float]) -> tuple[Complex, int]:
    """The spectrum of x after padding against the filter's wrap-around, and the padded length."""
    pad = min(len(x) - 1, int(4 / _skirt(band)))
    fade = np.cos(np.linspace(0, np.pi / 2, pad)) ** 2
    size = 2 * fft.next_fast_len(len(x) // 2 + pad + 1, real=True)
    padded = np.zeros(size, x.dtype)
    padded[: len(x)] = x
    # A point reflection continues value and slope, so the ends add little that is not in the signal.
    padded[len(x) : len(x) + pad] = (2 * x[-1] - x[-2 : -pad - 2 : -1]) * fade
    padded[: -pad - 1 : -1] = (2 * x[0] - x[1 : pad + 1]) * fade
    return fft.fft(padded) if np.iscomplexobj(x) else fft.rfft(padded), size


def band_pass(x: Samples, band: tuple[float, float]) -> Samples:
    """What x holds within a band, with no delay."""
    real = np.isrealobj(x)
    if band == (0.0 if real else -0.5, 0.5):
        return x
    spectrum, size = padded_spectrum(x, band)
    if real:
        return fft.irfft(spectrum * response(fft.rfftfreq(size), band), size)[: len(x)]
    return fft.ifft(spectrum * response(fft.fftfreq(size), band))[: len(x)]


def _skirt(band: tuple[float, float]) -> float:
    return _SKIRT * (band[1] - band[0])
