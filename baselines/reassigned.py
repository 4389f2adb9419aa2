"""The reassigned spectrogram (Auger and Flandrin, 1995)."""

import numpy as np
from numpy.typing import ArrayLike

from baselines.canvas import Band, Canvas, Picture, Progress, squared
from baselines.frames import Frames, ratio


def reassigned(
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
    """Move each cell's power to its centre of gravity in time and frequency. The window is as for `stft`."""
    canvas = Canvas(x, fs, band, hop, rows, progress)
    frames = Frames(canvas, sigma, sigma_samples)
    power = canvas.blank_power()
    # So that a steady tone's row holds its squared amplitude.
    scale = 4 / (frames.size * np.sum(frames.gaussian**2))
    for block, (plain, first) in frames.spectra(frames.moments(2)):
        # A Gaussian's slope is its first moment, so one ratio gives both displacements.
        centre = ratio(first, plain)
        columns = np.arange(block.start, block.stop)[:, None] + np.rint(
            centre.real * frames.width / canvas.hop
        )
        frequency = frames.frequency + frames.bandwidth * centre.imag
        canvas.deposit(power, columns, frequency, scale * squared(plain))
    return canvas.finish(power, sigma=frames.sigma)
