"""A first guess at the rate of pulses, where the caller gave no useful range."""

import numpy as np

from tycoon.arrays import Real
from tycoon.tracks.constants import Pulses
from tycoon.tracks.proposals.pulse_energy import detect_by_energy
from tycoon.tracks.proposals.residual import Residual

# In samples: a shorter cycle holds no pulse.
_MIN_PERIOD = 8
# In samples: the edge of a pulse is about one of these long.
_EDGE_LENGTHS = (1, 2, 4, 8, 16, 32)
# A rate is tested on an excerpt of so many cycles, each averaged down to no fewer than so many samples.
EXCERPT_CYCLES, _SAMPLES_PER_CYCLE = 40, 128


def pulse_rate_range(residual: Residual, x: Real) -> tuple[float, float] | None:
    """None if `x` can hold no pulses of a rate that is sought."""
    prior, constants = residual.prior, residual.problem.constants.pulses
    if not prior.has_only_range:
        return None
    low, high = residual.unsigned_range
    if not (prior.range_given and high < constants.max_range_ratio * low):
        rate = _guess_rate(x, constants)
        low, high = max(rate / constants.range_factor, low), min(rate * constants.range_factor, high)
    if 1.1 * low < high and _MIN_PERIOD <= (low * high) ** -0.5 <= x.shape[2] / 2:
        return low, high
    return None


def _guess_rate(x: Real, constants: Pulses) -> float:
    """The rate at which the signal's slope is far above its usual size; 0 if it never is."""
    sums = np.cumsum(x, axis=2)
    energy = _slope_energy(sums)
    if energy.std() < constants.spiky * energy.mean():
        return 0.0
    period = _median_interval(energy)
    guesses = [period] if period >= 2 * _MIN_PERIOD else []
    best_clarity, rate = constants.min_clarity, 1 / period if guesses else 0.0
    # A few blows or larger beats mislead that guess, so every octave is tried.
    if energy.std() > constants.very_spiky * energy.mean():
        guesses += list(2 * _MIN_PERIOD * 2.0 ** np.arange(np.log2(x.shape[2] / (16 * _MIN_PERIOD))))
    for guess in guesses:
        block, factor = max(1, int(guess / _SAMPLES_PER_CYCLE)), constants.range_factor
        excerpt = np.diff(sums[..., : int(EXCERPT_CYCLES * guess) : block])
        times, clarity = detect_by_energy(
            excerpt, block / (factor * guess), block * factor / guess, constants
        )
        if clarity > best_clarity:
            best_clarity, rate = clarity, 1 / float(block * np.median(np.diff(times)))
        if best_clarity > constants.conclusive_clarity:
            break
    return rate


def _slope_energy(sums: Real) -> Real:
    """Noise hides a slope between neighbouring samples, so it is taken over the length that is spikiest."""
    lengths = [k for k in _EDGE_LENGTHS if 8 * k <= sums.shape[2]]
    slopes = (sums[..., 2 * k :] - 2 * sums[..., k:-k] + sums[..., : -2 * k] for k in lengths)
    energies = (np.sum(slope**2, axis=(0, 1)) for slope in slopes)
    return max(energies, key=lambda energy: energy.std() / (energy.mean() + 1e-30))


def _median_interval(energy: Real) -> int:
    """Between the samples that hold half the energy. Weighted by length, so that a pulse counts once."""
    ascending = np.sort(energy)
    threshold = ascending[np.searchsorted(np.cumsum(ascending), ascending.sum() / 2)]
    gaps = np.sort(np.diff(np.flatnonzero(energy >= threshold)))
    return gaps[np.searchsorted(np.cumsum(gaps), gaps.sum() / 2)] if len(gaps) > 1 else 0
