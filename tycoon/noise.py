"""The noise level of a signal, from the parts of its spectrograms that hold nothing else."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import binary_opening, grey_opening

from tycoon import checks
from tycoon.arrays import Real
from tycoon.noise_floor import white_level
from tycoon.spectra import sampled_power, scales

_CELLS = 2**16
# So many samples without any noise are digital silence.
_SILENCE = 16
# Only powers below a multiple of the level count. A lower cut lets in less signal, and is less steady:
# the low one is for 800 samples, and longer signals afford less. The track solver needs the steady one.
_LEAST_CUT, _LOW_CUT, _STEADY_CUT = 0.8, 1.2, 1.8
# Bands are half an octave wide, or wide enough for this many independent values.
_LEAST_BAND = 24
# Anything narrower than this many bands is signal, not noise.
_BROAD = 5
# Band levels of white noise exceed the overall one by chance, but by less than this factor.
_COLOURED = 2.5
# The broad part of coloured noise reaches at least this share of its highest band.
_TOWERING = 0.05
# Its three lowest levels, under different windows, agree within this factor.
_STEADY = 2.0
# A level is at most this many times what the lowest share of the powers implies.
_SLACK, _LOW_SHARE = 3.0, 0.1


@dataclass(frozen=True)
class NoiseSpectrum:
    """Densities, each as the variance of a white noise: overall, and by frequency in cycles a sample."""

    white_variance: float
    freqs: Real
    variances: Real

    @classmethod
    def white(cls, variance: float) -> "NoiseSpectrum":
        return cls(variance, np.zeros(1), np.full(1, variance))

    def at(self, freqs: ArrayLike) -> Real:
        return np.exp(np.interp(np.asarray(freqs), self.freqs, np.log(self.variances + 1e-300)))


def estimate_noise(x: ArrayLike) -> float:
    """The level of the white noise under a signal.

    Parameters
    ----------
    x : array_like
        Real or complex samples of one channel.

    Returns
    -------
    float
        The noise's standard deviation, in the unit of `x`. For complex noise it is the root mean square
        of the modulus. Under a dense signal it tends to be about a tenth too high.

    Examples
    --------
    >>> import numpy as np
    >>> x = 10 * np.cos(np.arange(20_000)) + np.random.default_rng(0).normal(0, 2, 20_000)
    >>> round(estimate_noise(x))
    2
    """
    return white_level(checks.signal(x, 1.0, allow_complex=True)[0])


def noise_spectrum(x: Real, band: tuple[float, float] = (0.0, 0.5)) -> NoiseSpectrum:
    """The noise of a standardised signal within a band: white, unless it is plainly coloured."""
    pictures = _spectrograms(x)
    edges = [band[1]]
    narrowest = _LEAST_BAND / min(len(x), _CELLS // 4)
    while (edge := min(edges[-1] / np.sqrt(2), edges[-1] - narrowest)) > band[0] + narrowest / 2:
        edges.append(edge)
    bands = list(zip([band[0], *edges[:0:-1]], edges[::-1], strict=True))
    white = min(_levels(pictures, band, _STEADY_CUT), default=0.0)
    steady = [_steady_level(_levels(pictures, part, _STEADY_CUT, least_bins=1), white) for part in bands]
    levels = grey_opening(steady, _BROAD, mode="nearest")
    if levels.max() <= _COLOURED * white:
        return NoiseSpectrum.white(white)
    # Coloured noise mostly goes on rising towards 0, where the opening has shaved it.
    rising = np.minimum.accumulate(
        [min(_levels(pictures, part, _STEADY_CUT), default=white) for part in bands]
    )
    levels = np.maximum(levels, rising)
    # A peak that towers over the broad part is a wandering component, and the broad part its skirts.
    if levels.max() < _TOWERING * max(steady):
        return NoiseSpectrum.white(white)
    return NoiseSpectrum(white, np.mean(bands, axis=1), levels)


def _spectrograms(x: Real) -> list[tuple[np.ndarray, Real]]:
    # Digital silence says nothing about the noise elsewhere. Detrending may have bent it a little.
    still = np.abs(np.diff(x, 4, prepend=[x[0]] * 2, append=[x[-1]] * 2)) < 1e-9
    sounding = x[~binary_opening(still, np.ones(_SILENCE))] if still.any() else x
    if len(sounding) < checks.MIN_SAMPLES:
        return []
    return [sampled_power(sounding, scale, _CELLS) for scale in scales(len(sounding), 2.0, longest=2**11)]


def _steady_level(levels: list[float], otherwise: float) -> float:
    """Noise has one level under several windows. The leakage of a signal does not."""
    lowest = sorted(levels)[:3]
    return lowest[0] if lowest and lowest[-1] < _STEADY * lowest[0] else otherwise


def _levels(
    pictures: list[tuple[np.ndarray, Real]], band: tuple[float, float], cut: float, least_bins: int = 3
) -> list[float]:
    """The floor under each window. The lowest has the most room between the signal's ridges."""
    levels = []
    for power, freqs in pictures:
        # Next to 0 and Nyquist the spectrum is nearly real, which is another distribution.
        inside = np.flatnonzero((freqs[1:-1] >= band[0]) & (freqs[1:-1] <= band[1])) + 1
        if len(inside) >= least_bins:
            levels.append(_exponential_floor(power[:, inside], cut))
    return levels


def _exponential_floor(power: np.ndarray, cut: float) -> float:
    """The highest level such that the values up to `cut` times it look like noise of that mean."""
    values = np.sort(power, axis=None).astype(float)
    # An exponential variable, given that it is below `cut` times its mean, averages this share of it.
    share = 1 - cut / np.expm1(cut)
    implied = np.cumsum(values) / np.arange(1, len(values) + 1) / share
    consistent = np.flatnonzero(cut * implied >= values)
    # Noise seldom falls far below its level, and the skirts of a moving ridge often do.
    ceiling = _SLACK * values[int(_LOW_SHARE * len(values))] / _LOW_SHARE
    return float(min(implied[consistent[-1]], ceiling))
