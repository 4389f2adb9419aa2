"""The Harvest pitch tracker of the WORLD vocoder (Morise, 2017), through PyWORLD."""

import math

import numpy as np
from numpy.typing import ArrayLike

from baselines.canvas import Band
from baselines.outside import needs
from baselines.voice import voice
from tycoon import FrequencyCurve

_WORLDS_RANGE = 71.0, 800.0
# Harvest is made for speech at this rate or more.
_LEAST_RATE = 16_000
# Its memory grows with the square of the duration.
MAX_SECONDS = 150


def harvest(x: ArrayLike, fs: float, *, fundamental: Band = None) -> FrequencyCurve:
    """The pitch of a voice, every 5 ms. A signal sampled below 16 kHz is upsampled first.

    Parameters
    ----------
    x : array_like
        Real samples of one channel.
    fs : float
        The sampling rate in Hz.
    fundamental : (float, float), optional
        The range of the pitch in Hz; by default WORLD's, 71 to 800.

    Returns
    -------
    tycoon.FrequencyCurve
        NaN where it finds no voicing.

    Examples
    --------
    >>> import numpy as np
    >>> buzz = (np.arange(2000) * 125 / 4000) % 1
    >>> print(np.nanmedian(harvest(buzz, 4000, fundamental=(60, 500)).frequency).round())
    125.0
    """
    from scipy.signal import resample_poly

    samples, fs, (low, high) = voice(x, fs, fundamental, _WORLDS_RANGE)
    if len(samples) > MAX_SECONDS * fs:
        raise ValueError(f"harvest takes at most {MAX_SECONDS} s, not {len(samples) / fs:g}: crop the signal")
    with needs("pyworld"):
        import pyworld

    factor = math.ceil(_LEAST_RATE / fs)
    # It takes only a whole number of samples a second.
    rate = round(fs * factor)
    stretch = fs * factor / rate
    frequency, times = pyworld.harvest(resample_poly(samples, factor, 1), rate, f0_floor=low, f0_ceil=high)
    return FrequencyCurve(times / stretch, np.where(frequency > 0, frequency * stretch, np.nan))
