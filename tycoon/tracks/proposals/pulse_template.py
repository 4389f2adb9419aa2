"""Detecting pulses in noise with matched filters, whose templates are learnt from the signal.

Each kind of pulse gives log odds against noise at every sample: the usual shape, a second one such as an
ectopic beat's, and any pulse that is larger than the noise. A prior on the intervals picks the sequence.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.ndimage import gaussian_filter1d, maximum_filter1d, uniform_filter1d
from scipy.signal import oaconvolve

from tycoon.arrays import Real
from tycoon.tracks.constants import Pulses
from tycoon.tracks.proposals.pulse_energy import Detection, excerpts, lobe_size
from tycoon.tracks.proposals.pulse_sequence import best_sequence, block_peaks, interpolate_peaks

# The median of |x|, for Gaussian x of unit variance.
MEDIAN_SIZE = 0.675
# The median of fewer pulses is no template.
_FEWEST_PULSES = 5


def detect_by_template(x: Real, low: float, high: float, by_energy: Real, constants: Pulses) -> Detection:
    """Pulses that keep their shapes, and by preference their rhythm, though louder things pass."""
    matcher = _Matcher(x, low, high, constants)
    peaks = usual = matcher.learn_usual_pulse()
    for _ in range(2):
        if min(len(usual), len(by_energy)) < _FEWEST_PULSES:
            return Detection(peaks.astype(float), 0.0)
        of_usual = matcher.centred_log_odds(usual)
        log_odds = np.maximum(of_usual, matcher.log_odds_of_others(of_usual, usual) - 1)
        peaks = matcher.sequence(log_odds, np.diff(peaks))[0]
        usual = peaks[log_odds[peaks] == of_usual[peaks]]
    between = np.maximum.reduceat(np.where(matcher.near(peaks), 0, log_odds), peaks)
    clarity = float(np.mean(log_odds[peaks] > between + constants.clear_log_odds))
    # If their energy finds the same pulses, there is little noise. A template would then time a pulse of a
    # rare shape by whichever flank it matches.
    times = interpolate_peaks(log_odds, peaks)
    nearest = by_energy[np.searchsorted((by_energy[1:] + by_energy[:-1]) / 2, times)]
    close = np.abs(nearest - times) < matcher.half
    if close.sum() > constants.agreeing_share * max(len(times), len(by_energy)):
        times += np.median((nearest - times)[close])
        times = np.unique(np.where(close & (np.abs(nearest - times) > matcher.half / 5), nearest, times))
    return Detection(times, clarity)


class _Matcher:
    def __init__(self, x: Real, low: float, high: float, constants: Pulses) -> None:
        self.low, self.high, self.constants = low, high, constants
        self.period = 1 / np.sqrt(low * high)
        self.x = x.reshape(-1, x.shape[2])
        self.y = _whiten(self.x, self.period)
        self.half = half = max(2, round(constants.template_cycles * self.period))
        self.lobes = lobe_size(self.x, half)
        self.size = len(self.y) * (2 * half + 1)
        power = uniform_filter1d(np.mean(self.y**2, axis=0), 2 * half + 1)
        self.energy = np.maximum(self.size * power, 0) + self.size / 4

    def learn_usual_pulse(self) -> np.ndarray:
        """Its samples, by the best of three first templates, each the median of a cluster of pulses."""
        sharpness = uniform_filter1d(np.sum(self.y**2, axis=0), 3) / np.sqrt(self.energy)
        peaks, heights = block_peaks(sharpness, max(1, int(self.period / 2)))
        peaks = peaks[np.argsort(-heights)[: max(len(peaks) // 2, 2)]][:: max(1, len(peaks) // 400)]
        matches = []
        for _ in range(3):
            cluster = self._cluster(peaks, max(len(peaks) // 8, 2))
            matches.append(self._match(self._match(cluster)[0]))
            peaks = np.setdiff1d(peaks, cluster) if len(peaks) > 3 else peaks
        return self._match(max(matches, key=lambda each: each[1])[0])[0]

    def centred_log_odds(self, peaks: np.ndarray) -> Real:
        """Timed at the middle of the pulse, which is all that pulses of two shapes have in common."""
        around = excerpts(self.x, peaks, 3 * self.half)
        lobes = lobe_size(np.median(np.diff(around), axis=1).cumsum(axis=1), self.half)
        shift = int(np.argmax(lobes[2 * self.half - 1 : 4 * self.half])) - self.half
        return np.roll(self._log_odds(self._template(peaks)), shift)

    def log_odds_of_others(self, of_usual: Real, usual: np.ndarray) -> Real:
        """They are learnt from the long gaps between usual pulses, and judged against what lies elsewhere."""
        constants, reach = self.constants, 2 * self.half + 1
        clear = usual[of_usual[usual] >= constants.poor_match * np.quantile(of_usual[usual], 0.7)]
        if len(clear) < _FEWEST_PULSES:
            return of_usual
        period = np.quantile(np.diff(clear), 0.3)
        rest, is_long = (
            int(constants.refractory_cycles * period),
            np.diff(clear) > constants.long_gap_cycles * period,
        )
        gaps = [
            slice(a + rest, b - rest) for a, b in zip(clear[:-1][is_long], clear[1:][is_long], strict=True)
        ]
        is_noise = ~self.near(clear)
        for gap in gaps:
            is_noise[gap] = False

        def highest(values: Real) -> np.ndarray:
            return np.array([gap.start + np.argmax(values[gap]) for gap in gaps])

        def false_alarm(values: Real) -> float:
            """What noise reaches once for every five gaps."""
            heights = np.sort(block_peaks(np.where(is_noise, values, 0), reach)[1])
            return max(heights[-1 - len(gaps) // 5], 1e-30)

        log_odds = constants.size_log_odds * np.log(self.lobes / false_alarm(self.lobes) + 1e-30)
        if len(gaps) < _FEWEST_PULSES:
            return log_odds
        peaks, nearby = (
            self._cluster(highest(self.lobes), max(len(gaps) // 3, 4)),
            maximum_filter1d(of_usual, reach),
        )
        for _ in range(2):
            of_second = self._log_odds(self._template(peaks))
            peaks = highest(of_second)
            peaks = peaks[of_second[peaks] > np.maximum(nearby[peaks], 2)]
            if len(peaks) < _FEWEST_PULSES:
                return log_odds
        of_second = self.centred_log_odds(peaks)
        return np.maximum(log_odds, of_second - false_alarm(of_second))

    def sequence(self, log_odds: Real, intervals: Real | None = None) -> tuple[np.ndarray, float]:
        """Its samples and its score. The `intervals` of an earlier sequence say which are likely."""
        block, constants = max(1, int(self.period / 12)), self.constants
        peaks, heights = block_peaks(log_odds, block)
        scores = np.maximum(heights, -constants.hidden_log_odds) - (intervals is None)
        penalty = constants.regular_rhythm_penalty
        if intervals is not None:
            # A leap of the interval costs by how rare leaps have been.
            leaps = np.sum(penalty[0] * np.diff(np.log(intervals)) ** 2 > penalty[1])
            penalty = penalty[0], np.log(len(intervals) / (1 + leaps)), 0.0
        return best_sequence(peaks, scores, self.low, self.high, block, penalty, intervals)

    def near(self, peaks: np.ndarray) -> np.ndarray:
        return maximum_filter1d(np.isin(np.arange(self.y.shape[1]), peaks), 2 * self.half + 1)

    def _match(self, peaks: np.ndarray) -> tuple[np.ndarray, float]:
        template = self._template(peaks)
        centre = int(np.argmax(gaussian_filter1d(np.sum(template**2, axis=0), 1)))
        return self.sequence(self._log_odds(np.roll(template, self.half - centre, axis=1)))

    def _template(self, peaks: np.ndarray) -> Real:
        return np.median(excerpts(self.y, peaks, self.half), axis=1)

    def _log_odds(self, template: Real) -> Real:
        """The noise's level is unknown, so a loud blow scores nothing."""
        correlation = oaconvolve(self.y, template[:, ::-1], "same", axes=1).sum(axis=0)
        unexplained = 1 + (np.sum(template**2) - 2 * correlation) / self.energy
        return -self.size / 2 * np.log(np.maximum(unexplained, 1e-3))

    def _cluster(self, peaks: np.ndarray, count: int) -> np.ndarray:
        """So many of these pulses that are the most alike."""
        pulses = excerpts(self.y, peaks, self.half).transpose(1, 0, 2).reshape(len(peaks), -1)
        pulses = pulses / np.sqrt(np.sum(pulses**2, axis=1, keepdims=True) + 1e-30)
        similarity = np.einsum("an,bn->ab", pulses, pulses)
        neighbours = np.argsort(-similarity, axis=1)[:, :count]
        return peaks[neighbours[np.argmax(np.take_along_axis(similarity, neighbours, axis=1).sum(axis=1))]]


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
    y /= np.median(np.abs(y), axis=1, keepdims=True) / MEDIAN_SIZE + 1e-30

    limited = y / np.maximum(np.mean(y**2, axis=0), 1) ** 0.5
    variances, axes = np.linalg.eigh(np.einsum("an,bn->ab", limited, limited) / length)
    y = np.einsum("ab,an->bn", axes / np.sqrt(variances + 1e-3 * variances.max() + 1e-30), y)
    return y / (np.median(np.abs(y)) / MEDIAN_SIZE + 1e-30)
