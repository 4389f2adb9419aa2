"""The heart rate from the beats that wfdb's XQRS detector finds in an ECG."""

import numpy as np
from numpy.typing import ArrayLike

from baselines.canvas import Band
from baselines.outside import needs
from tycoon import FrequencyCurve, checks

_WFDBS_RANGE, _WFDBS_FIRST_GUESS = (25 / 60, 200 / 60), 75 / 60
# It filters the ECG to 5-20 Hz, and learns from its first beats.
_LEAST_RATE, _LEAST_SECONDS = 40.0, 2.0


def xqrs(
    x: ArrayLike, fs: float, *, fundamental: Band = None, qrs_width: float = 0.1, refractory: float = 0.2
) -> FrequencyCurve:
    """One over the interval between each two beats.

    Parameters
    ----------
    x : array_like
        One ECG lead, in millivolts: if it cannot learn a threshold, XQRS falls back on one in that unit.
    fs : float
        The sampling rate in Hz, above 40.
    fundamental : (float, float), optional
        The range of the heart rate in Hz; by default wfdb's, 25 to 200 beats a minute.
    qrs_width, refractory : float
        The expected width of a QRS complex, and the least time between two, in seconds. As in wfdb.

    Returns
    -------
    tycoon.FrequencyCurve
        At every sample; NaN before the first beat and after the last.

    Examples
    --------
    >>> import numpy as np
    >>> spikes = np.exp(-(((np.arange(3000) % 100 - 50) / 2) ** 2))
    >>> print(np.nanmedian(xqrs(spikes, 125).frequency))
    1.25
    """
    samples, fs = checks.signal(x, fs)
    if fs <= _LEAST_RATE or len(samples) < _LEAST_SECONDS * fs:
        raise ValueError(
            f"xqrs needs an ECG of at least {_LEAST_SECONDS:g} s sampled above {_LEAST_RATE:g} Hz, "
            f"not {len(samples) / fs:g} s at {fs:g} Hz"
        )
    low, high = checks.band(_WFDBS_RANGE if fundamental is None else fundamental, fs, name="fundamental")
    qrs_width, refractory = checks.positive("qrs_width", qrs_width), checks.positive("refractory", refractory)
    with needs("wfdb"):
        from wfdb.processing import XQRS

    settings = XQRS.Conf(
        hr_init=60 * (_WFDBS_FIRST_GUESS if low < _WFDBS_FIRST_GUESS < high else (low + high) / 2),
        hr_min=60 * checks.positive("the lower limit of fundamental", low),
        hr_max=60 * high,
        qrs_width=qrs_width,
        ref_period=refractory,
    )
    detector = XQRS(samples, fs, settings)
    detector.detect(verbose=False)
    beats = np.unique(detector.qrs_inds).astype(int)
    rate = np.full(len(samples), np.nan)
    if len(beats) > 1:
        rate[beats[0] : beats[-1]] = np.repeat(fs / np.diff(beats), np.diff(beats))
    return FrequencyCurve(np.arange(len(samples)) / fs, rate)
