"""Noise whose variance is a spectrum times a level in time, with outliers, and its likelihood."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tycoon.arrays import Real
from tycoon.jit import kernel
from tycoon.tracks.model.problem import FEWEST_VALUES, Problem
from tycoon.tracks.model.segments import level_in_time, piecewise_variance

# In nats a sample. A faint, wandering tone is also a bump in the spectrum, at nearly the same cost.
# This price settles that doubt for the tone; noise that is really coloured pays it many times over.
_COLOUR_PRICE = 0.025


@dataclass(frozen=True, eq=False)
class Noise:
    """Channel c has the variance spectrum[c, band] · level[c, sample].

    `weights` is 1 / level, but less for an outlier and 0 for a missing sample.
    """

    spectrum: Real
    level: Real
    weights: Real

    @classmethod
    def white(cls, problem: Problem, variance: Real) -> "Noise":
        spectrum = np.repeat(variance[:, None] + problem.floor, len(problem.band_starts) - 1, axis=1)
        return cls(spectrum, np.ones_like(problem.present), problem.present)

    @cached_property
    def coloured(self) -> bool:
        return bool((self.spectrum != self.spectrum[:, :1]).any())

    def white_in_band(self, problem: Problem) -> bool:
        searched = self.spectrum[:, slice(*problem.searched)]
        return not self.coloured or bool((searched == searched[:, :1]).all())

    @cached_property
    def unsteady(self) -> bool:
        return bool((self.level != self.level[:, :1]).any())

    @property
    def trend_weights(self) -> Real | None:
        return self.weights if self.unsteady else None

    def flattened(self, problem: Problem, residual: Real) -> Real:
        """Filtered so that this noise would have a flat spectrum."""
        flat = residual / np.sqrt(self.spectrum[:, :1, None])
        for c, spectrum in enumerate(self.spectrum if self.coloured else ()):
            if spectrum.min() < spectrum.max():
                flat[c] = _filtered(problem, problem.spectrum(residual[c]), spectrum)
        return flat

    def whitened(self, problem: Problem, residual: Real) -> Real:
        return self.flattened(problem, residual) * np.sqrt(self.weights)[:, None]


def estimated(
    problem: Problem, residual: Real, absorbed_by_band: Real, absorbed_in_time: Real
) -> tuple[Noise, Real, float]:
    """The likeliest noise, given the residual and the energy that the sources took from the noise.

    With it come the flattened residual, and minus its log likelihood with the price of describing the noise.
    """
    if problem.variance is not None:
        noise = Noise.white(problem, problem.variance)
        energy = np.sum(residual**2, axis=(1, 2)) + absorbed_by_band.sum(axis=1)
        return noise, noise.flattened(problem, residual), float(energy @ (0.5 / noise.spectrum[:, 0]))
    noise = Noise(np.empty(absorbed_by_band.shape), *np.empty((2, *absorbed_in_time.shape)))
    flat, total, starts, floor = np.empty(residual.shape), 0.0, problem.band_starts, problem.floor
    for c, x in enumerate(residual):
        transform, present, absorbed = problem.spectrum(x), problem.present[c], absorbed_by_band[c]
        spectra, costs = _colour(
            x, transform, absorbed, present, problem.taper, starts, problem.searched, floor
        )
        least = np.inf
        for coloured in (1, 0) if costs[1] < costs[0] else (0,):
            spectrum, taper = spectra[coloured], problem.taper if coloured else present
            own = _filtered(problem, transform, spectrum) if coloured else x / math.sqrt(spectrum[0])
            taken, added = (
                absorbed @ (1 / spectrum),
                floor * (problem.band_sizes @ (1 / spectrum)) / starts[-1],
            )
            level, weights, rest = _level(own, present, taper, absorbed_in_time[c], taken, added)
            if not costs[coloured] + rest >= least:
                least, flat[c] = costs[coloured] + rest, own
                noise.spectrum[c], noise.level[c], noise.weights[c] = spectrum, level, weights
            # A few bursts have a ragged spectrum by chance: if they gain more than colour, try white.
            if len(x) * present.sum() / 2 - rest < costs[0] - costs[1]:
                break
        total += least
    return noise, flat, total


def _filtered(problem: Problem, transform: Real, spectrum: Real) -> Real:
    return problem.waveform(transform * np.repeat(spectrum**-0.5, problem.band_sizes))


@kernel
def _colour(
    x: Real,
    transform: Real,
    absorbed: Real,
    present: Real,
    taper: Real,
    starts: np.ndarray,
    searched: tuple[int, int],
    floor: float,
) -> tuple[tuple[Real, Real], tuple[float, float]]:
    """One channel's white and coloured spectra, and their costs."""
    total, bands = len(x) * present.sum() + 1e-9, len(absorbed)
    kept = len(x) * (present * taper * taper).sum() / total + 1e-9
    energy, counts = np.zeros(bands), np.empty(bands)
    for b in range(bands):
        for p in range(len(x)):
            for n in range(starts[b], starts[b + 1]):
                energy[b] += transform[p, n] ** 2 / kept
        counts[b] = (starts[b + 1] - starts[b]) * total / starts[-1]
        energy[b] += absorbed[b] + floor * counts[b]
    (first, stop), spectrum = searched, np.full(bands, floor)
    energy, counts = energy[first:stop], counts[first:stop]
    pieces, price = piecewise_variance(energy, counts)
    number, flat = counts.sum(), energy.sum() / counts.sum()
    cost = price + _COLOUR_PRICE * number + (counts * np.log(pieces)).sum() / 2
    spectrum[first:stop] = pieces
    # The edges of the band are no colour of the noise's own.
    if stop - first < bands and number * math.log(flat) / 2 < cost:
        spectrum[first:stop], cost = flat, number * math.log(flat) / 2
    cost += (total - number) * math.log(floor) / 2
    white = ((x * x).sum() + absorbed.sum()) / total + floor
    return (np.full(bands, white), spectrum), (
        total * math.log(white) / 2,
        cost if price or stop - first < bands else np.inf,
    )


@kernel
def _level(
    flat: Real, present: Real, taper: Real, absorbed: Real, taken: float, floor: float
) -> tuple[Real, Real, float]:
    """As `level_in_time`, counting in the floor, and the energy `taken`, which is spread like `absorbed`."""
    parts, length = flat.shape
    energy, count, share = np.empty(length), np.empty(length), taken / ((absorbed * present).sum() + 1e-30)
    for n in range(length):
        count[n] = parts * present[n] * taper[n] ** 2
        energy[n] = (share * absorbed[n] / parts + floor) * count[n]
    for p in range(parts):
        for n in range(length):
            energy[n] += present[n] * flat[p, n] ** 2
    level, weights, cost = level_in_time(energy, count, max(FEWEST_VALUES, int(math.sqrt(length) / 4)))
    return level, weights, cost * parts * present.sum() / (count.sum() + 1e-9)
