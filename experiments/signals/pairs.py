"""Two lines at a chosen spacing and ratio of amplitudes, as Rilling and Flandrin (2008) studied them."""

from dataclasses import replace

import numpy as np

from experiments.signals.synthesis import oscillation, sample_times, spline
from experiments.signals.truth import Signal
from tycoon import checks

# In cycles a sample. Sifting needs some ten samples in a cycle.
_UPPER_LINE = 0.09, 0.11
_WIDEST_TOLERANCE = 0.1


def two_lines(
    rng: np.random.Generator,
    spacing: float = 0.3,
    ratio: float = 1.0,
    sweep: float = 0.0,
    duration: float = 4.0,
    fs: float = 100.0,
) -> Signal:
    """Two tones, or two parallel linear chirps, of random phases. The upper one starts near 0.1 `fs`.

    Parameters
    ----------
    rng : numpy.random.Generator
    spacing : float
        The distance between them, as a share of the upper one's first frequency; under 1.
    ratio : float
        The amplitude of the lower one. That of the upper is 1.
    sweep : float
        Both rise by this share of the upper one's first frequency.
    duration : float
        In seconds.
    fs : float
        The sampling rate in Hz.

    Returns
    -------
    Signal
        Its `line_tolerance` is a quarter of the spacing at the upper line's middle, and at most 10%.

    Examples
    --------
    >>> upper, lower = two_lines(np.random.default_rng(0), spacing=0.25).components
    >>> round(float(lower.frequency[0] / upper.frequency[0]), 6)
    0.75
    """
    if checks.positive("spacing", spacing) >= 1:
        raise ValueError(f"spacing is a share of the upper frequency, under 1, not {spacing!r}")
    times, first = sample_times(duration, fs), fs * rng.uniform(*_UPPER_LINE)
    upper = first * (1 + checks.positive("sweep", sweep, or_zero=True) * times / times[-1])
    lines = (upper, 1.0), (upper - spacing * first, checks.positive("ratio", ratio))
    parts = [oscillation(times, spline(times, f), size, rng.uniform(0, 2 * np.pi)) for f, size in lines]
    tolerance = min(spacing / (1 + sweep / 2) / 4, _WIDEST_TOLERANCE)
    return replace(Signal.sum_of(parts, fs), line_tolerance=tolerance)
