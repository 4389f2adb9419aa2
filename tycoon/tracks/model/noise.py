"""Noise whose variance is a spectrum times a level in time, with outliers, and its likelihood."""

from dataclasses import dataclass

import numpy as np

from tycoon.arrays import Real
from tycoon.tracks.model.problem import FEWEST_VALUES, Problem
from tycoon.tracks.model.segments import level_in_time, piecewise_variance

# In nats a sample. A faint, wandering tone is also a bump in the spectrum, at nearly the same cost.
# This price settles that doubt for the tone; noise that is really coloured pays it many times over.
_COLOUR_PRICE = 0.025


@dataclass(frozen=True, eq=False)
class Noise:
    """Channel c has the variance spectrum[c, band] · level[c, sample].

    `weights` is 1 / level, but less for an outlier and 0 for a missing sample. `cost` is minus the log
    likelihood of the residual that it was estimated from, with the price of its own description.
    """

    spectrum: Real
    level: Real
    weights: Real
    cost: float

    @classmethod
    def white(cls, problem: Problem, variance: Real) -> "Noise":
        spectrum = np.repeat(variance[:, None] + problem.floor, len(problem.band_starts) - 1, axis=1)
        return cls(spectrum, np.ones_like(problem.present), problem.present, np.inf)

    @classmethod
    def of(cls, problem: Problem, residual: Real, absorbed_by_band: Real, absorbed_in_time: Real) -> "Noise":
        """The likeliest noise, given the residual and the energy that the sources took from the noise."""
        channels = [
            _channel(problem, c, residual[c], absorbed_by_band[c], absorbed_in_time[c])
            for c in range(len(residual))
        ]
        spectrum, level, weights, costs = zip(*channels, strict=True)
        return cls(np.array(spectrum), np.array(level), np.array(weights), sum(costs))

    @property
    def coloured(self) -> bool:
        return bool((self.spectrum != self.spectrum[:, :1]).any())

    @property
    def trend_weights(self) -> Real | None:
        return self.weights if (self.level != self.level[:, :1]).any() else None

    @property
    def structured(self) -> bool:
        """Whether it is anything but steady and white."""
        return bool(np.ptp(self.spectrum, axis=1).any() or np.ptp(self.level, axis=1).any())

    def flattened(self, problem: Problem, residual: Real) -> Real:
        """Filtered so that this noise would have a flat spectrum."""
        return np.array(
            [_flattened(problem, x, spectrum) for x, spectrum in zip(residual, self.spectrum, strict=True)]
        )

    def whitened(self, problem: Problem, residual: Real) -> Real:
        return self.flattened(problem, residual) * np.sqrt(self.weights)[:, None]


def _flattened(problem: Problem, x: Real, spectrum: Real) -> Real:
    if spectrum.min() == spectrum.max():
        return x / np.sqrt(spectrum[0])
    return problem.waveform(
        problem.spectrum(x * problem.taper) * np.repeat(spectrum**-0.5, np.diff(problem.band_starts))
    )


def _channel(
    problem: Problem, channel: int, x: Real, absorbed: Real, absorbed_in_time: Real
) -> tuple[Real, Real, Real, float]:
    present, starts = problem.present[channel], problem.band_starts
    count = present * len(x)
    total = count.sum() + 1e-9
    counts = (starts[1:] - starts[:-1]) * (total / problem.length)
    if problem.variance is not None:
        variance = problem.variance[channel] + problem.floor
        cost = (np.vdot(x, x) + absorbed.sum()) / (2 * variance)
        return np.full(len(counts), variance), np.ones(len(present)), present, float(cost)

    taper = problem.taper**2
    kept = count @ taper / total + 1e-9
    transform = problem.spectrum(x * problem.taper)
    energy = np.add.reduceat(np.abs(transform) ** 2, starts[:-1]) / kept + absorbed + problem.floor * counts
    spectrum, price = piecewise_variance(energy, counts)
    cost = counts @ np.log(spectrum) / 2 + price + _COLOUR_PRICE * total
    white = (np.vdot(x, x) + absorbed.sum()) / total + problem.floor
    if price == 0 or total * np.log(white) / 2 <= cost:
        spectrum[:], cost, flat, taper, kept = white, total * np.log(white) / 2, x / np.sqrt(white), 1.0, 1.0
    else:
        flat = problem.waveform(transform * np.repeat(spectrum**-0.5, starts[1:] - starts[:-1]))

    inverse = 1 / spectrum
    unseen = absorbed_in_time * (absorbed @ inverse / (absorbed_in_time @ present + 1e-30))
    unseen += problem.floor * len(x) * (counts @ inverse) / total
    block = max(FEWEST_VALUES, int(np.sqrt(problem.length) / 4))
    level, weights, rest = level_in_time(
        ((flat * flat).sum(axis=0) + unseen * taper) * present, count * taper, block
    )
    return spectrum, level, weights, float(cost + rest / kept)
