"""The width of the Gaussian window, which is given in seconds or chosen from the signal."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from baselines.canvas import Canvas, squared
from tycoon import checks
from tycoon.arrays import Real

# The window is cut this many standard deviations from its centre.
REACH = 5
NARROWEST, NARROWEST_CHOSEN, WIDEST = 1.0, 2.0, 100_000.0
EXCERPT, LONGEST_EXCERPT = 1 << 15, 1 << 19


def width_in_samples(canvas: Canvas, sigma: float | None, stretch: float) -> float:
    """The window's standard deviation: `stretch` times `sigma` seconds, or times the sharpest width."""
    stretch, widest = checks.positive("stretch", stretch), min(canvas.length, WIDEST)
    if sigma is None:
        return float(np.clip(stretch * _sharpest(canvas), NARROWEST, widest))
    width = stretch * checks.positive("sigma", sigma) * canvas.fs
    if not NARROWEST <= width <= widest:
        raise ValueError(
            f"a window of {stretch * sigma:g} s is {width:g} samples: sigma is in seconds and must be from "
            f"{NARROWEST / canvas.fs:g} to {widest / canvas.fs:g} here, or null to have it chosen"
        )
    return width


def offsets(width: float) -> Real:
    """The window's samples, in standard deviations from its centre."""
    half = int(np.ceil(REACH * width))
    return np.arange(-half, half + 1) / width


def _sharpest(canvas: Canvas) -> float:
    """The width, in steps of √2, whose spectrogram has the least Rényi entropy within the band."""
    excerpt = _loudest(canvas.samples, min(int(EXCERPT / (2 * (canvas.high - canvas.low))), LONGEST_EXCERPT))
    # A wider window would be mostly edge effect, or finer than the rows can show.
    widest = min(len(excerpt) / 16, 1 / (np.pi * canvas.spacing))
    steps = int(2 * np.log2(max(widest / NARROWEST_CHOSEN, 1)) + 1e-9)
    widths = NARROWEST_CHOSEN * np.sqrt(2) ** np.arange(steps + 1)
    # On a tie, such as silence, the widest.
    sharpest = min(widths[::-1], key=lambda width: _entropy(excerpt, width, canvas.low, canvas.high))
    # A window much shorter than the hop would miss what happens between columns.
    return max(float(sharpest), canvas.hop / 4)


def _loudest(samples: Real, length: int) -> Real:
    if len(samples) <= length:
        return samples
    energy = np.cumsum(samples**2)
    first = int(np.argmax(energy[length:] - energy[:-length]))
    return samples[first : first + length]


def _entropy(samples: Real, width: float, low: float, high: float) -> float:
    window, hop = np.exp(-(offsets(width) ** 2) / 2), int(width)
    frames = sliding_window_view(np.pad(samples, len(window) // 2), len(window))[::hop]
    size = 1 << (len(window) - 1).bit_length()
    first, last = int(np.ceil(low * size)), int(high * size)
    # Narrower than the window resolves, any band would look concentrated.
    if (high - low) * width < 0.9:
        return np.inf
    power = squared(np.fft.rfft(frames * window, size)[:, first : last + 1])
    if not power.any():
        return np.inf
    return float(np.log2(hop / size) - np.log2(np.sum((power / power.sum()) ** 3)) / 2)
