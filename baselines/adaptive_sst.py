"""Second-order synchrosqueezing under a window that varies in time (Sheu, Hsu, Chou and Wu, 2017)."""

import numpy as np
from numpy.typing import ArrayLike

from baselines import window
from baselines.canvas import Band, Canvas, Picture, Progress
from baselines.frames import Frames
from baselines.sst2 import SHORTER, second_order
from tycoon import checks
from tycoon.arrays import Real

MAX_WINDOWS = 64


def adaptive_sst(
    x: ArrayLike,
    fs: float,
    *,
    sigma: float | None = None,
    sigma_samples: float | None = None,
    octaves: float = 2.0,
    windows: int = 5,
    neighbourhood: float = 4.0,
    alpha: float = 0.6,
    threshold: float = 0.0,
    band: Band = None,
    hop: int = 1,
    rows: int | None = None,
    progress: Progress = None,
) -> Picture:
    """Squeeze under several windows, and take each column from the one of least local Rényi entropy.

    Parameters
    ----------
    x : array_like
        Real or complex samples of one channel.
    fs : float
        The sampling rate in Hz.
    sigma, sigma_samples : float, optional
        The middle window's standard deviation, in seconds or in samples. With neither, it is chosen.
    octaves : float
        From the shortest window to the longest.
    windows : int
        How many are tried, at equal ratios.
    neighbourhood : float
        The entropy takes in this many of the middle window's standard deviations each side of a column.
    alpha : float
        The order of the entropy. A high one favours a short window that merges close modes into one line.
    threshold : float
        Coefficients under this many standard deviations of their noise are dropped.
    band, hop, rows, progress : optional
        The range in Hz, the samples between columns, the number of frequencies (401), and a function
        that is called with the fraction done.

    Returns
    -------
    Picture
        With `coefficients`, and with the window of each column, in seconds, as `sigmas`.

    Examples
    --------
    >>> import numpy as np
    >>> tfr = adaptive_sst(np.cos(0.4 * np.pi * np.arange(100)), fs=10, windows=3)
    >>> print(tfr.freqs[tfr.power[:, 50].argmax()].round(1))
    2.0
    """
    octaves = checks.positive("octaves", octaves, or_zero=True)
    neighbourhood = checks.positive("neighbourhood", neighbourhood, or_zero=True)
    if checks.count("windows", windows) > MAX_WINDOWS:
        raise ValueError(f"windows must be at most {MAX_WINDOWS}, not {windows}")
    if checks.positive("alpha", alpha) > 10 or alpha == 1:
        raise ValueError(
            f"alpha must be at most 10, and not 1, where the entropy's formula fails: it is {alpha!r}"
        )
    canvas = Canvas(x, fs, band, hop, rows, progress, allow_complex=True, threshold=threshold)
    middle = window.width_in_samples(canvas, sigma, sigma_samples, SHORTER)
    steps = (np.arange(windows) - (windows - 1) / 2) / max(windows - 1, 1)
    widths = middle * 2 ** np.clip(octaves * steps, -32, 32)
    # A window much longer than the signal is slow, and shows no more.
    widths = np.unique(np.clip(widths, window.NARROWEST, max(middle, min(canvas.length / 4, window.WIDEST))))
    # All are made first, so that one that would take too long is refused at once.
    candidates = [Frames(canvas, None, width) for width in widths]
    half = round(min(neighbourhood * middle / canvas.hop, canvas.columns))

    power, coefficients = canvas.blank_power(), canvas.blank_coefficients()
    least, sigmas = np.full(canvas.columns, np.inf), np.full(canvas.columns, middle / canvas.fs)
    for index in canvas.passes(len(candidates)):
        own_power, own_coefficients = candidates[index].gathered(second_order(candidates[index]))
        entropy = _local_entropy(own_power, half, alpha)
        better = entropy < least
        least[better], sigmas[better] = entropy[better], candidates[index].sigma
        power[better] = own_power[better]
        if coefficients is not None and own_coefficients is not None:
            coefficients[better] = own_coefficients[better]
    picture = canvas.finish(power, coefficients, sigma=middle / canvas.fs)
    picture.sigmas = sigmas
    return picture


def _local_entropy(power: Real, half: int, alpha: float) -> Real:
    """Rényi's, of the columns within `half` of each. It is infinite where they are empty."""
    from scipy.ndimage import convolve1d

    # Running sums would lose a quiet stretch in the rounding of a loud one.
    total, raised = convolve1d(
        [power.sum(axis=1), (power**alpha).sum(axis=1)], np.ones(2 * half + 1), mode="constant"
    )
    entropy = np.full(len(power), np.inf)
    some = raised > 0
    entropy[some] = (np.log2(raised[some]) - alpha * np.log2(total[some])) / (1 - alpha)
    return entropy
