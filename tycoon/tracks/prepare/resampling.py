"""Working at the lowest rate that holds the signal."""

import numpy as np
from scipy import fft
from scipy.signal import resample_poly

from tycoon.arrays import Real
from tycoon.tracks.model.problem import MODEL_ERROR

# In cycles a new sample: the highest frequency that is kept stays clear of the filter's skirt.
_HIGHEST = 0.3
_FEWEST_SAMPLES = 512
_BLOCK = 2**18


def energy_quantiles(x: Real, shares: tuple[float, ...]) -> Real:
    """The frequencies, in cycles a sample and of either sign, below which these shares of the energy lie."""
    size = min(x.shape[2], _BLOCK)
    energy = np.zeros(size)
    for start in np.linspace(0, x.shape[2] - size, -(-x.shape[2] // size)).astype(int):
        energy += np.sum(fft.dct(x[..., start : start + size]) ** 2, axis=(0, 1))
    total = np.cumsum(energy)
    return (1 + np.searchsorted(total, total[-1] * np.array(shares))) / (2 * size)


def decimation(x: Real, highest: float, needed: float) -> int:
    """One in how many samples will do. Frequencies above `highest` may go, and those up to `needed` stay."""
    top = max(min(highest, energy_quantiles(x, (1 - MODEL_ERROR,))[0]), needed)
    return max(1, min(int(_HIGHEST / top), x.shape[2] // _FEWEST_SAMPLES))


def decimated(x: Real, factor: int) -> Real:
    """New sample n lies at old sample n · factor."""
    return (
        x
        if factor == 1
        else resample_poly(x, 1, factor, axis=-1, window=("kaiser", 8), padtype="antireflect")
    )
