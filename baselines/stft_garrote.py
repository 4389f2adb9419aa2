"""The non-negative garrote (Gao, 1998) on the short-time Fourier transform."""

import numpy as np
from numpy.typing import ArrayLike

from baselines.thresholding import denoise
from tycoon.arrays import Real, Samples


def stft_garrote(
    x: ArrayLike,
    fs: float,
    *,
    threshold: float = 2.0,
    noise: float | None = None,
    sigma: float | None = None,
    sigma_samples: float | None = None,
) -> Samples:
    """Drop the coefficients c below a threshold T, and multiply the rest by 1 − T² / abs(c)².

    Parameters
    ----------
    x : array_like
        Real or complex samples of one channel.
    fs : float
        The sampling rate in Hz.
    threshold : float
        In multiples of the root mean square of the noise's coefficients.
    noise : float, optional
        The white noise's standard deviation; by default it comes from the median coefficient.
    sigma, sigma_samples : float, optional
        The window's standard deviation, in seconds or in samples. With neither, it is chosen.

    Returns
    -------
    numpy.ndarray
        The denoised waveform.

    Examples
    --------
    >>> import numpy as np
    >>> tone = np.cos(np.arange(1000))
    >>> noisy = tone + np.random.default_rng(0).normal(0, 0.5, 1000)
    >>> print(np.std(stft_garrote(noisy, fs=1) - tone) < 0.15)
    True
    """
    return denoise(x, fs, _gain, threshold, noise, sigma, sigma_samples)


def _gain(power: Real, cut: float) -> Real:
    return 1 - np.divide(cut, power, out=np.ones_like(power), where=power > cut)
