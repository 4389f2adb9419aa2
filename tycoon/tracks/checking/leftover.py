"""The ridges that stand out of a residual's spectrogram: lines, glides and bursts alike.

Each cell is divided by its local background, after which the power p of noise is exponential, whatever its
colour and level. A cell scores the log odds of a sinusoid against noise, and a step between frames the
logarithm of its probability. Under noise the odds of the paths from one cell are then a martingale, so

    P(some path scores over log(cells) + s) ≤ exp(−s)

and s is the *surprise* of the best path, in nats. The bound holds if the background is known.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter

from tycoon.arrays import Real
from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.proposals.spectrogram import Spectrogram
from tycoon.tracks.proposals.viterbi import best_path, stretches

# In sigmas: frames so far apart are independent. So are bins so many apart, once every other is dropped.
_HOP = 2.5
# A background is the median of so many bins. A ridge fills fewer than half of them.
_NEIGHBOURS = 25
# Within so many bins of 0 Hz lies the drift. Under a longer window, its removal may show beyond them.
_SLOW_BINS, _SHORT_SIGMA = 3.5, 16
# The probability of a step of 0, 1 or 2 bins either way, and the ratios to the noise that a ridge may have.
_STEPS, _SNRS = np.array([0.4, 0.2, 0.1]), (4.0, 40.0)
# This share of the sources' power in a cell is background too, since it may be their misfit.
_MISFIT = 0.03


class Ridge(NamedTuple):
    """Samples of the window, frequencies in cycles a sample, and its share of the signal's energy."""

    surprise: float
    span: slice
    band: tuple[float, float]
    share: float
    sigma: float


def find_ridges(
    best: Explanation, band: tuple[float, float], sigmas: Real, margin: float = 1.0
) -> Iterator[Ridge]:
    """The best within `band` under each of these windows, against `margin` times the background."""
    problem, residual = best.problem, best.problem.equalise_loudness(best.residual)
    fitted, tapered = problem.equalise_loudness(problem.signal) - residual, residual * problem.taper
    low, high = max(band[0], problem.band[0]), min(band[1], problem.band[1])
    for sigma in sigmas[(sigmas * max(-low, high) > 0.5) & (low < high)]:
        centres = np.arange(sigma, problem.length - sigma / 2, _HOP * sigma).astype(int)
        spectrogram = Spectrogram(tapered, sigma, centres)
        freqs, width = spectrogram.freqs[::2], 2 * spectrogram.bin_width
        around = (
            max(low - _NEIGHBOURS * width, problem.band[0]),
            min(high + _NEIGHBOURS * width, problem.band[1]),
        )
        seen = slice(*np.searchsorted(freqs, around))
        freqs, power = freqs[seen], spectrogram.power[:, ::2][:, seen]
        rows = np.flatnonzero((freqs >= low) & (freqs <= high))
        if not len(rows):
            continue
        background, cells = _background(
            power + problem.constants.preparation.faintest_line, freqs / width, sigma
        )
        if best.tracks:
            background += _MISFIT * Spectrogram(fitted, sigma, centres).power[:, ::2][:, seen]
        # A ratio to an estimate from so many cells has Fisher's distribution. This makes it exponential.
        score = _log_odds(cells * np.log1p((power / background)[:, rows] / (margin * cells)))
        path = best_path(score, -np.log(_STEPS), np.inf, 1e-3, True)
        for frames in stretches(path):
            own, times = path[frames], np.arange(frames.start, frames.stop)
            total = score[times, own].sum() + np.log(_STEPS[np.abs(np.diff(own))]).sum()
            first, last = centres[times[[0, -1]]] + _HOP / 2 * sigma * np.array([-1, 1])
            yield Ridge(
                float(total - np.log(score.size * len(sigmas))),
                slice(max(int(first), 0), min(int(last), problem.length)),
                (float(freqs[rows[own.min()]] - width / 2), float(freqs[rows[own.max()]] + width / 2)),
                float(power[times, rows[own]].sum() * _HOP / (np.sqrt(np.pi) * problem.signal[0].size)),
                float(sigma),
            )


def _background(power: Real, bin_numbers: Real, sigma: float) -> tuple[Real, float]:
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
    # A running median follows any slope, but cuts off a peak. Red noise has one at 0 Hz if it is complex, and
    # under a long window where its drift was removed.
    if bin_numbers[0] < 0 or sigma > _SHORT_SIGMA:
        clear, distance = _NEIGHBOURS // 2, np.abs(bin_numbers) + 1e-6
        red = np.interp(np.sign(bin_numbers) * clear, bin_numbers, spectrum) * (clear / distance) ** 2
        spectrum = np.maximum(spectrum, red * (distance < clear))
    spectrum[np.abs(bin_numbers) < _SLOW_BINS] = np.inf
    # The median of an exponential is log 2 of its mean, and is worth half as many cells.
    cells = 1 / (1 / (frames * min(_NEIGHBOURS, bins)) + 1 / (min(pooled, frames) * bins)) / (2 * _HOP)
    return spectrum.astype(np.float32) * local / np.float32(np.log(2)), cells


def _median(values: Real) -> Real:
    """Along the first axis; the upper one of two."""
    return np.partition(values, len(values) // 2, axis=0)[len(values) // 2]


def _log_odds(ratio: Real) -> Real:
    faint, strong = (ratio * (snr / (1 + snr)) - np.float32(np.log(2 + 2 * snr)) for snr in _SNRS)
    return np.maximum(faint, strong).astype(np.float32, order="C")
