"""Loud and quiet passages, so that each is judged against its own level."""

import numpy as np
from scipy.ndimage import grey_closing

from tycoon.arrays import Real
from tycoon.tracks.constants import Preparation
from tycoon.tracks.model.noise import block_length
from tycoon.tracks.model.segments import piecewise_variance

# No passage is taken to be quieter than the loudest by more than this ratio of variances.
_LARGEST_RATIO = 1e7


def estimate_loudness(x: Real, sounding: Real, shortest: float, constants: Preparation) -> Real:
    """Channels × time: a standard deviation, constant in segments, as a share of the channel's own.

    A lull of fewer than `shortest` samples, as between two beats, is no passage. Gaps and digital
    silence, which are not `sounding`, have no level of their own.
    """
    length, block = x.shape[2], block_length(x.shape[2])
    starts = np.arange(max(length // block, 1)) * block
    sizes, out = np.diff(starts, append=length), np.ones(sounding.shape)
    for c, channel in enumerate(x):
        power = np.sum(channel**2, axis=0) * sounding[c]
        counts, energy = np.add.reduceat(sounding[c], starts), np.add.reduceat(power, starts)
        mean = energy.sum() / max(counts.sum(), 1)
        level = np.where(counts > sizes / 2, energy / np.maximum(counts, 1), mean)
        level = grey_closing(level, int(shortest / block) + 2, mode="reflect")
        level = np.maximum(level, level.max() / _LARGEST_RATIO)
        if level.max() > constants.min_loudness_ratio * level.min():
            penalty = constants.loudness_penalty * min(len(level), 20 * shortest / block)
            variances = piecewise_variance(level / mean, np.ones(len(level)), penalty)[0]
            if variances.max() > variances.min():
                out[c] = np.sqrt(_refine_changes(np.repeat(variances, sizes), power / mean, block))
    return out


def _refine_changes(variance: Real, power: Real, block: int) -> Real:
    """With each change moved, within a block, to where it is likeliest."""
    for change in 1 + np.flatnonzero(np.diff(variance)):
        near = slice(max(change - block, 0), change + block)
        before, after = variance[change - 1], variance[change]
        favours_before = np.cumsum(power[near] * (1 / after - 1 / before) + np.log(after / before))
        variance[near] = np.where(np.arange(len(favours_before)) <= np.argmax(favours_before), before, after)
    return variance
