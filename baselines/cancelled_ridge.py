"""A control: the track solver's canceller of interference, with the plain ridge in place of the solver."""

import numpy as np
from numpy.typing import ArrayLike

from baselines.canvas import Band
from baselines.viterbi_ridge import viterbi_ridge
from tycoon import FrequencyCurve, checks

_MAX_CHANNELS = 64


def cancelled_ridge(
    x: ArrayLike,
    fs: float,
    *,
    fundamental: Band = None,
    ignore: ArrayLike | None = None,
    sigma_samples: float | None = None,
    penalty: float | None = None,
) -> FrequencyCurve:
    """`viterbi_ridge` of the channels' mean, once each has lost what the channels of `ignore` predict.

    Parameters
    ----------
    x : array_like
        Real samples, of shape (samples,) or (channels, samples).
    fs : float
        The sampling rate in Hz.
    fundamental : (float, float), optional
        The range searched, in Hz; by default all frequencies.
    ignore : array_like, optional
        Channels that record only the interference, such as an accelerometer's.
    sigma_samples : float, optional
        The standard deviation of the spectrogram's window. By default it is chosen.
    penalty : float, optional
        On the ridge's moves; by default the ridge rule's own.

    Returns
    -------
    tycoon.FrequencyCurve

    Examples
    --------
    >>> import numpy as np
    >>> t = np.arange(1500) / 25
    >>> steps = np.cos(2 * np.pi * 2.6 * t)
    >>> pulse = np.cos(2 * np.pi * 1.5 * t) + 4 * steps
    >>> print(np.median(cancelled_ridge(pulse, 25, fundamental=(0.7, 3.5), ignore=steps).frequency).round(1))
    1.5
    """
    from tycoon.interference import cancel_interference

    channels = _standardised(x, fs)
    low, high = checks.band(fundamental, fs, name="fundamental")
    if ignore is not None:
        references = _standardised(ignore, fs)
        if references.shape[1] != channels.shape[1]:
            raise ValueError(f"ignore has {references.shape[1]} samples, and x {channels.shape[1]}")
        channels = cancel_interference(channels, references, (low + high) / 2 / fs)
    mean = channels.mean(axis=0)
    return viterbi_ridge(mean, fs, fundamental=(low, high), sigma_samples=sigma_samples, penalty=penalty)


def _standardised(x: ArrayLike, fs: float) -> np.ndarray:
    """Each channel about its own mean, and all in one unit."""
    channels = np.atleast_2d(checks.signal(x, fs, max_channels=_MAX_CHANNELS)[0])
    channels = channels / (np.abs(channels).max() or 1.0)
    channels -= channels.mean(axis=1, keepdims=True)
    return channels / (channels.std() or 1.0)
