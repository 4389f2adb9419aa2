"""The track solver on a signal in its own units."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from scipy.signal import detrend
from tycoon import checks
from tycoon.arrays import Real
from tycoon.band import band_pass
from tycoon.deferred import DEFAULT_ROWS, check_size
from tycoon.spectra import SHORTEST_SCALE
from tycoon.tracks.result import TrackResult
from tycoon.tracks.search import main_scale
from tycoon.tracks.stitch import Stitcher
from tycoon.tracks.window import Solution, Window
from tycoon.windows import overlapping, solve_each

MAX_SAMPLES = 3 * 10**7
# The stretch on which a long signal's scales are chosen.
_EXCERPT = 2**17
# Windows and their overlaps, in scales and at least in samples.
_WINDOW, _OVERLAP = 160, 16
_LEAST_WINDOW, _LEAST_OVERLAP = 3072, 256


def track_transform(
    x: ArrayLike,
    fs: float,
    *,
    noise: float | None = None,
    scale: float | None = None,
    band: ArrayLike | None = None,
    rows: int | None = None,
    hop: int = 1,
    progress: Callable[[float], None] | None = None,
) -> TrackResult:
    """Separate x, sampled at fs Hz, into components that each have their own chirp rate.

    Args:
        noise: the white noise's standard deviation, in the unit of x. Estimated if None.
        scale: the standard deviation, in seconds, of the window in which ridges are sought.
            If None, each component gets the scale that explains it best.
        band: (low, high) in Hz, to search and to draw. If None, all frequencies are searched, and
            the picture stops short of Nyquist when the components are far below it.
        rows: how many frequencies the picture has; 401 if None.
        hop: the picture has one column in this many samples. Components have every sample.
        progress: called with the fraction done.
    """
    if np.size(x) > MAX_SAMPLES:
        raise ValueError(f"{np.size(x):,} samples is over the limit of {MAX_SAMPLES:,}: crop the signal")
    samples, fs = checks.signal(x, fs)
    low, high = checks.band(band, fs)
    rows = DEFAULT_ROWS if rows is None else checks.count("rows", rows, 2)
    check_size(rows, 1)
    hop = checks.count("hop", hop)
    level = None if noise is None else checks.positive("noise", noise, or_zero=True)
    width = None if scale is None else _width(scale, fs, len(samples))

    standard, _, unit = checks.standardise(samples)
    cycles = low / fs, high / fs
    signal = band_pass(standard, cycles)
    variance = None if level is None else min(level / (unit or 1), 1e6) ** 2
    excerpt = _loudest(signal)
    loudest = float(detrend(signal[excerpt]).var()) if len(signal) > _LEAST_WINDOW else 0.0
    first = Window(signal[excerpt], cycles, variance) if width is None else None
    scales = first.scales() if first else [width or 0.0]
    overlap = max(_LEAST_OVERLAP, int(_OVERLAP * max(scales)))
    windows = overlapping(len(signal), max(_LEAST_WINDOW, int(_WINDOW * max(scales))), overlap)

    def solve(part: slice) -> Solution:
        window = first if first and part == excerpt else Window(signal[part], cycles, variance, loudest)
        longest = (part.stop - part.start) / 12 if len(windows) == 1 else overlap / 4
        return window.solve(scales, None if width else max(longest, SHORTEST_SCALE))

    stitcher = Stitcher()
    variances, found_at, converged = [], [], True
    for part, solution in zip(windows, solve_each(solve, windows), strict=True):
        stitcher.add(part, solution.tracks)
        variances.append(solution.variance)
        found_at.append(main_scale(solution.tracks))
        converged &= solution.converged
        for track in solution.tracks:
            track.waveform = np.zeros(0)
        if progress:
            progress(len(variances) / len(windows))

    settings = {
        "noise": unit * float(np.sqrt(np.median(variances))) if level is None else level,
        "scale": float(np.median([found for found in found_at if found] or scales[:1])) / fs,
        "band": None if band is None else (low, high),
    }
    return TrackResult(samples, fs, stitcher.chains, unit, hop, rows, settings, converged)


def _width(scale: float, fs: float, length: int) -> float:
    width = checks.positive("scale", scale) * fs
    longest = max(length / 4, SHORTEST_SCALE)
    if not 1 - 1e-9 <= width <= longest:
        raise ValueError(f"scale must be from {1 / fs:g} s (a sample) to {longest / fs:g} s, not {scale:g} s")
    return width


def _loudest(signal: Real) -> slice:
    parts = overlapping(len(signal), _EXCERPT, 0)
    return max(parts, key=lambda part: float(signal[part].var()))
