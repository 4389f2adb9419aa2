"""Time-reassigned synchrosqueezing (He, Cao, Wang and Chen, 2019), for impulses and dispersive waves."""

import numpy as np
from numpy.typing import ArrayLike

from baselines.canvas import MAX_CELLS, Band, Canvas, Picture, Progress, squared
from baselines.frames import Frames, ratio
from tycoon import checks
from tycoon.arrays import Complex, Real

# A signal that narrows the window by less than this share is a tone, which has no group delay.
LEAST_NARROWING = 1e-3


def tsst(
    x: ArrayLike,
    fs: float,
    *,
    sigma: float | None = None,
    sigma_samples: float | None = None,
    order: int = 1,
    threshold: float = 0.0,
    band: Band = None,
    hop: int = 1,
    rows: int | None = None,
    progress: Progress = None,
) -> Picture:
    """Move each coefficient along time, to the group delay at its frequency.

    Parameters
    ----------
    x : array_like
        Real or complex samples of one channel.
    fs : float
        The sampling rate in Hz.
    sigma, sigma_samples : float, optional
        The window's standard deviation, in seconds or in samples. With neither, it is chosen.
    order : int
        1 is exact for an impulse. 2 (after Fourer and Auger, 2019) is exact for a linear group delay too.
    threshold : float
        Coefficients under this many standard deviations of their noise are dropped.
    band, hop, rows, progress : optional
        The range in Hz, the samples between columns, the number of frequencies (401), and a function
        that is called with the fraction done.

    Returns
    -------
    Picture

    Examples
    --------
    >>> import numpy as np
    >>> tfr = tsst(np.arange(300) == 120, fs=10, sigma=1)
    >>> print(tfr.times[tfr.power[200] > 1e-6 * tfr.power.max()])
    [12.]
    """
    if checks.count("order", order) > 2:
        raise ValueError(f"order must be 1 or 2, not {order}")
    canvas = Canvas(x, fs, band, hop, rows, progress, allow_complex=True, threshold=threshold)
    frames = Frames(canvas, sigma, sigma_samples)
    # Frames further apart than their width would miss impulses, so a wide column is made of several slots.
    slots = int(np.ceil(canvas.hop / frames.width))
    if canvas.columns * slots * len(frames.frequency) > MAX_CELLS:
        mend = "raise hop" if slots == 1 else "raise sigma"
        raise ValueError(
            f"tsst would hold over {MAX_CELLS:,} coefficients: {mend}, narrow the band or crop the signal"
        )
    cells, shares = _squeezed(frames, order, slots), frames.shares()
    power = canvas.blank_power()
    # So that an impulse is as high as in the spectrogram.
    scale = canvas.sides / (frames.size * frames.gaussian.sum())
    for slot in range(slots):
        power += scale**2 * squared(cells[slot::slots]) @ shares
    return canvas.finish(power, sigma=frames.sigma)


def _squeezed(frames: Frames, order: int, slots: int) -> Complex:
    """Slots × bins. Summed over time, they are the signal's spectrum times the window's area."""
    canvas, bins = frames.canvas, len(frames.frequency)
    cells = np.zeros((canvas.columns * slots, bins), complex)
    before = canvas.hop // 2
    edges = -(-np.arange(slots + 1) * canvas.hop // slots) - before
    for slot in canvas.passes(slots):
        shift = (edges[slot] + edges[slot + 1] - 1) // 2
        for block, spectra in frames.spectra(frames.moments(order + 1), shift):
            centres = np.arange(block.start, block.stop)[:, None] * canvas.hop + shift
            arrival = np.rint(centres + frames.width * _delay(*spectra))
            # Phased from one origin, the coefficients of an impulse add up.
            mass = frames.above_noise(spectra[0]) * np.exp(-2j * np.pi * frames.frequency * centres)
            mass *= edges[slot + 1] - edges[slot]
            inside = (arrival >= 0) & (arrival < canvas.length)
            target = np.minimum((arrival + before) * slots // canvas.hop, len(cells) - 1)
            np.add.at(
                cells.reshape(-1), (target * bins + np.arange(bins))[inside].astype(np.intp), mass[inside]
            )
    return cells


def _delay(plain: Complex, first: Complex, second: Complex | None = None) -> Real:
    """From a frame's centre to the group delay, in the window's standard deviations."""
    centre = ratio(first, plain)
    if second is None:
        return centre.real
    # For exp(quadratic) it is centre / (1 - spread), these being the complex mean and variance of time under
    # the window, as in sst2. For an impulse the spread is 0.
    narrowing = 1 - ratio(second, plain) + centre**2
    narrowing[squared(narrowing) < LEAST_NARROWING**2] = 1
    return np.real(centre / narrowing)
