"""A control: the simplest way to follow a rate, as one ridge of a spectrogram."""

import numpy as np
from numpy.typing import ArrayLike

from baselines.canvas import MAX_CELLS_WITH_COEFFICIENTS, ROWS, Band
from baselines.stft import stft
from tycoon import FrequencyCurve, checks


def viterbi_ridge(
    x: ArrayLike,
    fs: float,
    *,
    fundamental: Band = None,
    sigma: float | None = None,
    sigma_samples: float | None = None,
    penalty: float | None = None,
) -> FrequencyCurve:
    """The path that `baselines.ridge_path.strongest_ridge` takes through a spectrogram of the range.

    Parameters
    ----------
    x : array_like
        Real or complex samples of one channel.
    fs : float
        The sampling rate in Hz.
    fundamental : (float, float), optional
        The range searched, in Hz; by default all frequencies.
    sigma, sigma_samples : float, optional
        The window's standard deviation, in seconds or in samples. With neither, it is chosen.
    penalty : float, optional
        On the ridge's moves; by default the ridge rule's own.

    Returns
    -------
    tycoon.FrequencyCurve

    Examples
    --------
    >>> import numpy as np
    >>> t = np.arange(600) / 10
    >>> x = np.cos(2 * np.pi * 1.2 * t) + 3 * np.cos(2 * np.pi * 4 * t)
    >>> print(np.median(viterbi_ridge(x, 10, fundamental=(0.5, 3)).frequency).round(1))
    1.2
    """
    from baselines.ridge_path import PENALTY, strongest_ridge

    samples, fs = checks.signal(x, fs, allow_complex=True)
    low, high = checks.band(fundamental, fs, signed=np.iscomplexobj(samples), name="fundamental")
    hop = max(int(fs / (high - low) / 2), len(samples) * ROWS // MAX_CELLS_WITH_COEFFICIENTS + 1)
    picture = stft(samples, fs, sigma=sigma, sigma_samples=sigma_samples, band=(low, high), hop=hop)
    return strongest_ridge(picture, penalty=PENALTY if penalty is None else penalty)
