"""Fast iterative filtering (Cicone and Zhou, 2021) through fifpy, with the Hilbert spectrum."""

import io
from contextlib import redirect_stdout

import numpy as np
from numpy.typing import ArrayLike

from baselines.canvas import Band, Canvas, Picture, Progress
from baselines.hilbert import hilbert_spectrum
from baselines.outside import needs
from tycoon import checks

MAX_SAMPLES_IN_MODES = 2_000_000


def iterative_filtering(
    x: ArrayLike,
    fs: float,
    *,
    modes: int = 6,
    xi: float = 2.0,
    alpha: float = 30.0,
    delta: float = 0.001,
    iterations: int = 200,
    threshold: float = 0.0,
    band: Band = None,
    hop: int = 1,
    rows: int | None = None,
    progress: Progress = None,
) -> Picture:
    """Sift out modes, fastest first, with a moving average in place of EMD's envelopes.

    Parameters
    ----------
    x : array_like
        Real samples of one channel.
    fs : float
        The sampling rate in Hz.
    modes : int
        The most that are sifted. What remains is not drawn.
    xi, alpha : float
        The average reaches 2 `xi` times the percentile `alpha` of the gaps between extrema, each way.
    delta : float
        A mode is finished when a sift removes less than this share of its energy.
    iterations : int
        The most sifts of one mode.
    threshold : float
        A mode is drawn only where it is above this many standard deviations of its share of the noise.
    band, hop, rows, progress : optional
        The range in Hz, the samples between columns, the number of frequencies (401), and a function
        that is called with the fraction done.

    Returns
    -------
    Picture
        With `components`.

    Examples
    --------
    >>> import numpy as np
    >>> tfr = iterative_filtering(np.cos(0.1 * np.pi * np.arange(300)), fs=10)  # doctest: +SKIP
    >>> print(tfr.freqs[tfr.power[:, 150].argmax()].round(1))  # doctest: +SKIP
    0.5
    """
    modes, iterations = checks.count("modes", modes), checks.count("iterations", iterations)
    if not 0.6 <= checks.positive("xi", xi) <= 20:
        raise ValueError(f"xi must be from 0.6 to 20, not {xi!r}")
    if checks.positive("alpha", alpha, or_zero=True) > 100:
        raise ValueError(f"alpha is a percentile, and must be from 0 to 100, not {alpha!r}")
    if checks.positive("delta", delta) >= 1:
        raise ValueError(f"delta is a share of the energy, and must be below 1, not {delta!r}")
    canvas = Canvas(x, fs, band, hop, rows, progress, threshold=threshold)
    canvas.limit_length(f"iterative_filtering with {modes} modes", MAX_SAMPLES_IN_MODES // modes)
    with needs("iterativefiltering, on Python 3.12 or earlier"):
        from fifpy import FIF

    # It looks for extrema among the samples that are not zero, and fails if those are all alike.
    if len(np.unique(canvas.samples[np.abs(canvas.samples) > 1e-12])) < 2:
        return hilbert_spectrum(canvas, [])
    sifter = FIF(delta=delta, alpha=alpha, NIMFs=modes, MaxInner=iterations, Xi=xi)
    # It prints as it goes, whatever it is told.
    with redirect_stdout(io.StringIO()):
        # Its filters are periodic, and would join the two ends. The mirror repeats no sample,
        # as its search for extrema can fail on neighbours that differ only by rounding.
        sifter.run(np.concatenate([canvas.samples, canvas.samples[-2:0:-1]]))
    return hilbert_spectrum(canvas, sifter.IMC[:-1, : canvas.length])
