"""Removing what other channels predict, as an accelerometer predicts the motion in a pulse sensor."""

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.signal import ShortTimeFFT, get_window

from tycoon.arrays import Samples

# A window holds so many cycles of the typical rate.
_CYCLES = 12
# The interference's path is taken to be steady over this many frames and bins, as standard deviations.
_FRAMES, _BINS = 6.0, 0.7
# References this far below their loudest frequency predict nothing: they hold their own noise, or the signal.
_FAINTEST = 0.02


def cancel_interference(x: Samples, references: Samples, rate: float) -> Samples:
    """Channels × time, less a ridge regression on the references in each neighbourhood of their STFT.

    `rate` is the typical frequency of what is sought, in cycles a sample.
    """
    length = x.shape[1]
    size = 4 * max(2, int(min(_CYCLES / rate, length / 2) / 4))
    real = np.isrealobj(x)
    if real and np.iscomplexobj(references):
        references = np.concatenate([references.real, references.imag])
    stft = ShortTimeFFT(get_window("hann", size), size // 4, 1.0, fft_mode="onesided" if real else "centered")
    target, reference = stft.stft(x), stft.stft(references)

    def average_nearby(cells: np.ndarray) -> np.ndarray:
        smooth = gaussian_filter1d(gaussian_filter1d(cells, _FRAMES, axis=-1), _BINS, axis=-2)
        return np.moveaxis(smooth, (0, 1), (-2, -1))

    gram, cross = (
        average_nearby(reference[:, None].conj() * reference),
        average_nearby(reference[:, None].conj() * target),
    )
    power = np.trace(gram, axis1=-2, axis2=-1).real
    gram += (_FAINTEST * (power + power.max(axis=0)) + 1e-300)[..., None, None] * np.eye(len(reference))
    predicted = np.einsum("ftrc,rft->cft", np.linalg.solve(gram, cross), reference)
    return stft.istft(target - predicted, k1=length)
