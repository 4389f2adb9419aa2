"""The track solver on a signal in its own units."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from tycoon import checks
from tycoon.arrays import Real
from tycoon.band import band_pass
from tycoon.deferred import DEFAULT_ROWS, check_size
from tycoon.spectra import SHORTEST_SCALE
from tycoon.tracks.result import TrackResult
from tycoon.tracks.stitch import Stitcher
from tycoon.tracks.window import Solution, Window
from tycoon.windows import overlapping

MAX_SAMPLES = 3 * 10**7
# The stretch on which a long signal's scales are chosen.
_EXCERPT = 2**17
# The window on which scales are explored, the others and their overlaps: in scales, and at least in samples.
_PROBE, _WINDOW, _OVERLAP = 64, 160, 16
_LEAST_WINDOW, _MOST_WINDOW, _LEAST_OVERLAP = 3072, 2**18, 256
# Beyond this length no scale is more than so many times another: a window that suited the longest
# would hold too many turns of the shortest to search in linear time.
_LONG, _RANGE = 8192, 24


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
    stitcher = Stitcher()
    solutions = []
    for part, solution in _solve_windows(signal, cycles, variance, width):
        stitcher.add(part, solution.tracks)
        solutions.append(solution)
        if progress:
            progress(part.stop / len(signal))

    settings = {
        "noise": unit * float(np.sqrt(np.median([each.variance for each in solutions])))
        if level is None
        else level,
        "scale": float(np.median([each.scales[0] for each in solutions])) / fs,
        "band": None if band is None else (low, high),
    }
    converged = all(each.converged for each in solutions)
    return TrackResult(samples, fs, stitcher.chains, unit, hop, rows, settings, converged)


def _width(scale: float, fs: float, length: int) -> float:
    width = checks.positive("scale", scale) * fs
    longest = max(length / 4, SHORTEST_SCALE)
    if not 1 - 1e-9 <= width <= longest:
        raise ValueError(f"scale must be from {1 / fs:g} s (a sample) to {longest / fs:g} s, not {scale:g} s")
    return width


def _solve_windows(
    signal: Real, band: tuple[float, float], variance: float | None, width: float | None
) -> Iterator[tuple[slice, Solution]]:
    """A long signal's scales are explored on its loudest window, and used on all."""
    excerpt = _loudest(signal, overlapping(len(signal), _EXCERPT, 0))
    overview = Window(signal[excerpt], band, variance)
    origins = [width] if width else overview.sparse_scales()
    if len(signal) > _LONG:
        origins = _in_range(origins)

    def window(part: slice) -> Window:
        return overview if part == excerpt else Window(signal[part], band, variance, overview.power)

    scales = origins
    if not width:
        probe = _loudest(signal, overlapping(len(signal), max(_LEAST_WINDOW, int(_PROBE * max(origins))), 0))
        solution = window(probe).explore(origins, (probe.stop - probe.start) / 12)
        if probe == slice(0, len(signal)):
            yield probe, solution
            return
        scales = _in_range(solution.scales)
    overlap = max(_LEAST_OVERLAP, int(_OVERLAP * max(scales)))
    for part in overlapping(
        len(signal), max(_LEAST_WINDOW, 4 * overlap, min(int(_WINDOW * max(scales)), _MOST_WINDOW)), overlap
    ):
        yield (
            part,
            window(part).solve(
                scales, [origin for origin in origins if 12 * origin < part.stop - part.start] or scales
            ),
        )


def _in_range(scales: list[float]) -> list[float]:
    return [min(scale, _RANGE * min(scales)) for scale in scales]


def _loudest(signal: Real, parts: list[slice]) -> slice:
    return max(parts, key=lambda part: float(signal[part].var()))
