"""Describing a fit: the range of a source's rate, and where the signal is left unexplained."""

import numpy as np

from tycoon.arrays import Real, Samples
from tycoon.blocks import runs

# One early beat or a faint end should not set a range.
_CENTRAL = (0.01, 0.99)
# Cycles are counted only if the phase advances for this share of the time.
_ADVANCING = 0.9
# Energy is compared in so many blocks, of at least so many samples. A long stretch is two of them.
_BLOCKS, _SHORTEST_BLOCK = 32, 8
# A block with this share of the loudest one's energy is silence.
_SILENCE = 1e-4


def central_range(frequency: Real, counted: np.ndarray, fs: float, by_cycle: bool) -> tuple[float, float]:
    """The range, in Hz, of the middle 98% of the rates at the samples that are `counted`.

    Within a cycle a pulse's phase hurries and waits, so `by_cycle` takes rates from one cycle to the next.
    """
    rates = frequency[counted]
    if by_cycle and (frequency > 0).mean() > _ADVANCING:
        cycles = np.maximum.accumulate(np.cumsum(frequency) / fs)
        ends = np.interp(np.arange(cycles[0], cycles[-1]), cycles, np.arange(len(frequency)))
        whole = counted[ends[:-1].astype(int)] & counted[ends[1:].astype(int)]
        rates = fs / np.diff(ends)[whole] if whole.sum() > 1 else rates
    low, high = np.nanquantile(rates, _CENTRAL)
    return low, high


def longest_unexplained(x: Samples, fitted: Samples) -> slice | None:
    """The longest stretch of channels × time in which the fit leaves over half of the energy.

    None if that stretch is short, and the fit explains at least half of the whole.
    """
    length = x.shape[1]
    edges = np.linspace(0, length, min(_BLOCKS, length // _SHORTEST_BLOCK) + 1).astype(int)
    energy, left = (
        np.add.reduceat(np.nansum(np.abs(each) ** 2, axis=0), edges[:-1]) for each in (x, x - fitted)
    )
    unexplained = (left > energy / 2) & (energy > _SILENCE * energy.max())
    first, stop = max(runs(unexplained), key=np.ptp, default=(0, 0))
    if stop - first < 2 and left.sum() <= energy.sum() / 2:
        return None
    return slice(edges[first], edges[stop])
