"""A slow requested source in what another leaves, as breathing is in a finger's pulse.

Only its steadiness tells it from that misfit and from movement.
So every moment counts alike, and its rate may only drift.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.ndimage import gaussian_filter1d

from tycoon.tracks.model.track import Track
from tycoon.tracks.proposals.change import Change
from tycoon.tracks.proposals.phase import integrate_frequency
from tycoon.tracks.proposals.residual import Residual
from tycoon.tracks.proposals.spectrogram import Spectrogram
from tycoon.tracks.proposals.viterbi import best_path

# The rates tried are so many to an octave. A step of k of them from one frame to the next costs k².
_RATES_PER_OCTAVE, _LONGEST_STEP = 34, 6


def propose_steady_rate(residual: Residual) -> Iterator[Change]:
    problem, prior, (low, high) = residual.problem, residual.prior, residual.unsigned_range
    period, constants = 1 / np.sqrt(low * high), problem.constants.ridges
    has_wide_range = prior.range_given and prior.has_only_range and 1.5 * low < high
    if problem.is_complex or not (
        residual.explanation.requests_met and prior.is_requested and has_wide_range
    ):
        return
    if not 4 * constants.steady_sigma_cycles < problem.length / period < constants.steady_max_cycles:
        return
    x = gaussian_filter1d(residual.explanation.residual, 1 / (2 * np.pi * high))
    x -= gaussian_filter1d(x, period / 4)
    x /= np.sqrt(gaussian_filter1d(x**2, period)) + 1e-30
    sigma, times = (
        constants.steady_sigma_cycles * period,
        np.arange(0, problem.length, max(1, int(period / 2))),
    )
    spectrogram, rates = (
        Spectrogram(x, sigma, times),
        2 ** np.arange(np.log2(low), np.log2(high), 1 / _RATES_PER_OCTAVE),
    )
    power = np.array([np.interp(rates, spectrogram.freqs, frame) for frame in spectrogram.power])
    power /= np.average(power, axis=1, weights=rates)[:, None] + 1e-30
    rows = best_path(power.astype(np.float32), np.arange(_LONGEST_STEP + 1.0) ** 2, np.inf, np.inf, False)
    # The prior is centred on this ridge, or a faint source's fit would straighten it.
    samples = np.arange(float(problem.length))
    ridge = np.interp(samples, times, gaussian_filter1d(rates[rows], 1, mode="nearest"))
    phase, span = integrate_frequency(samples, 2 * np.pi * ridge), slice(0, problem.length)
    track = Track.from_phase(problem, replace(prior, rough_rate=ridge), phase, span, sigma, period)
    yield Change([], [track.with_model(follows_rough_rate=True)])
