"""Detecting pulses in noise with a matched filter, whose template is learnt from the signal."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.ndimage import gaussian_filter1d, uniform_filter1d
from scipy.signal import oaconvolve

from tycoon.arrays import Real
from tycoon.tracks.constants import Pulses
from tycoon.tracks.proposals.pulse_energy import energy_envelope
from tycoon.tracks.proposals.pulse_sequence import best_sequence, block_peaks, interpolate_peaks

# The median of |x|, for Gaussian x of unit variance.
_MEDIAN_SIZE = 0.675


class _Match(NamedTuple):
    score: float
    peaks: np.ndarray
    # Of a pulse against noise, at every sample.
    log_odds: Real


def detect_by_template(x: Real, low: float, high: float, by_energy: Real, constants: Pulses) -> Real:
    """The times of a pulse that keeps its shape, and by preference its rhythm, though louder things pass.

    Pulses of other shapes, such as ectopic beats, take their times from `by_energy`.
    """
    period = 1 / np.sqrt(low * high)
    matched_filter = _MatchedFilter(x, low, high, constants)
    _, peaks, log_odds = matched_filter.learn()
    peaks = peaks[log_odds[peaks] > -constants.absent_log_odds]
    if min(len(peaks), len(by_energy)) < 3:
        return peaks
    nearest = by_energy[np.searchsorted((by_energy[1:] + by_energy[:-1]) / 2, peaks)]
    times, close = interpolate_peaks(log_odds, peaks), np.abs(nearest - peaks) < matched_filter.half
    times += np.median((nearest - times)[close]) if close.mean() > 0.5 else 0
    # A poor match may be a pulse of another shape. So may a far larger pulse, of which only a flank matches.
    is_poor = log_odds[peaks] < constants.poor_match * np.quantile(log_odds[peaks], 0.7)
    sizes = energy_envelope(x, period, constants)[1][nearest.astype(int)]
    is_larger = sizes > constants.larger_pulse * np.quantile(sizes, 0.35)
    is_shifted = np.abs(nearest - times) > matched_filter.half / 6
    times = np.where(close & (is_poor | (is_larger & is_shifted)), nearest, times)
    return _fill_long_gaps(times, by_energy, constants)


class _MatchedFilter:
    def __init__(self, x: Real, low: float, high: float, constants: Pulses) -> None:
        self.low, self.high, self.constants = low, high, constants
        self.period = 1 / np.sqrt(low * high)
        self.y = _whiten(x.reshape(-1, x.shape[2]), self.period)
        self.half = half = max(2, round(constants.template_cycles * self.period))
        self.excerpts = sliding_window_view(np.pad(self.y, ((0, 0), (half, half))), 2 * half + 1, axis=1)
        self.size = len(self.y) * (2 * half + 1)
        power = uniform_filter1d(np.mean(self.y**2, axis=0), 2 * half + 1)
        self.energy = np.maximum(self.size * power, 0) + self.size / 4

    def learn(self) -> _Match:
        """From the best of three first templates, each the median of a cluster of like pulses."""
        sharpness = uniform_filter1d(np.sum(self.y**2, axis=0), 3) / np.sqrt(self.energy)
        peaks, heights = block_peaks(sharpness, max(1, int(self.period / 2)))
        peaks = peaks[np.argsort(-heights)[: max(len(peaks) // 2, 2)]][:: max(1, len(peaks) // 400)]
        pulses = self.excerpts[:, peaks].transpose(1, 0, 2).reshape(len(peaks), -1)
        pulses = pulses / np.sqrt(np.sum(pulses**2, axis=1, keepdims=True) + 1e-30)
        similarity, matches = np.einsum("an,bn->ab", pulses, pulses), []
        for _ in range(3):
            neighbours = np.argsort(-similarity, axis=1)[:, : max(len(peaks) // 8, 2)]
            cluster = neighbours[np.argmax(np.take_along_axis(similarity, neighbours, axis=1).sum(axis=1))]
            matches.append(self._match_twice(peaks[cluster]))
            similarity[:, cluster] = similarity[cluster] = -1
        return self._match_twice(max(matches, key=lambda each: each.score).peaks)

    def _match_twice(self, peaks: np.ndarray) -> _Match:
        return self._match(self._match(peaks).peaks)

    def _match(self, peaks: np.ndarray) -> _Match:
        """With the median of these pulses. The noise's level is unknown, so a loud blow scores nothing."""
        template, constants = np.median(self.excerpts[:, peaks], axis=1), self.constants
        centre = int(np.argmax(gaussian_filter1d(np.sum(template**2, axis=0), 1)))
        template = np.roll(template, self.half - centre, axis=1)
        correlation = oaconvolve(self.y, template[:, ::-1], "same", axes=1).sum(axis=0)
        unexplained = 1 + (np.sum(template**2) - 2 * correlation) / self.energy
        log_odds = -self.size / 2 * np.log(np.maximum(unexplained, 1e-3))
        block = max(1, int(self.period / 12))
        peaks, heights = block_peaks(log_odds, block)
        scores = np.maximum(heights, -constants.hidden_log_odds) - 1
        peaks, score = best_sequence(
            peaks, scores, self.low, self.high, block, constants.regular_rhythm_penalty
        )
        return _Match(score, peaks, log_odds)


def _fill_long_gaps(times: Real, others: Real, constants: Pulses) -> Real:
    period = min(np.median(np.diff(times)), 1.25 * np.median(np.diff(others)))
    ends, after = np.r_[-np.inf, times, np.inf], np.searchsorted(times, others)
    since, until = others - ends[after], ends[after + 1] - others
    in_long_gap = since + until > constants.long_gap_cycles * period
    is_clear = np.minimum(since, until) > constants.refractory_cycles * period
    return np.sort(np.append(times, others[in_long_gap & is_clear]))


def _whiten(x: Real, period: float) -> Real:
    """Make white what lies between the pulses: across frequencies by the median spectrum, then channels."""
    size, length = 2 * max(4, int(period / 3)), x.shape[1]
    frames = sliding_window_view(x, size, axis=1)[:, :: max(size // 2, length // 1000)]
    frames = frames - frames.mean(axis=2, keepdims=True)
    power = np.median(np.abs(fft.rfft(frames * np.hanning(size + 2)[1:-1])) ** 2, axis=1)
    gain = (power + 1e-5 * power.max(axis=1, keepdims=True) + 1e-30) ** -0.5
    gain[:, 0] = 0
    taps = np.roll(fft.irfft(gain), size // 2, axis=1) * np.hanning(size + 1)[:-1]
    padded = np.pad(x, ((0, 0), (size // 2 - 1, size // 2)), "reflect", reflect_type="odd")
    y = oaconvolve(padded, taps - taps.mean(axis=1, keepdims=True), "valid", axes=1)
    y /= np.median(np.abs(y), axis=1, keepdims=True) / _MEDIAN_SIZE + 1e-30

    limited = y / np.maximum(np.mean(y**2, axis=0), 1) ** 0.5
    variances, axes = np.linalg.eigh(np.einsum("an,bn->ab", limited, limited) / length)
    y = np.einsum("ab,an->bn", axes / np.sqrt(variances + 1e-3 * variances.max() + 1e-30), y)
    return y / (np.median(np.abs(y)) / _MEDIAN_SIZE + 1e-30)
