"""A steady source, from the lag at which the signal repeats. This needs only a few cycles, of any shape.

The method is YIN (de Cheveigné and Kawahara, 2002), with the whole window as its one frame: the difference
function, divided by its cumulative mean; the first lag under a threshold; and parabolic interpolation.
"""

from collections.abc import Iterator

import numpy as np
from scipy import fft

from tycoon.arrays import Real
from tycoon.tracks.model.track import Track
from tycoon.tracks.model.waveform import MAX_HARMONICS
from tycoon.tracks.proposals.change import Change
from tycoon.tracks.proposals.phase import parabolic_offset
from tycoon.tracks.proposals.residual import Residual


def propose_yin(residual: Residual) -> Iterator[Change]:
    problem, x = residual.problem, residual.explanation.residual
    if not residual.prior.has_only_range:
        return
    period = find_period(x, *residual.unsigned_range, problem.constants.harmonics.yin_threshold)
    if period is None:
        return
    # The sense in which a complex signal turns; a real one has none.
    sense = np.sign(np.sum(x[:, 0, :-1] * x[:, -1, 1:] - x[:, 0, 1:] * x[:, -1, :-1])) or 1
    omega, span = 2 * np.pi / period * sense, slice(0, problem.length)
    track = Track.from_phase(
        problem, residual.prior, lambda n: omega * n, span, 4 * period, period, MAX_HARMONICS
    )
    yield Change([], [track])


def find_period(x: Real, low: float, high: float, threshold: float) -> float | None:
    """The shortest, of a rate from `low` to `high`."""
    difference = _difference_function(x)
    normalised = difference / (np.cumsum(difference) / np.arange(1, len(difference) + 1) + 1e-30)
    lags = np.arange(1, len(normalised) - 1)
    repeating = lags[(lags * high >= 1) & (lags * low <= 1) & (normalised[1:-1] < threshold)]
    if not len(repeating):
        return None
    period, multiple = _find_minimum(difference, repeating[0], 0, repeating[0] // 4 + 1), 2
    # A multiple of the period is found as surely, and so gives it more finely.
    while (multiple + 0.25) * period + 2 < len(difference):
        reach = int(period / 4) + 1
        period = _find_minimum(difference, round(multiple * period), reach, reach) / multiple
        multiple *= 2
    return period


def _difference_function(x: Real) -> Real:
    """The variance of x(t + lag) − x(t) for lags up to half the length. A straight trend adds nothing."""
    length = x.shape[2]
    size, lags = fft.next_fast_len(length + length // 2, real=True), np.arange(length // 2)
    autocorrelation = fft.irfft(np.sum(np.abs(fft.rfft(x, size)) ** 2, axis=(0, 1)), size)[lags]
    energy = np.append(0, np.cumsum(np.sum(x**2, axis=(0, 1))))
    sums = np.insert(np.cumsum(x, axis=2), 0, 0, axis=2)
    squares = energy[length - lags] + energy[-1] - energy[lags] - 2 * autocorrelation
    means = (sums[..., -1:] - sums[..., lags] - sums[..., length - lags]) / (length - lags)
    return np.maximum(squares / (length - lags) - np.sum(means**2, axis=(0, 1)), 0)


def _find_minimum(values: Real, near: int, below: int, above: int) -> float:
    start = max(near - below, 1)
    lag = start + int(np.argmin(values[start : min(near + above + 1, len(values) - 1)]))
    return lag + float(parabolic_offset(-values[lag - 1 : lag + 2]))
