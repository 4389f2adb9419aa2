"""The spectrogram: SciPy's short-time Fourier transform under a Gaussian window or another."""

from numpy.typing import ArrayLike

from baselines.canvas import Band, Canvas, Picture, Progress, squared
from baselines.frames import Frames
from baselines.taper import Taper, Window


def stft(
    x: ArrayLike,
    fs: float,
    *,
    sigma: float | None = None,
    sigma_samples: float | None = None,
    window: Window = "gaussian",
    threshold: float = 0.0,
    band: Band = None,
    hop: int = 1,
    rows: int | None = None,
    progress: Progress = None,
) -> Picture:
    """The spectrogram, under a Gaussian window unless another is named.

    Parameters
    ----------
    x : array_like
        Real or complex samples of one channel.
    fs : float
        The sampling rate in Hz.
    sigma, sigma_samples : float, optional
        The window's standard deviation, in seconds or in samples. With neither, it is chosen.
    window : str or tuple
        As `scipy.signal.get_window` takes it, such as "hann" or ("kaiser", 8). It is stretched until its
        energy has the same spread in time as that of the Gaussian of `sigma`.
    threshold : float
        Coefficients under this many standard deviations of their noise are dropped.
    band, hop, rows, progress : optional
        The range in Hz, the samples between columns, the number of frequencies (401), and a function
        that is called with the fraction done.

    Returns
    -------
    Picture
        With `coefficients`.

    Examples
    --------
    >>> import numpy as np
    >>> tfr = stft(np.cos(0.4 * np.pi * np.arange(300)), fs=10)
    >>> print(tfr.freqs[tfr.power[:, 150].argmax()].round(1))
    2.0
    """
    canvas = Canvas(x, fs, band, hop, rows, progress, allow_complex=True, threshold=threshold)
    taper = Taper(window)
    frames = Frames(canvas, sigma, sigma_samples, reach=taper.reach)
    weights, shares = taper.at(frames.offsets), frames.shares()
    power, coefficients = canvas.blank_power(), canvas.blank_coefficients()
    for block, (spectrum,) in frames.spectra([weights]):
        spectrum = frames.above_noise(spectrum, weights)
        power[block] = squared(spectrum * (canvas.sides / frames.size)) @ shares
        if coefficients is not None:
            coefficients[block] = (spectrum * frames.weights) @ shares
    return canvas.finish(power, coefficients, sigma=frames.sigma)
