"""Stretches of an array: even blocks, and the runs of a mask."""

import numpy as np

from tycoon.arrays import Samples


def block_means(values: Samples, most: int) -> Samples:
    """Along the last axis, the means of at most so many blocks. Only the last block may be shorter."""
    length = values.shape[-1]
    if length <= most:
        return values
    starts = np.arange(0, length, -(-length // most))
    return np.add.reduceat(values, starts, axis=-1) / np.diff(starts, append=length)


def runs(mask: np.ndarray) -> np.ndarray:
    """A row for each run of true values: its start and its stop."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)
