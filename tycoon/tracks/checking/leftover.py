"""The ridges that stand out of a residual's spectrogram: lines, glides and bursts alike.

Each cell is divided by its local background, after which the power p of noise is exponential, whatever its
colour and level. A cell scores the log odds of a sinusoid against noise, and a step between frames the
logarithm of its probability. Under noise the odds of the paths from one cell are then a martingale, so

    P(some path scores over log(cells) + s) ≤ exp(−s)

and s is the *surprise* of the best path, in nats. It is exact if the background is known.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter

from tycoon.arrays import Real
from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.proposals.spectrogram import Spectrogram
from tycoon.tracks.proposals.viterbi import best_path, stretches

# In sigmas: frames so far apart are independent. So are bins, of which every other is kept, so many apart.
_HOP = 2.5
# A background is the median of so many bins. A ridge fills fewer than half of them.
_NEIGHBOURS = 25
# The probability of a step of 0, 1 or 2 bins either way, and the ratios to the noise that a ridge may have.
_STEPS, _SNRS = np.array([0.4, 0.2, 0.1]), (4.0, 40.0)


class Ridge(NamedTuple):
    """Samples of the window, and frequencies in cycles a sample."""

    surprise: float
    span: slice
    band: tuple[float, float]
    # Of the signal's energy.
    share: float
    sigma: float


def find_ridges(
    best: Explanation, band: tuple[float, float], sigmas: Real, margin: float = 1.0
) -> Iterator[Ridge]:
    """The best within `band` under each of these windows."""
    problem, constants = best.problem, best.problem.constants.checks
    residual = problem.equalise_loudness(best.residual)
    fitted = problem.equalise_loudness(problem.signal) - residual
    for sigma in sigmas if band[1] > problem.band[0] else ():
        centres = np.arange(sigma, problem.length - sigma / 2, _HOP * sigma).astype(int)
        spectrogram = Spectrogram(residual, sigma, centres)
        freqs, width = spectrogram.freqs[::2], 2 * spectrogram.bin_width
        # At 0 Hz and at Nyquist a real signal's cells have one degree of freedom, and hold its drift.
        inner = problem.is_complex | (np.minimum(freqs, 0.5 - freqs) > 2.5 * width)
        seen = (freqs >= problem.band[0]) & (freqs <= problem.band[1])
        rows = np.flatnonzero((inner & (freqs >= band[0]) & (freqs <= band[1]))[seen])
        if not len(rows):
            continue
        power = spectrogram.power[:, ::2][:, seen]
        background, cells = _background(power + np.float32(constants.faintest))
        if best.tracks:
            background += constants.misfit_share * Spectrogram(fitted, sigma, centres).power[:, ::2][:, seen]
        # A ratio to an estimate from so many cells has Fisher's distribution. This makes it exponential.
        ratio = cells * np.log1p((power / background)[:, rows[0] : rows[-1] + 1] / (margin * cells))
        score = _log_odds(ratio)
        path = best_path(score, -np.log(_STEPS), np.inf, 1e-3, True)
        for frames in stretches(path):
            own, times = path[frames], np.arange(frames.start, frames.stop)
            total = score[times, own].sum() + np.log(_STEPS[np.abs(np.diff(own))]).sum()
            first, last = centres[times[[0, -1]]] + _HOP / 2 * sigma * np.array([-1, 1])
            low, high = np.quantile(freqs[seen][rows[own]], (0.05, 0.95)) + np.array([-width, width])
            yield Ridge(
                float(total - np.log(score.size * len(sigmas))),
                slice(max(int(first), 0), min(int(last), problem.length)),
                (float(low), float(high)),
                float(power[times, rows[own]].sum() * _HOP / (np.sqrt(np.pi) * problem.signal[0].size)),
                float(sigma),
            )


def _background(power: Real) -> tuple[Real, float]:
    """The noise's mean power in each cell, and the number of cells whose mean would be as certain.

    It is a spectrum times a level in time, or the median of the cell's neighbours in its frame if higher.
    """
    frames, bins = power.shape
    level = _median(power.T)
    spectrum = median_filter(_median(power / level[:, None]), _NEIGHBOURS, mode="nearest")
    flat = power / spectrum
    pooled = 2 * (4 * _NEIGHBOURS // bins) + 1
    level = median_filter(_median(flat.T), pooled, mode="reflect")
    half = _NEIGHBOURS // 4
    padded = np.pad(flat[:, ::2], ((0, 0), (half, half)), "symmetric")
    nearby = median_filter(padded.ravel(), 2 * half + 1).reshape(padded.shape)[:, half:-half]
    local = np.maximum(np.repeat(nearby, 2, axis=1)[:, :bins], level[:, None])
    # The median of an exponential is log 2 of its mean, and is worth half as many cells.
    cells = 1 / (1 / (frames * min(_NEIGHBOURS, bins)) + 1 / (min(pooled, frames) * bins)) / (2 * _HOP)
    return spectrum * local / np.float32(np.log(2)), cells


def _median(values: Real) -> Real:
    """Along the first axis; the upper one of two."""
    return np.partition(values, len(values) // 2, axis=0)[len(values) // 2]


def _log_odds(ratio: Real) -> Real:
    faint, strong = (ratio * (snr / (1 + snr)) - np.float32(np.log(2 + 2 * snr)) for snr in _SNRS)
    return np.maximum(faint, strong).astype(np.float32)
