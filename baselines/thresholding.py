"""Denoising by shrinking the short-time Fourier transform, and inverting it by least squares."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from baselines import window
from baselines.canvas import Canvas, squared
from tycoon import checks
from tycoon.arrays import Real, Samples

MAX_SAMPLES = 3_000_000


def denoise(
    x: ArrayLike,
    fs: float,
    gain: Callable[[Real, float], Real],
    threshold: float,
    noise: float | None,
    sigma: float | None,
    sigma_samples: float | None,
) -> Samples:
    """Multiply each coefficient by `gain`(its power, the power of the threshold)."""
    from scipy.fft import next_fast_len
    from scipy.signal import ShortTimeFFT

    threshold = checks.positive("threshold", threshold, or_zero=True)
    canvas = Canvas(x, fs, None, 1, None, None, allow_complex=True, drawn=False)
    canvas.limit_length("thresholding", MAX_SAMPLES)
    width = window.width_in_samples(canvas, sigma, sigma_samples, 1.0)
    taper = np.exp(-(window.offsets(width) ** 2) / 2)
    # Under a window of unit energy, a coefficient of white noise has the noise's own variance.
    transform = ShortTimeFFT(
        taper / np.linalg.norm(taper),
        hop=max(1, int(width / 2)),
        fs=1,
        fft_mode="onesided" if canvas.real else "twosided",
        mfft=next_fast_len(len(taper), real=True),
    )
    # SciPy takes no signal shorter than half the window.
    padded = np.pad(canvas.samples, (0, max(0, len(taper) - canvas.length)))
    coefficients = transform.stft(padded)
    power = squared(coefficients)
    if noise is None:
        centres = transform.t(len(padded))
        # The median of an exponential variable is ln 2 times its mean.
        variance = float(np.median(power[:, (centres >= 0) & (centres < canvas.length)]) / np.log(2))
    else:
        variance = (checks.positive("noise", noise, or_zero=True) / (canvas.peak or 1.0)) ** 2
    coefficients *= gain(power, threshold**2 * variance)
    return transform.istft(coefficients, k1=len(padded))[: canvas.length] * canvas.peak + canvas.offset
