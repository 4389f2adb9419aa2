"""The noise: Gaussian, with a variance that is a spectrum times a level in time.

    v_c(f, t) = S_c(f) · V_c(t) · L_c(t)²

S and V are constant in segments, each of which has a penalty, and L is the problem's loudness. An outlier
is a sample with a variance of its own. S is fitted first, by Whittle's likelihood on the residual's
spectrum, and then V on the residual that S^(−1/2) has *prewhitened*. The noise's cost is

    Σ_samples (E[r²] / v + log v) / 2 + the penalties for segments, outliers and colour
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.ndimage import grey_opening

from tycoon.arrays import Real
from tycoon.jit import in_order, summing
from tycoon.tracks.model.problem import FEWEST_VALUES, Problem
from tycoon.tracks.model.segments import level_in_time, piecewise_variance, total


@dataclass(frozen=True, eq=False)
class Noise:
    # S, as channels × bands, and V, as channels × time.
    spectrum: Real
    level: Real
    # 1 / V L², but less for an outlier and 0 for a missing sample.
    weights: Real

    @classmethod
    def white(cls, problem: Problem, variance: Real) -> "Noise":
        """With this variance, beside the floor, relative to the loudness."""
        spectrum = np.repeat(variance[:, None] + problem.floor, len(problem.band_sizes), axis=1)
        return cls(spectrum, np.ones_like(problem.present), problem.present / problem.loudness**2)

    @classmethod
    def given(cls, problem: Problem, variance: Real) -> "Noise":
        """Of the variance that the caller gave: stationary, apart from the floor."""
        level = (variance[:, None] / problem.loudness**2 + problem.floor) / (
            variance[:, None] + problem.floor
        )
        white = cls.white(problem, variance)
        return cls(white.spectrum, level, white.weights / level)

    @cached_property
    def is_coloured(self) -> bool:
        return bool((self.spectrum != self.spectrum[:, :1]).any())

    def is_white_in_band(self, problem: Problem) -> bool:
        searched = self.spectrum[:, slice(*problem.searched)]
        return not self.is_coloured or bool((searched == searched[:, :1]).all())

    @cached_property
    def is_nonstationary(self) -> bool:
        return bool((self.level != self.level[:, :1]).any())

    @property
    def has_structure(self) -> bool:
        return self.is_coloured or self.is_nonstationary

    def without_peaks(self, problem: Problem) -> "Noise":
        """Without the peaks of its spectrum, in which a source's misfit may be hiding."""
        if not self.is_coloured:
            return self
        spectrum, searched = self.spectrum.copy(), slice(*problem.searched)
        spectrum[:, searched] = grey_opening(
            spectrum[:, searched], (1, spectrum.shape[1] // 2 + 1), mode="nearest"
        )
        return Noise(spectrum, self.level, self.weights)

    def as_stationary(self, problem: Problem) -> "Noise":
        """With its colour, but without the bursts and outliers that pulses would have made."""
        return Noise(self.spectrum, np.ones_like(self.level), problem.present / problem.loudness**2)

    def prewhiten(self, problem: Problem, residual: Real) -> Real:
        """Filtered so that this noise would have a flat spectrum."""
        prewhitened = residual / np.sqrt(self.spectrum[:, :1, None])
        for c, spectrum in enumerate(self.spectrum if self.is_coloured else ()):
            if spectrum.min() < spectrum.max():
                transform = problem.spectrum(residual[c] / problem.loudness[c])
                prewhitened[c] = _filter(problem, transform, spectrum) * problem.loudness[c]
        return prewhitened

    def whiten(self, problem: Problem, residual: Real) -> Real:
        return self.prewhiten(problem, residual) * np.sqrt(self.weights)[:, None]


def block_length(length: int) -> int:
    """A level lasts for a whole number of blocks of so many samples."""
    return max(FEWEST_VALUES, int(math.sqrt(length) / 4))


def estimate_noise(
    problem: Problem, residual: Real, absorbed_by_band: Real, absorbed_in_time: Real
) -> tuple[Noise, Real, float]:
    """The likeliest noise, given the residual and the energy that the sources took from the noise.

    With it come the prewhitened residual and the noise's cost.
    """
    if problem.variance is not None:
        noise = Noise.given(problem, problem.variance)
        energy = np.einsum("cpn,cpn,cn->c", residual, residual, noise.weights)
        energy += absorbed_by_band.sum(axis=1) / noise.level.mean(axis=1)
        return noise, noise.prewhiten(problem, residual), float(np.sum(energy / noise.spectrum[:, 0]) / 2)
    noise = Noise(np.empty(absorbed_by_band.shape), *np.empty((2, *absorbed_in_time.shape)))
    prewhitened, total_cost, penalties, floor = (
        np.empty(residual.shape),
        0.0,
        problem.penalties,
        problem.floor,
    )
    for c, x in enumerate(problem.equalise_loudness(residual)):
        transform, present, absorbed = problem.spectrum(x), problem.present[c], absorbed_by_band[c]
        spectra, costs = _fit_spectra(
            *(x, transform, absorbed, present, problem.taper, problem.band_starts, *problem.searched),
            *(floor, penalties.segment, penalties.colour),
        )
        least = np.inf
        for is_coloured in (1, 0) if costs[1] < costs[0] else (0,):
            spectrum, taper = spectra[is_coloured], problem.taper if is_coloured else present
            filtered = _filter(problem, transform, spectrum) if is_coloured else x / math.sqrt(spectrum[0])
            energy, count, values, counted = _energies(
                filtered, present, taper, absorbed_in_time[c], absorbed, spectrum, problem.band_starts, floor
            )
            level, weights, level_cost = level_in_time(
                energy, count, block_length(problem.length), penalties.segment, penalties.outlier
            )
            level_cost *= values / counted
            if not costs[is_coloured] + level_cost >= least:
                least, prewhitened[c] = costs[is_coloured] + level_cost, filtered
                noise.spectrum[c], noise.level[c], noise.weights[c] = spectrum, level, weights
            # A few bursts have a ragged spectrum by chance: if the level saves more than colour, try white.
            if values / 2 - level_cost < costs[0] - costs[1]:
                break
        total_cost += least
    if not problem.is_equally_loud:
        prewhitened *= problem.loudness[:, None]
        noise.weights[:] /= problem.loudness**2
    return noise, prewhitened, total_cost


def _filter(problem: Problem, transform: Real, spectrum: Real) -> Real:
    return problem.inverse_spectrum(transform * np.repeat(spectrum**-0.5, problem.band_sizes))


@summing
def _product(one: Real, two: Real, three: Real, start: int, stop: int) -> float:
    """Σ one · two, times `three` unless that is empty."""
    result = 0.0
    for n in range(np.uint64(start), np.uint64(stop)):
        result += one[n] * two[n] * (three[n] if len(three) else 1.0)
    return result


@in_order
def _fit_spectra(
    x: Real,
    transform: Real,
    absorbed: Real,
    present: Real,
    taper: Real,
    starts: np.ndarray,
    first: int,
    stop: int,
    floor: float,
    segment_penalty: float,
    colour_penalty: float,
) -> tuple[tuple[Real, Real], tuple[float, float]]:
    """One channel's white and coloured spectra, and their costs. Bands `first` to `stop` are searched."""
    (parts, length), bands, none = x.shape, len(absorbed), np.empty(0)
    values, squares = parts * total(present, 0, length) + 1e-9, 0.0
    kept = parts * _product(taper, taper, present, 0, length) / values + 1e-9
    energy, counts = np.zeros(stop - first), np.empty(stop - first)
    for b in range(first, stop):
        counts[b - first] = (starts[b + 1] - starts[b]) * values / starts[-1]
        energy[b - first] = absorbed[b] + floor * counts[b - first]
    for p in range(parts):
        squares += _product(x[p], x[p], none, 0, length)
        for b in range(first, stop):
            energy[b - first] += _product(transform[p], transform[p], none, starts[b], starts[b + 1]) / kept
    variances, penalty = piecewise_variance(energy, counts, segment_penalty)
    number, narrow = total(counts, 0, len(counts)), stop - first < bands
    white_in_band, cost = total(energy, 0, len(counts)) / number, penalty + colour_penalty * number
    for b in range(len(counts)):
        cost += counts[b] * math.log(variances[b]) / 2
    # The edges of the band are no colour of the noise's own.
    flat_in_band = narrow and number * math.log(white_in_band) / 2 < cost
    cost = number * math.log(white_in_band) / 2 if flat_in_band else cost
    cost += (values - number) * math.log(floor) / 2
    white, coloured = np.empty(bands), np.empty(bands)
    level = (squares + total(absorbed, 0, bands)) / values + floor
    for b in range(bands):
        white[b], coloured[b] = level, floor
        if first <= b < stop:
            coloured[b] = white_in_band if flat_in_band else variances[b - first]
    return (white, coloured), (values * math.log(level) / 2, cost if penalty or narrow else np.inf)


@in_order
def _energies(
    prewhitened: Real,
    present: Real,
    taper: Real,
    in_time: Real,
    by_band: Real,
    spectrum: Real,
    starts: np.ndarray,
    floor: float,
) -> tuple[Real, Real, float, float]:
    """By sample, the energy with the floor and what the sources absorbed, and how many values it counts.

    Then the number of values in all, before and after the taper.
    """
    (parts, length), taken, added = prewhitened.shape, 0.0, 0.0
    for b in range(len(spectrum)):
        taken += by_band[b] / spectrum[b]
        added += floor * (starts[b + 1] - starts[b]) / (starts[-1] * spectrum[b])
    share = taken / (parts * _product(in_time, present, np.empty(0), 0, length) + 1e-30)
    energy, count = np.empty(length), np.empty(length)
    for n in range(length):
        count[n] = parts * present[n] * taper[n] * taper[n]
        energy[n] = (share * in_time[n] + added) * count[n]
    for p in range(parts):
        for n in range(length):
            energy[n] += present[n] * prewhitened[p, n] * prewhitened[p, n]
    return energy, count, parts * total(present, 0, length), total(count, 0, length) + 1e-9
