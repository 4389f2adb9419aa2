"""Second-order synchrosqueezing (Oberlin, Meignen and Perrier, 2015), which is exact for linear chirps."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from baselines.canvas import Band, Canvas, Picture, Progress, squared
from baselines.frames import Frames, ratio
from tycoon.arrays import Complex, Real

# Under a window whose spread in time is this small a share of its own, the signal is a click, not a chirp.
LEAST_SPREAD = 1e-3
# Squeezing sharpens what a short window blurs, so a chosen window is this share of the spectrogram's.
SHORTER = 0.5


def sst2(
    x: ArrayLike,
    fs: float,
    *,
    sigma: float | None = None,
    sigma_samples: float | None = None,
    band: Band = None,
    hop: int = 1,
    rows: int | None = None,
    progress: Progress = None,
) -> Picture:
    """The window is as for `stft`."""
    frames = Frames(Canvas(x, fs, band, hop, rows, progress), sigma, sigma_samples, SHORTER)
    return frames.picture(second_order(frames))


def second_order(frames: Frames) -> Iterator[tuple[slice, Complex]]:
    """The squeezed coefficients, block by block."""

    def frequency(plain: Complex, first: Complex, second: Complex) -> Real:
        # For exp(quadratic), integration by parts gives the offset from the bin as centre / spread, these
        # being the complex mean and variance of time under the window. For a tone the spread is 1.
        centre = ratio(first, plain)
        spread = ratio(second, plain) - centre**2
        spread[squared(spread) < LEAST_SPREAD**2] = 1
        return frames.frequency + frames.bandwidth * np.imag(centre / spread)

    return frames.squeezed(frames.moments(3), frequency)
