"""A shaft's rate from the pulses of a tachometer, which may miss some and add others."""

import numpy as np
from scipy.ndimage import binary_dilation, binary_propagation, median_filter

from tycoon.arrays import Real

FEWEST_PULSES = 3
# As a share of a pulse's height, on each side of its middle: noise on an edge must not count twice.
_HYSTERESIS = 0.15
# An interval is unusual if it is over this share from the median of so many like it.
_TOLERANCE, _NEIGHBOURS = 0.25, 15
# The second difference of the log intervals is at least log 2 at a fault, and 0.62 in a run from rest.
_ABRUPT = 0.65
# Pulses are a train if so many of their intervals are sound, and this share of them.
_SOUND_COUNT, _SOUND_SHARE = 8, 0.75
# A rate is seldom negative: for at most this share of the time.
_NEGATIVE_SHARE = 0.1
# Pulses cross half of their height more often than this, and their tops vary by less than this share.
_CROSSINGS, _FLAT_TOP = 20, 0.05


def is_waveform(values: Real) -> bool:
    """Whether it cannot be a rate, as it is negative or, again and again, far below its usual height."""
    known = values[np.isfinite(values)]
    is_low = known < np.max(known, initial=0) / 2
    tops = known[~is_low]
    has_flat_top = len(np.unique(tops)) < 3 or np.std(tops) < _FLAT_TOP * np.mean(tops)
    is_pulsed = has_flat_top and np.count_nonzero(np.diff(is_low)) > _CROSSINGS
    return bool(np.mean(known < 0) > _NEGATIVE_SHARE or is_pulsed)


def find_pulses(times: Real, values: Real, per_cycle: float) -> Real:
    """The times at which a train of pulses rises through its middle.

    A spike may set the signal's range. So its extremes are left out, in growing numbers, until a train shows.
    """
    times, values = times[np.isfinite(values)], values[np.isfinite(values)]
    ordered, resolution = np.sort(values), float(np.median(np.diff(times)))
    best, best_share, rank = np.empty(0), -1.0, 1
    while rank <= max(len(values) // 4, 1) and best_share < _SOUND_SHARE:
        pulses = _rises(times, values, *_levels(ordered[rank - 1 : len(ordered) - rank + 1]))
        sound = _are_sound(np.diff(pulses), per_cycle, resolution)
        share = sound.mean() if sound.sum() >= _SOUND_COUNT else 0.0
        if share > best_share:
            best, best_share = pulses, share
        rank *= 2
    return best


def rate_of_pulses(pulses: Real, per_cycle: float, resolution: float = 0.0) -> tuple[Real, Real]:
    """Times, and the rate in Hz at each. It is NaN where a pulse was lost or added.

    Each is over a whole cycle, as teeth are never evenly spaced. A pulse's time is exact to `resolution`.
    """
    step, intervals = _teeth(per_cycle), np.diff(pulses)
    sound = _are_sound(intervals, per_cycle, resolution)
    count, duration = (np.convolve(each, np.ones(step), "valid") for each in (sound, sound * intervals))
    # If few cycles are whole, as on a wheel that lacks some teeth, their sound parts must do.
    known = count >= (step if np.mean(count == step) > 0.5 else step / 2)
    rates = np.divide(count / per_cycle, duration, out=np.full(len(count), np.nan), where=known)
    return (pulses[step:] + pulses[:-step]) / 2, rates


def longest_fault(times: Real, rates: Real) -> tuple[float, float]:
    """The start and the end of the longest stretch in which `rate_of_pulses` gave no rate."""
    known = np.flatnonzero(np.isfinite(rates))
    edges = times[np.r_[0, known, len(rates) - 1]]
    is_fault = np.diff(np.r_[-1, known, len(rates)]) > 1
    longest = np.argmax(np.diff(edges) * is_fault)
    return edges[longest], edges[longest + 1]


def _teeth(per_cycle: float) -> int:
    return max(round(per_cycle), 1)


def _levels(ordered: Real) -> tuple[float, float]:
    """The low and the high one, of ascending values. A small spike does not move them."""
    middle = np.searchsorted(ordered, (ordered[0] + ordered[-1]) / 2)
    return ordered[middle // 4], ordered[-1 - (len(ordered) - middle) // 4]


def _rises(times: Real, values: Real, low: float, high: float) -> Real:
    level = np.clip((values - low) / (high - low or 1), 0, 1)
    settled = np.flatnonzero(np.abs(level - 0.5) > _HYSTERESIS)
    rises = np.flatnonzero(np.diff((level[settled] > 0.5).astype(int)) > 0)
    below, above = settled[rises], settled[rises + 1]
    return times[below] + (times[above] - times[below]) * (0.5 - level[below]) / (level[above] - level[below])


def _are_sound(intervals: Real, per_cycle: float, resolution: float) -> np.ndarray:
    """Whether each lies between two true pulses in a row. A true change of speed is unusual, but smooth."""
    if len(intervals) < FEWEST_PULSES:
        return np.ones(len(intervals), bool)
    unusual = _are_unusual(intervals, 1, resolution)
    if 1 < (step := _teeth(per_cycle)) <= len(intervals) / FEWEST_PULSES:
        unusual &= _are_unusual(intervals, step, resolution)  # A tooth may be a wide one.
    abrupt = binary_dilation(np.pad(np.abs(np.diff(np.log(intervals), 2)) > _ABRUPT, 1))
    faulty = binary_propagation(unusual & abrupt, mask=unusual) | _are_doubled(intervals, resolution)
    # A false pulse cuts an interval in two, of which the longer may look usual.
    return ~binary_dilation(faulty)


def _are_unusual(intervals: Real, step: int, resolution: float) -> np.ndarray:
    """Beside those that lie a multiple of `step` away."""
    usual = np.empty(len(intervals))
    for tooth in range(step):
        usual[tooth::step] = median_filter(intervals[tooth::step], _NEIGHBOURS, mode="mirror")
    return np.abs(intervals - usual) > _TOLERANCE * usual + resolution


def _are_doubled(intervals: Real, resolution: float) -> np.ndarray:
    """From where they double at once to where they halve, as when every other pulse is lost for long."""
    longer, shorter = np.maximum(intervals[1:], intervals[:-1]), np.minimum(intervals[1:], intervals[:-1])
    jumps = 1 + np.flatnonzero(longer > (2 - _TOLERANCE) * (shorter + resolution))
    doubled, edges = np.zeros(len(intervals), bool), np.r_[0, jumps, len(intervals)]
    lasts, rises = np.diff(edges) > FEWEST_PULSES, intervals[jumps] > intervals[jumps - 1]
    for k in np.flatnonzero(lasts[:-2] & rises[:-1] & lasts[1:-1] & ~rises[1:] & lasts[2:]):
        doubled[jumps[k] : jumps[k + 1]] = True
    return doubled
