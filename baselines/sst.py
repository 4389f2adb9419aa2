"""The synchrosqueezed short-time Fourier transform (Thakur and Wu, 2011)."""

from numpy.typing import ArrayLike

from baselines.canvas import Band, Canvas, Picture, Progress
from baselines.frames import NEGLIGIBLE, Frames
from baselines.squeezing_library import ssqueezepy
from tycoon.arrays import Complex, Real


def sst(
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
    """The window is as for `stft`.

    This is ssqueezepy's `ssq_stft` taken apart, since that holds the whole transform in memory, ties
    the rows to the FFT's size and piles what is outside a band onto its edge.
    """
    frames = Frames(Canvas(x, fs, band, hop, rows, progress), sigma, sigma_samples)
    slope = -frames.offsets * frames.gaussian / frames.width
    with ssqueezepy() as library:

        def frequency(spectrum: Complex, derivative: Complex) -> Real:
            return library.phase_stft(spectrum.T, derivative.T, frames.frequency, NEGLIGIBLE).T

        return frames.picture(frames.squeezed([frames.gaussian, slope], frequency))
