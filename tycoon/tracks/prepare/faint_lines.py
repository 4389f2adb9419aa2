"""Faint components in bands of their own, which a share of the signal's energy would write off."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.signal import get_window

from tycoon.arrays import Real
from tycoon.tracks.constants import Preparation

# Welch's estimate takes at most so many frames, of at most so many samples.
_FRAMES, _SIZE = 128, 256


def welch_spectrum(x: Real) -> tuple[Real, Real]:
    """Ascending frequencies, and the variance at each, with a window that leaks under −90 dB."""
    length, is_complex = x.shape[2], x.shape[1] == 2
    size = min(_SIZE, length // 8 * 2)
    samples, window = x[:, 0] + 1j * x[:, 1] if is_complex else x[:, 0], get_window("blackmanharris", size)
    frames = sliding_window_view(samples, size, axis=1)[:, :: max(size // 4, length // _FRAMES)] * window
    power = np.mean(np.abs(fft.fftshift(fft.fft(frames), axes=-1)) ** 2, axis=(0, 1))
    kept = slice(0 if is_complex else size // 2, size)
    return fft.fftshift(fft.fftfreq(size))[kept], power[kept] * 2 / (x.shape[1] ** 2 * size * window @ window)


def highest_faint_line(x: Real, constants: Preparation) -> float:
    """The highest frequency that stands above the noise, and above most of those below it; or 0."""
    freqs, power = welch_spectrum(x)
    order = np.argsort(np.abs(freqs))
    freqs, power = np.abs(freqs[order]), power[order]
    least = max(constants.line_height * np.quantile(power, 0.25), constants.faintest_line * power.sum())
    for k in np.flatnonzero(power > least)[::-1]:
        if power[k] > constants.line_height * np.median(power[: k + 1]):
            return float(freqs[k])
    return 0.0
