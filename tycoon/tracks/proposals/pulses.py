"""Sources with one pulse a cycle, too irregular to show harmonics: a heart, or a knocking machine."""

import numpy as np
from scipy.interpolate import CubicHermiteSpline
from scipy.ndimage import gaussian_filter1d, maximum_filter1d, median_filter, percentile_filter

from tycoon.arrays import Real
from tycoon.jit import kernel
from tycoon.tracks.model.problem import Problem
from tycoon.tracks.model.track import MOST_HARMONICS, STEADY_CYCLES, Track
from tycoon.tracks.proposals.ridges import continued

# In typical cycles: what is slower than the first is no pulse, and the second smooths a pulse's energy.
_SLOWEST, _BLUR = 1 / 22, 1 / 33
# A mark scores by its height, as a share of the pulses' nearby, less this.
_NEUTRAL = 0.28
# What a change of the cycle's length costs, by the square of its logarithm.
_REGULARITY = 0.1
# A cycle of fewer samples holds no pulse.
_SHORTEST_CYCLE = 8
# In samples: the edge of a pulse is about one of these long.
_SPANS = (1, 2, 4, 8, 16, 32)
# A pulse's mark is good to this share of a cycle.
_SURE = 0.0012


def pulse_rate(x: Real) -> float | None:
    """The typical rate, in cycles a sample, at which the signal's slope is far above its usual size."""
    # Noise hides a slope between neighbouring samples, so it is taken over the span that makes it spikiest.
    sums, spans = np.cumsum(x, axis=2), [span for span in _SPANS if 8 * span <= x.shape[2]]
    slopes = (sums[..., 2 * k :] - 2 * sums[..., k:-k] + sums[..., : -2 * k] for k in spans)
    energy = max(
        (np.sum(slope**2, axis=(0, 1)) for slope in slopes), key=lambda e: e.std() / (e.mean() + 1e-30)
    )
    order = np.sort(energy)
    half = order[np.searchsorted(np.cumsum(order), order.sum() / 2)]
    gaps = np.sort(np.diff(np.flatnonzero(energy >= half)))
    # Gaps count by their length, so that those within a pulse do not matter.
    period = gaps[np.searchsorted(np.cumsum(gaps), gaps.sum() / 2)] if len(gaps) > 1 else 0
    return 1 / period if period >= 2 * _SHORTEST_CYCLE else None


def pulses(problem: Problem, x: Real, low: float, high: float) -> list[Track]:
    """One source, whose cycles start at the best marks for rates from `low` to `high`."""
    period = 1 / np.sqrt(low * high)
    if not _SHORTEST_CYCLE <= period <= problem.length / 2:
        return []
    fast = x - gaussian_filter1d(x, _SLOWEST * period)
    height = np.sqrt(gaussian_filter1d(np.sum(fast**2, axis=(0, 1)), _BLUR * period))
    block = max(1, int(1 / high / 3))
    blocks = np.pad(height, (0, -len(height) % block)).reshape(-1, block)
    places, heights = blocks.argmax(axis=1) + block * np.arange(len(blocks)), blocks.max(axis=1)
    cycle = max(1, round(period / block))
    usual = median_filter(maximum_filter1d(heights, 2 * cycle), 10 * cycle, mode="reflect")
    between = percentile_filter(heights, 35, 2 * cycle, mode="reflect")
    # The flank of a pulse in the next block is no pulse.
    heights *= heights >= maximum_filter1d(height, block // 2 * 2 + 1)[places]
    gain = np.clip((heights - between) / (np.maximum(usual - between, usual / 3) + 1e-30), 0, 1) - _NEUTRAL
    marks = _best_marks(places, gain, 1 / high, 1 / low, int(1 / low / block) + 2)
    if len(marks) < 3:
        return []
    marks = marks + summit_offsets(height, marks)
    lengths = np.diff(marks)
    # A pulse does not stretch with its cycle: the phase passes every mark at one speed, if it can.
    typical = np.median(lengths)
    longer = np.maximum(np.append(lengths, typical), np.append(typical, lengths))
    speeds = 2 * np.pi / np.maximum(typical, longer / 2.5)
    times = np.arange(marks[0], marks[-1])
    phase = CubicHermiteSpline(marks, 2 * np.pi * np.arange(len(marks)), speeds)(times)
    curve, knot = continued(times, phase, speeds[0], speeds[-1]), typical / 5
    track = Track.along(problem, curve, slice(0, problem.length), knot, knot, MOST_HARMONICS)
    spacing, deviation = round(STEADY_CYCLES * typical), float(_SURE * 2 * np.pi * period / typical)
    shapes = track.shapes[..., : (len(track) - 1) // spacing + 2].copy()
    return [track.reformed(shapes=shapes, shape_spacing=spacing, marks=marks, mark_deviation=deviation)]


def summit_offsets(height: Real, marks: np.ndarray) -> Real:
    before, top, after = (height[np.clip(marks + k, 0, len(height) - 1)] for k in (-1, 0, 1))
    return np.clip((after - before) / (2 * np.maximum(2 * top - before - after, 1e-30)), -0.4, 0.4)


@kernel
def _best_marks(places: np.ndarray, gain: Real, shortest: float, longest: float, reach: int) -> np.ndarray:
    """Viterbi over pairs of successive marks. total[i, k] ends with the marks i − k and i."""
    count = len(places)
    total, came = np.full((count, reach), -np.inf), np.zeros((count, reach), np.int64)
    lengths = np.zeros((count, reach))
    best, last, back = -np.inf, 0, 0
    for i in range(count):
        for k in range(1, min(reach, i + 1)):
            length = places[i] - places[i - k]
            if not shortest <= length <= longest:
                continue
            lengths[i, k] = np.log(length)
            before = gain[i - k] if places[i - k] < longest else -np.inf
            for j in range(1, reach):
                option = total[i - k, j] - _REGULARITY * (lengths[i, k] - lengths[i - k, j]) ** 2
                if option > before:
                    before, came[i, k] = option, j
            total[i, k] = before + gain[i]
            if places[-1] - places[i] < longest and total[i, k] > best:
                best, last, back = total[i, k], i, k
    marks = [places[last]]
    while back:
        last, back = last - back, came[last, back]
        marks.append(places[last])
    return np.array(marks[::-1])
