"""Gaussian-window spectra, which the noise estimate and the search for ridges both start from."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from tycoon.arrays import Real

# Windows are cut this many standard deviations from their centre, at -86 dB.
REACH = 4.5
SHORTEST_SCALE = 2.0


def scales(length: int, ratio: float, longest: float = 2**14) -> Real:
    """Window widths (standard deviations, in samples) that suit a signal of this length."""
    top = max(SHORTEST_SCALE, min(length / 12, longest))
    return SHORTEST_SCALE * ratio ** np.arange(1 + int(np.log(top / SHORTEST_SCALE) / np.log(ratio)))


def spectra(x: Real, scale: float, centres: np.ndarray, oversampling: float = 1.0) -> tuple[np.ndarray, Real]:
    """Return centres × bins, with phases taken at the centres, and the bins in cycles a sample.

    White noise has an expected squared modulus equal to its variance. Beyond its ends x is zero.
    """
    half = int(np.ceil(REACH * scale))
    window = np.exp(-0.5 * (np.arange(-half, half + 1) / scale) ** 2)
    window = (window / np.sqrt(np.sum(window**2))).astype(np.float32)
    padded = np.zeros(len(x) + 2 * half, np.float32)
    padded[half:-half] = x
    frames = sliding_window_view(padded, len(window))[centres] * window
    size = 2 * fft.next_fast_len(int(np.ceil((half + 1) * oversampling)), real=True)
    rolled = np.zeros((len(centres), size), np.float32)
    rolled[:, : half + 1], rolled[:, -half:] = frames[:, half:], frames[:, :half]
    return fft.rfft(rolled, overwrite_x=True), fft.rfftfreq(size)


def sampled_power(x: Real, scale: float, cells: int) -> tuple[np.ndarray, Real]:
    """Squared spectra at evenly spread times clear of the ends, about `cells` values at most."""
    margin = min(3 * scale, len(x) / 4)
    frames = min((len(x) - 2 * margin) / scale + 1, max(8, cells / (REACH * scale)))
    values, freqs = spectra(x, scale, np.linspace(margin, len(x) - 1 - margin, int(frames)).astype(int))
    return values.real**2 + values.imag**2, freqs
