"""The empirical wavelet transform (Gilles, 2013) through its author's pyewt, with the Hilbert spectrum."""

from types import ModuleType

import numpy as np
from numpy.typing import ArrayLike

from baselines.canvas import Band, Canvas, Picture, Progress
from baselines.hilbert import hilbert_spectrum
from baselines.outside import needs
from tycoon import checks
from tycoon.arrays import Real

DETECTORS = ("locmax", "locmaxmin", "scalespace")
MAX_SAMPLES_IN_MODES = 4_000_000
# Its time grows with the square of the length.
MAX_SAMPLES_IN_SCALE_SPACE = 10_000
# The share of the spectrum's peak by which it is tilted, since pyewt fails on a flat valley.
TILT = 1e-9


def ewt(
    x: ArrayLike,
    fs: float,
    *,
    modes: int = 3,
    detect: str = "locmaxmin",
    smoothing: float = 0.005,
    threshold: float = 0.0,
    band: Band = None,
    hop: int = 1,
    rows: int | None = None,
    progress: Progress = None,
) -> Picture:
    """Cut the spectrum between its peaks, and split the signal by a bank of Meyer wavelets on those bands.

    Parameters
    ----------
    x : array_like
        Real samples of one channel.
    fs : float
        The sampling rate in Hz.
    modes : int
        How many peaks. Each gets a band, and what lies below the first gets one more.
    detect : str
        Where to cut: "locmax" halfway between the highest peaks, "locmaxmin" at the lowest point between
        them, or "scalespace" at the minima that outlast smoothing. The last ignores `modes`.
    smoothing : float
        The spectrum is first blurred by a Gaussian whose standard deviation is this share of `fs`.
    threshold : float
        A mode is drawn only where it is above this many standard deviations of its share of the noise.
    band, hop, rows, progress : optional
        The range in Hz, the samples between columns, the number of frequencies (401), and a function
        that is called with the fraction done.

    Returns
    -------
    Picture
        With `components`, which sum to the signal, less its offset.

    Examples
    --------
    >>> import numpy as np
    >>> tfr = ewt(np.cos(0.4 * np.pi * np.arange(300)), fs=10)
    >>> print(tfr.freqs[tfr.power[:, 150].argmax()].round(1))
    2.0
    """
    modes, detect = checks.count("modes", modes), checks.choice("detect", detect, DETECTORS)
    if checks.positive("smoothing", smoothing, or_zero=True) > 0.5:
        raise ValueError(
            f"smoothing is a share of the sampling rate, and must be at most 0.5, not {smoothing!r}"
        )
    canvas = Canvas(x, fs, band, hop, rows, progress, threshold=threshold)
    if detect == "scalespace":
        canvas.limit_length("ewt with detect='scalespace'", MAX_SAMPLES_IN_SCALE_SPACE)
    else:
        canvas.limit_length(f"ewt with {modes} modes", MAX_SAMPLES_IN_MODES // (modes + 1))
    with needs("pyewt"):
        import pyewt

    if not canvas.samples.any():
        return hilbert_spectrum(canvas, [])
    cuts = _cuts(pyewt, _spectrum(canvas.samples, smoothing), modes, detect)
    if not len(cuts):
        return hilbert_spectrum(canvas, [canvas.samples])
    # The filters are periodic, and would join the two ends.
    mirrored = np.concatenate([canvas.samples, canvas.samples[::-1]])
    bank = np.array(pyewt.lp_filterbank(2 * np.pi * cuts / canvas.length, len(mirrored), False))
    # A mode has passed its filter twice: once in analysis, and once in synthesis.
    return hilbert_spectrum(canvas, np.fft.ifft(bank**2 * np.fft.fft(mirrored)).real[:, : canvas.length])


def _spectrum(samples: Real, smoothing: float) -> Real:
    from scipy.ndimage import fourier_gaussian

    spectrum = np.abs(np.fft.fft(samples))
    # By the FFT, whose time does not grow with the blur's width.
    spectrum = np.fft.ifft(fourier_gaussian(np.fft.fft(spectrum), smoothing * len(samples))).real
    half = spectrum[: (len(samples) + 1) // 2] / spectrum.max()
    return half + TILT * np.linspace(2, 1, len(half))


def _cuts(pyewt: ModuleType, spectrum: Real, modes: int, detect: str) -> Real:
    """The boundaries of the bands, in bins."""
    if detect != "scalespace":
        # pyewt needs a valley below the first peak, and would make up the peaks that are lacking.
        spectrum[0] = spectrum.max()
        modes = min(modes, int(np.sum(np.diff(np.sign(np.diff(spectrum))) == -2)))
    try:
        cuts, _ = pyewt.boundaries_detect(
            spectrum, pyewt.Default_Params() | {"N": modes + 1, "detect": detect}
        )
    except (IndexError, ValueError):
        # pyewt fails where the valleys are too few to choose among, so each is a boundary.
        cuts = 1 + np.flatnonzero(np.diff(np.sign(np.diff(spectrum))) == 2)
    return np.unique(cuts[cuts > 0])
