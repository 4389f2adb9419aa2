"""Working at the lowest rate that holds the signal."""

import numpy as np
from scipy import fft
from scipy.signal import firwin, resample_poly

from tycoon.arrays import Real
from tycoon.tracks.constants import Preparation
from tycoon.tracks.model.problem import BANDS
from tycoon.tracks.prepare.faint_lines import highest_faint_line

# In cycles a new sample: the highest frequency that is kept stays clear of the filter's skirt.
HIGHEST = 0.4
# A shorter signal is quick at any rate, and its ends are better placed with more samples.
_FEWEST_SAMPLES = 512
# Spectra are summed over blocks of this length, to bound the memory.
_BLOCK = 2**18


def energy_quantile(x: Real, share: float) -> float:
    """The frequency, in cycles a sample and of either sign, below which this share of the energy lies."""
    return _quantile(_energy(x), share)


def choose_decimation(x: Real, highest: float, needed: float, constants: Preparation) -> int:
    """One in how many samples will do. Frequencies above `highest` may go, and those up to `needed` stay."""
    if x.shape[2] < 2 * _FEWEST_SAMPLES:
        return 1
    energy, faint = _energy(x), constants.faint_band_share
    # A wandering baseline may dwarf the rest. That rest counts alone, unless it is white or only a skirt.
    if (slow := _quantile(energy, 0.95)) < 1 / BANDS:
        rest = np.where(np.arange(len(energy)) < 4 * slow * len(energy), 0, energy)
        if rest.sum() > faint * energy.sum() and 3 * slow < _quantile(rest, 0.5) < 0.15:
            energy = rest
    by_band = np.add.reduceat(energy, np.arange(BANDS) * len(energy) // BANDS)
    last = np.flatnonzero(by_band > faint * energy.sum()).max(initial=0)
    # Within the last loud band, no more than that faint share is lost.
    loud = min((last + 1) / (2 * BANDS), _quantile(energy, 1 - faint))
    if not needed and loud < HIGHEST / 2:
        loud = max(loud, highest_faint_line(x, constants))
    top = max(min(highest, max(_quantile(energy, 1 - constants.lost_share), loud)), needed)
    return max(1, min(int(HIGHEST / top), x.shape[2] // _FEWEST_SAMPLES))


def decimate(x: Real, factor: int) -> Real:
    """New sample n lies at old sample n · factor."""
    if factor == 1:
        return x
    taps = firwin(28 * factor + 1, 1 / factor, window=("kaiser", 8))
    return resample_poly(x, 1, factor, axis=-1, window=taps, padtype="antireflect")


def _energy(x: Real) -> Real:
    size = min(x.shape[2], _BLOCK)
    energy = np.zeros(size)
    for start in np.linspace(0, x.shape[2] - size, -(-x.shape[2] // size)).astype(int):
        energy += np.sum(fft.dct(x[..., start : start + size]) ** 2, axis=(0, 1))
    return energy


def _quantile(energy: Real, share: float) -> float:
    total = np.cumsum(energy)
    return float(1 + np.searchsorted(total, total[-1] * share)) / (2 * len(energy))
