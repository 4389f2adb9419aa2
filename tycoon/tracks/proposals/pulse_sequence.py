"""The best sequence of pulses, by Viterbi's algorithm over pairs of successive ones, as in beat tracking."""

import numpy as np

from tycoon.arrays import Real
from tycoon.jit import in_order
from tycoon.tracks.proposals.phase import parabolic_offset

# Of the logarithm of an interval. A rhythm that has been regular may yet have an early beat.
_MIN_SPREAD = 0.15


def block_peaks(values: Real, block: int) -> tuple[np.ndarray, Real]:
    """The sample and the height of the largest in each block."""
    blocks = np.pad(values, (0, -len(values) % block), constant_values=-np.inf).reshape(-1, block)
    return blocks.argmax(axis=1) + block * np.arange(len(blocks)), blocks.max(axis=1)


def interpolate_peaks(values: Real, peaks: np.ndarray) -> Real:
    return peaks + parabolic_offset(values[np.clip(peaks + np.array([[-1], [0], [1]]), 0, len(values) - 1)])


def best_sequence(
    peaks: np.ndarray,
    scores: Real,
    low: float,
    high: float,
    block: int,
    penalty: tuple[float, ...],
    typical: Real | None = None,
) -> tuple[np.ndarray, float]:
    """The peaks, at a rate from `low` to `high`, of the highest total score less penalties; and that total.

    With `penalty` = (a, b, c), a change d in the logarithm of the interval costs min(a d², b + c |d|).
    If `typical` intervals are given, each logarithm also has a prior, Student's t, that is fitted to theirs.
    """
    earlier = np.arange(len(peaks))[:, None] - np.arange(int(1 / low / block) + 2)
    intervals = np.where(earlier >= 0, peaks[:, None] - peaks[np.maximum(earlier, 0)], 0)
    total = np.where((intervals * high >= 1) & (intervals * low <= 1), 0.0, -np.inf)
    logs = np.log(np.maximum(intervals, 1))
    if typical is not None:
        centre = np.median(np.log(typical))
        spread = max(1.5 * np.median(np.abs(np.log(typical) - centre)), _MIN_SPREAD)
        total -= 2 * np.log1p(((logs - centre) / spread) ** 2 / 3)
    as_first, may_be_last = np.where(peaks * low < 1, scores, -np.inf), (peaks[-1] - peaks) * low < 1
    backpointers = np.zeros(total.shape, np.int64)
    _forward_pass(total, backpointers, logs, scores, as_first, *penalty)
    last, back = np.unravel_index(np.argmax(np.where(may_be_last[:, None], total, -np.inf)), total.shape)
    best, chosen = float(total[last, back]), [last]
    while back:
        last, back = last - back, backpointers[last, back]
        chosen.append(last)
    return peaks[chosen[::-1]], best


@in_order
def _forward_pass(
    total: Real,
    backpointers: np.ndarray,
    logs: Real,
    scores: Real,
    as_first: Real,
    a: float,
    b: float,
    c: float,
) -> None:
    """total[i, k] is of the best sequence that ends with peaks i − k and i. It starts as their prior."""
    for i in range(len(total)):
        for k in range(1, total.shape[1]):
            if total[i, k] > -np.inf:
                before, earlier, earlier_logs, best = as_first[i - k], total[i - k], logs[i - k], 0
                for j in range(1, len(earlier)):
                    change = abs(logs[i, k] - earlier_logs[j])
                    option = earlier[j] - min(a * change * change, b + c * change)
                    if option > before:
                        before, best = option, j
                total[i, k], backpointers[i, k] = total[i, k] + before + scores[i], best
