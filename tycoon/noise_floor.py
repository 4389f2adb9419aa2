"""The level of white noise, from the cells of a signal's spectrograms that hold nothing else."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.ndimage import binary_opening

from tycoon import checks
from tycoon.arrays import Real, Samples

# Gaussian windows are cut this many standard deviations from their centre, at -86 dB.
_REACH = 4.5
# Their standard deviations are powers of two, in samples, up to this and to a share of the signal.
_WIDEST, _WIDEST_SHARE = 2**11, 1 / 12
_CELLS = 2**16
# So many samples without any noise are digital silence.
_SILENCE = 16
# Only powers below a multiple of the level count. A lower cut lets in less signal, and is less steady:
# the usual one is for 800 samples, and longer signals afford less.
_LEAST_CUT, _USUAL_CUT, _MOST_CUT = 0.8, 1.2, 1.8
# A level is at most this many times what the lowest share of the powers implies.
_SLACK, _LOW_SHARE = 3.0, 0.1


def white_level(samples: Samples) -> float:
    """The noise's standard deviation, under the window that leaves most room between the signal's ridges."""
    standard, _, spread = checks.standardise(samples)
    sounding = _without_silence(standard)
    if len(sounding) < checks.MIN_SAMPLES:
        return 0.0
    cut = float(np.clip(_USUAL_CUT * (800 / len(samples)) ** 0.25, _LEAST_CUT, _MOST_CUT))
    octaves = max(1, int(np.log2(min(len(sounding) * _WIDEST_SHARE, _WIDEST))))
    floors = (_exponential_floor(_powers(sounding, 2**octave), cut) for octave in range(1, octaves + 1))
    return spread * float(np.sqrt(min(floors)))


def _without_silence(x: Samples) -> Samples:
    """Digital silence says nothing about the noise elsewhere. Detrending may have bent it a little."""
    still = np.abs(np.diff(x, 4, prepend=[x[0]] * 2, append=[x[-1]] * 2)) < 1e-9
    return x[~binary_opening(still, np.ones(_SILENCE))] if still.any() else x


def _powers(x: Samples, width: int) -> Real:
    """About `_CELLS` cells at most of a spectrogram, clear of the ends. White noise averages its variance."""
    margin, half = min(3 * width, len(x) / 4), int(np.ceil(_REACH * width))
    count = min((len(x) - 2 * margin) / width + 1, max(8, _CELLS / (_REACH * width)))
    centres = np.linspace(margin, len(x) - 1 - margin, int(count)).astype(int)
    window = np.exp(-0.5 * (np.arange(-half, half + 1) / width) ** 2)
    frames = sliding_window_view(np.pad(x, half), len(window))[centres] * (window / np.linalg.norm(window))
    size = 2 * fft.next_fast_len(half + 1, real=True)
    # At 0 and Nyquist a real signal's spectrum is real, which is another distribution.
    spectra = fft.fft(frames, size) if np.iscomplexobj(x) else fft.rfft(frames, size)[:, 1:-1]
    return spectra.real**2 + spectra.imag**2


def _exponential_floor(power: Real, cut: float) -> float:
    """The highest level such that the values up to `cut` times it look like noise of that mean."""
    values = np.sort(power, axis=None)
    # An exponential variable, given that it is below `cut` times its mean, averages this share of it.
    share = 1 - cut / np.expm1(cut)
    implied = np.cumsum(values) / np.arange(1, len(values) + 1) / share
    consistent = np.flatnonzero(cut * implied >= values)
    # Noise seldom falls far below its level, and the skirts of a moving ridge often do.
    ceiling = _SLACK * values[int(_LOW_SHARE * len(values))] / _LOW_SHARE
    return float(min(implied[consistent[-1]], ceiling))
