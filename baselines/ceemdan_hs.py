"""Complete ensemble EMD with adaptive noise (CEEMDAN) through PyEMD, with the Hilbert spectrum.

PyEMD's is the improved form of Colominas, Schlotthauer and Torres (2014).
"""

from itertools import count

import numpy as np
from numpy.typing import ArrayLike

from baselines.canvas import Band, Canvas, Picture, Progress
from baselines.hilbert import hilbert_spectrum
from tycoon import checks
from tycoon.arrays import Real

MAX_SAMPLES_SIFTED = 2_000_000


def ceemdan_hs(
    x: ArrayLike,
    fs: float,
    *,
    modes: int = 6,
    trials: int = 100,
    noise_sd: float = 0.2,
    seed: int = 0,
    threshold: float = 0.0,
    band: Band = None,
    hop: int = 1,
    rows: int | None = None,
    progress: Progress = None,
) -> Picture:
    """Take one mode at a time, as what an average of local means removes from noisy copies of the rest.

    Parameters
    ----------
    x : array_like
        Real samples of one channel.
    fs : float
        The sampling rate in Hz.
    modes : int
        The most that are taken. What remains is not drawn.
    trials : int
        How many copies.
    noise_sd : float
        A share of the standard deviation of what is left at each stage.
    seed : int
        Of the noise.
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
    >>> tfr = ceemdan_hs(np.cos(0.1 * np.pi * np.arange(300)), fs=10, trials=4, noise_sd=0.01)
    >>> print(tfr.freqs[tfr.power[:, 150].argmax()].round(1))
    0.5
    """
    modes, trials = checks.count("modes", modes), checks.count("trials", trials)
    noise_sd, seed = checks.positive("noise_sd", noise_sd), checks.count("seed", seed, 0)
    canvas = Canvas(x, fs, band, hop, rows, progress, threshold=threshold)
    canvas.limit_length(f"ceemdan_hs with {trials} trials", MAX_SAMPLES_SIFTED // trials)
    if not canvas.samples.any():
        return hilbert_spectrum(canvas, [])
    from PyEMD import CEEMDAN

    from baselines.sifting import modes_of

    calls = count()

    class Ensemble(CEEMDAN):
        def emd(self, samples: Real, times: Real | None = None, max_imf: int = -1) -> Real:
            canvas.report(next(calls) / ((trials + 1) * (modes + 1)))
            # PyEMD asks for all the modes of the noise, and uses one at each stage.
            found = modes_of(samples, modes if max_imf < 0 else max_imf)
            trend = samples - found.sum(axis=0)
            return found if len(found) and np.abs(trend).max() <= 1e-8 else np.vstack([found, trend])

    ensemble = Ensemble(trials=trials, epsilon=noise_sd, parallel=False)
    ensemble.noise_seed(seed)
    return hilbert_spectrum(canvas, ensemble.ceemdan(canvas.samples, max_imf=modes)[:-1])
