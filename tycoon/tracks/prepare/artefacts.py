"""Mending spikes, steps and dropouts, which would otherwise set the unit and the trend of a whole window.

Each is recognised in the same way: it lies far beyond anything that recurs.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import maximum_filter1d

from tycoon.arrays import Real, Samples
from tycoon.dropouts import find_dropouts
from tycoon.tracks.model.problem import FEWEST_VALUES

# How far beyond, as a factor.
_FAR = 4.0
# A size recurs if three in so many blocks reach it. In a long signal, blocks have at most so many samples.
_BLOCKS, _LONGEST_BLOCK = 16, 2**12


def mend_artefacts(x: Samples) -> tuple[Samples, list[slice]]:
    """One channel, with NaN at its dropouts and spikes, and without its steps; and the dropouts."""
    x, dropouts = x.copy(), find_dropouts(x)
    for stretch in dropouts:
        x[stretch] = np.nan
    seen = np.flatnonzero(~np.isnan(x))
    if len(seen) < 4 * _BLOCKS:
        return x, dropouts
    values = x[seen]
    jumps = np.abs(np.diff(values))
    wild = np.flatnonzero(jumps > _FAR * _recurring(jumps))
    for event in np.split(wild, 1 + np.flatnonzero(np.diff(wild) > FEWEST_VALUES)) if len(wild) else ():
        first, stop = event[0], event[-1] + 1
        around = np.r_[jumps[max(first - 32, 0) : max(first - 2, 0)], jumps[stop + 2 : stop + 32]]
        # A loud passage has such jumps all through it.
        if stop - first > FEWEST_VALUES or jumps[first:stop].max() < _FAR * around.max(initial=0):
            continue
        before, after, reach = values[: first + 1], values[stop:], min(len(values) // _BLOCKS, _LONGEST_BLOCK)
        if min(len(before), len(after)) < 4:
            x[seen[:stop] if len(before) < len(after) else seen[first + 1 :]] = np.nan
            continue
        x[seen[first + 1 : stop]] = np.nan
        # A tone that starts at its peak jumps too, but about the same level.
        jump, shift = after[0] - before[-1], after[:reach].mean() - before[-reach:].mean()
        if abs(shift - jump) < abs(jump) / 2:
            x[seen[stop:]] -= jump - _own_rise(
                np.diff(values[max(first - 256, 0) : stop + 256]), min(first, 256), stop - first
            )
    return x, dropouts


def _own_rise(rises: Samples, first: int, count: int) -> complex:
    """What the signal itself rose by in those steps, by linear prediction from both sides."""
    order, rises = min(16, len(rises) // 8), rises.copy()
    rises[first : first + count] = 0
    windows = sliding_window_view(rises, order + 1)
    clear = np.delete(windows, np.s_[max(first - order, 0) : first + count], axis=0)
    taps = np.append(1, -np.linalg.lstsq(clear[:, -2::-1], clear[:, -1], rcond=1e-6)[0])
    units = np.eye(count, len(rises), first)
    effects = np.array([np.convolve(unit, taps, "valid") for unit in units]).T
    return np.linalg.lstsq(effects, -np.convolve(rises, taps, "valid"), rcond=1e-3)[0].sum()


def _recurring(sizes: Real) -> float:
    block = min(len(sizes) // _BLOCKS, _LONGEST_BLOCK)
    peaks = maximum_filter1d(sizes, block)[block // 2 :: block]
    return float(np.quantile(peaks, 1 - 2 / _BLOCKS, method="lower"))
