"""One window of a signal, from its samples to its tracks."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import fft

from tycoon.arrays import Real
from tycoon.band import padded_spectrum
from tycoon.noise import NoiseSpectrum, noise_spectrum
from tycoon.spectra import SHORTEST_SCALE
from tycoon.tracks.fitting import polish
from tycoon.tracks.problem import Problem
from tycoon.tracks.scale import description_length, sparse_scales
from tycoon.tracks.search import Search, scales_by_energy
from tycoon.tracks.track import Track
from tycoon.tracks.trend import Trend

# No signal is taken to follow the model more closely than this share of its variance. The same error
# is denser in an oversampled signal's narrow band, by up to the second factor.
_MODEL_ERROR, _MOST_OVERSAMPLING = 1e-4, 30.0
# In model errors: fainter colour is the signal's own leakage, and in weaker noise no ridge is faint.
_FAINTEST_COLOUR, _HEAVY_NOISE = 150.0, 100.0
# A window is not magnified beyond this share of the loudest stretch's variance, or beyond rounding error.
_QUIETEST, _ROUNDING = 0.1, 1e-14
# The allowance in heavy noise, against the share of the variance that may be noise. It is small
# where nearly everything looks like noise, so that noise alone comes out empty.
_ALLOWANCE = (0.86, 0.93), (1.1, 0.2)
# There the noise is taken to be at least this share of the variance.
_MOSTLY = 0.95
# No track has more than this many times the power of the signal that it is part of.
_LOUDEST = 2.5
# A scale is worth trying on other windows if it found this share of the energy.
_USEFUL = 0.2


@dataclass(frozen=True)
class Solution:
    """Tracks in the window's own samples, the scales that found most of them, and the noise variance."""

    tracks: list[Track]
    scales: list[float]
    variance: float
    converged: bool


class Window:
    """Samples without their trend, filtered so that their noise is white, with unit variance."""

    def __init__(
        self, x: Real, band: tuple[float, float], variance: float | None, loudest: float = 0.0
    ) -> None:
        self._band, self._trend, self._estimated = band, Trend(x), variance is None
        x = self._trend.removed(x)
        self.power = max(float(x @ x) / len(x), _QUIETEST * loudest, _ROUNDING)
        self._signal = self._unfiltered = x / np.sqrt(self.power)
        if variance is None:
            self._noise = noise_spectrum(self._signal, band)
        else:
            self._noise = NoiseSpectrum.white(variance / self.power)
        self._floor = _MODEL_ERROR * float(np.clip(0.25 / self._trend.top, 1, _MOST_OVERSAMPLING))
        self._variance = max(self._noise.white_variance, self._floor)
        self._coloured = self._noise.variances.max() > max(_FAINTEST_COLOUR * self._floor, self._variance)
        if self._coloured:
            spectrum, size = padded_spectrum(self._signal, len(x) // 4)
            self._signal = fft.irfft(spectrum / self._loudness(fft.rfftfreq(size)), size)[: len(x)]

    def sparse_scales(self) -> list[float]:
        return sparse_scales(self._signal, self._variance)

    def explore(self, origins: Sequence[float], longest: float) -> Solution:
        """Solve, with the scales that turn out best round `origins`, of which the first is the sparsest."""
        problem = self._problem(origins[0])
        search = Search(problem, origins[0], longest)
        search.explore(origins)
        return self._finish(problem, search)

    def solve(self, scales: Sequence[float], origins: Sequence[float]) -> Solution:
        """Solve with the given scales, and with another of `origins` if that one is the sparsest here."""
        problem = self._problem(origins[0])
        search = Search(problem, scales[0], max(*scales, *origins))
        local = (
            min(origins, key=partial(description_length, self._signal, self._variance))
            if origins[1:]
            else origins[0]
        )
        for scale in [*scales[1:], *([local] if local != origins[0] else [])]:
            search.attempt(scale)
        return self._finish(problem, search)

    def _problem(self, sparsest: float) -> Problem:
        variance, (low, high) = self._variance, self._band
        revisable = self._estimated and not self._coloured and high - low == 0.5
        if self._estimated and not revisable and variance > self._floor:
            # A level that the residual cannot confirm is raised by its own uncertainty.
            variance *= 1 + 3 / np.sqrt(2 * len(self._signal) * (high - low))
        allowance = 0.0
        if not self._coloured and variance > _HEAVY_NOISE * self._floor:
            share = variance * 2 * (high - low) / max(float(self._signal.var()), _ROUNDING)
            allowance = float(
                np.interp(share + 3 / np.sqrt(2 * (high - low) * len(self._signal)), *_ALLOWANCE)
            )
            if revisable and allowance < np.mean(_ALLOWANCE[1]):
                # Nearly everything is noise, so the variance itself is the surer figure.
                variance, revisable = max(variance, _MOSTLY * float(self._signal.var())), False
        return Problem(self._signal, self._trend, variance, revisable, self._floor, allowance, sparsest)

    def _finish(self, problem: Problem, search: Search) -> Solution:
        model = search.model
        scales = scales_by_energy(model.tracks, _USEFUL) or search.tried[:1]
        converged = polish(problem, model, scales[0], max(min(search.tried) / np.sqrt(2), SHORTEST_SCALE))
        tracks = [track for track in model.tracks if self._restore(track)]
        variance = min(self._noise.white_variance, model.variance if problem.revisable else np.inf)
        return Solution(tracks, scales, variance * self.power, converged)

    def _restore(self, track: Track) -> bool:
        """Put a track in the signal's own unit and colour. Returns whether it belongs in the result."""
        cycles = np.abs(track.at(track.knots).frequency) / (2 * np.pi)
        track.amplitude *= self._loudness(cycles)
        # Undoing the filter magnifies a track that strays into loud noise.
        height, held = track.amplitude[1:-1], self._unfiltered[track.span]
        plausible = np.mean(height**2) / 2 < _LOUDEST * np.mean(held**2)
        track.amplitude *= np.sqrt(self.power)
        # Long signals could not hold every track's samples.
        track.waveform = np.zeros(0)
        return bool(plausible and self._band[0] <= np.median(cycles) <= self._band[1])

    def _loudness(self, cycles: Real) -> Real:
        """The noise's deviation at each frequency, over that of the whitened noise."""
        if not self._coloured:
            return np.ones(len(cycles))
        return np.sqrt(np.maximum(self._noise.at(cycles) / self._variance, 1))
