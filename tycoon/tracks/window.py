"""One window of a signal, from its samples to its tracks."""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from tycoon.arrays import Real
from tycoon.band import padded_spectrum
from tycoon.noise import NoiseSpectrum, noise_spectrum
from tycoon.spectra import SHORTEST_SCALE
from tycoon.tracks.scale import sparse_scales
from tycoon.tracks.search import Problem, explain
from tycoon.tracks.track import Track
from tycoon.tracks.trend import Trend

# No signal is taken to follow the model more closely than this share of its variance.
_MODEL_ERROR = 1e-4
_MOST_OVERSAMPLING = 30.0
# Fainter colour than this many model errors is the signal's own leakage.
_FAINTEST_COLOUR = 150.0
# A window is not magnified beyond this share of the variance of the loudest stretch.
_QUIETEST = 1e-2
_SILENCE = 1e-12


@dataclass(frozen=True)
class Solution:
    """Tracks in the window's own samples, and the noise variance that was given or estimated."""

    tracks: list[Track]
    variance: float
    converged: bool


class Window:
    """Samples without their trend, in a unit that makes their noise white."""

    def __init__(self, x: Real, band: tuple[float, float], variance: float | None, loudest: float = 0.0) -> None:
        self._band, self._trend = band, Trend(x)
        x = self._trend.removed(x)
        self._unit = float(np.sqrt(x @ x / len(x))) + _SILENCE
        self._signal = x / self._unit
        if variance is None:
            noise = noise_spectrum(self._signal, band)
        else:
            noise = NoiseSpectrum.white(variance / self._unit**2)
        self._noise_variance = noise.white_variance * self._unit**2
        # The same error in a narrower band is denser.
        floor = _MODEL_ERROR * np.clip(0.25 / self._trend.top, 1, _MOST_OVERSAMPLING)
        self._floor, self._estimated = floor * max(1, (_QUIETEST * loudest + 1e3 * _SILENCE**2 ) / self._unit**2), variance is None
        self._variance = max(noise.white_variance, self._floor)
        self._colour = noise if noise.variances.max() > max(_FAINTEST_COLOUR * floor, noise.white_variance) else None
        if self._colour:
            spectrum, size = padded_spectrum(self._signal, len(x) // 4)
            self._signal = fft.irfft(spectrum / self._loudness(fft.rfftfreq(size)), size)[: len(x)]

    def scales(self) -> list[float]:
        return sparse_scales(self._signal, self._variance)

    def solve(self, scales: list[float], longest: float | None) -> Solution:
        """Search up to the scale `longest`, or if that is None at the one given scale."""
        limits = (scales[0], scales[0]) if longest is None else (SHORTEST_SCALE, longest)
        revisable = self._estimated and self._colour is None and self._band == (0.0, 0.5)
        problem = Problem(self._signal, self._trend, self._variance, revisable, self._floor, limits)
        model, converged = explain(problem, scales)
        variance = self._noise_variance
        if revisable and model.variance > self._floor:
            variance = min(variance, model.variance * self._unit**2)
        tracks = []
        for track in model.tracks:
            cycles = np.abs(track.at(track.knots).frequency) / (2 * np.pi)
            if self._band[0] <= np.median(cycles) <= self._band[1]:
                gain = self._unit * self._loudness(cycles)
                track.amplitude *= gain
                track.waveform *= np.mean(gain)
                tracks.append(track)
        return Solution(tracks, variance, converged)

    def _loudness(self, cycles: Real) -> Real:
        """The noise's deviation at each frequency, over that of the whitened noise."""
        if self._colour is None:
            return np.ones(len(cycles))
        return np.sqrt(np.maximum(self._colour.at(cycles) / self._variance, 1))
