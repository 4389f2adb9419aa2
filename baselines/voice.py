"""What the pitch trackers ask of a signal."""

import numpy as np
from numpy.typing import ArrayLike

from baselines.canvas import Band
from tycoon import checks
from tycoon.arrays import Real

LOWEST_PITCH, HIGHEST_PITCH = 10.0, 4000.0
# Both trackers look at about this many cycles of the lowest pitch at a time.
LEAST_CYCLES = 3


def voice(
    x: ArrayLike, fs: float, fundamental: Band, usual: tuple[float, float]
) -> tuple[Real, float, tuple[float, float]]:
    """Return the samples with a peak of 1, their rate, and the range of pitch: `usual` if none is given."""
    samples, fs = checks.signal(x, fs)
    low, high = checks.band(usual if fundamental is None else fundamental, fs, name="fundamental")
    if low < LOWEST_PITCH or high > HIGHEST_PITCH:
        raise ValueError(
            f"this method tracks voices: fundamental must lie within {LOWEST_PITCH:g} to "
            f"{HIGHEST_PITCH:g} Hz, not ({low:g}, {high:g})"
        )
    if len(samples) / fs <= LEAST_CYCLES / low:
        raise ValueError(
            f"the signal must last over {LEAST_CYCLES} cycles of the lowest pitch, {LEAST_CYCLES / low:g} s: "
            "give a longer one, or raise the lower limit of fundamental"
        )
    return samples / (np.abs(samples).max() or 1.0), fs, (low, high)
