"""The track solver on a signal in its own units."""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tycoon import checks
from tycoon.arrays import Real, Samples
from tycoon.deferred import DEFAULT_ROWS, check_size
from tycoon.tracks.model.problem import MODEL_ERROR
from tycoon.tracks.model.track import Track
from tycoon.tracks.prepare.request import Request
from tycoon.tracks.proposals.spectrogram import SHORTEST_SCALE
from tycoon.tracks.result import TrackResult
from tycoon.tracks.search.window import search
from tycoon.tracks.sources import Axes
from tycoon.tracks.stitch import Stitcher
from tycoon.windows import solve_each

MAX_SAMPLES, MAX_CHANNELS, MAX_COUNT = 3 * 10**7, 64, 32


def track_transform(
    x: ArrayLike,
    fs: float,
    *,
    fundamental: ArrayLike | None = None,
    count: int | None = None,
    ignore: ArrayLike | None = None,
    nan_policy: Literal["raise", "omit"] = "raise",
    noise: float | None = None,
    scale: float | None = None,
    band: ArrayLike | None = None,
    rows: int | None = None,
    hop: int = 1,
    progress: Callable[[float], None] | None = None,
) -> TrackResult:
    """Separate a signal into sources, each with one phase and a wave shape, and noise.

    Parameters
    ----------
    x : array_like
        Real or complex, of shape (samples,) or (channels, samples): at least 16 samples, at most 64
        channels and 30,000,000 values. The channels share each source's phase.
    fs : float
        The sampling rate in Hz.
    fundamental : (float, float), optional
        The range of the rates sought, in Hz. Harmonics may lie above it.
    count : int, optional
        So many sources, at most 32, each followed through the whole signal. By default the evidence
        decides how many there are, and where each starts and ends.
    ignore : array_like, optional
        Channels that record only the interference, as long as `x`. What they predict is no source.
    nan_policy : {"raise", "omit"}
        With "omit", NaNs are missing samples.
    noise : float, optional
        The standard deviation of steady white noise, in the unit of `x`. By default the noise is
        estimated, with its colour, its changes of level and its outliers.
    scale : float, optional
        The standard deviation, in seconds, of the window in which sources are sought. By default
        several are tried.
    band : (float, float), optional
        The frequencies to search and to draw, in Hz. By default all are searched, and the picture stops
        short of Nyquist when the components are far below it.
    rows : int, optional
        How many frequencies the picture has; 401 by default.
    hop : int
        The picture has one column in this many samples. Sources and components have every sample.
    progress : callable, optional
        Called with the fraction done.

    Returns
    -------
    TrackResult
        A `TimeFrequency` with `sources`, `components` and the `residual`.

    Examples
    --------
    >>> import numpy as np
    >>> import tycoon
    >>> t = np.arange(3000) / 100
    >>> pulse = np.exp(8 * np.cos(2 * np.pi * (1.2 * t + 0.2 * np.sin(t / 3))))
    >>> source = tycoon.track_transform(pulse, fs=100, fundamental=(0.5, 3.5), count=1).sources[0]
    >>> round(60 * float(source.frequency.mean()))
    72
    """
    if np.size(x) > MAX_SAMPLES:
        raise ValueError(f"{np.size(x):,} samples is over the limit of {MAX_SAMPLES:,}: crop the signal")
    omit = checks.choice("nan_policy", nan_policy, ("raise", "omit")) == "omit"
    samples, fs = checks.signal(x, fs, allow_complex=True, max_channels=MAX_CHANNELS, allow_nan=omit)
    if np.isfinite(np.atleast_2d(samples)).any(axis=0).sum() < checks.MIN_SAMPLES:
        raise ValueError(f"the signal has fewer than {checks.MIN_SAMPLES} samples that are not missing")
    signed = np.iscomplexobj(samples)
    limits = checks.band(band, fs, signed=signed)
    rows = DEFAULT_ROWS if rows is None else checks.count("rows", rows, 2)
    check_size(rows, 1)
    hop = checks.count("hop", hop)
    level = None if noise is None else checks.positive("noise", noise, or_zero=True)
    width = None if scale is None else _width(scale, fs, samples.shape[-1])
    if count is not None and checks.count("count", count) > MAX_COUNT:
        raise ValueError(f"count must be at most {MAX_COUNT}, not {count}: leave it out to find any number")

    request = Request.of(
        np.atleast_2d(samples),
        None if ignore is None else _references(ignore, samples.shape[-1], omit),
        (limits[0] / fs, limits[1] / fs),
        None if fundamental is None else _rates(fundamental, fs, signed, limits),
        level,
        count,
    )
    width = width and max(width / request.factor, 1.0)
    windows, stitcher, solutions = request.windows(width), Stitcher(unbroken=bool(count)), []
    for window, solution in zip(
        windows, solve_each(lambda part: _solve(request, part, width), windows), strict=True
    ):
        stitcher.add(window, solution.tracks, solution.unit)
        solutions.append(solution)
        if progress:
            progress(window.stop / windows[-1].stop)

    scales = [max(each.tracks, key=lambda track: track.evidence).scale for each in solutions if each.tracks]
    settings = {
        "noise": float(np.median([each.noise for each in solutions])) if level is None else level,
        "scale": float(np.median(scales or [SHORTEST_SCALE])) * request.factor / fs
        if scale is None
        else scale,
        "band": None if band is None else limits,
    }
    axes = Axes(fs, samples.shape, not signed, request.factor)
    return TrackResult(
        samples, axes, stitcher.chains, hop, rows, settings, all(each.converged for each in solutions)
    )


class _Solution(NamedTuple):
    tracks: list[Track]
    unit: Real
    noise: float
    converged: bool


def _solve(request: Request, window: slice, scale: float | None) -> _Solution:
    problem, unit = request.problem(window)
    best, converged = search(problem, scale)
    searched = best.noise.spectrum[:, slice(*problem.searched)]
    variance = np.median(searched, axis=1) * np.median(best.noise.level, axis=1) - MODEL_ERROR
    noise = unit * np.sqrt(np.maximum(variance, 0) * request.factor * problem.signal.shape[1])
    return _Solution([track.bare() for track in best.tracks], unit, float(np.median(noise)), converged)


def _width(scale: float, fs: float, length: int) -> float:
    width = checks.positive("scale", scale) * fs
    longest = max(length / 4, SHORTEST_SCALE)
    if not 1 - 1e-9 <= width <= longest:
        raise ValueError(f"scale must be from {1 / fs:g} s (a sample) to {longest / fs:g} s, not {scale:g} s")
    return width


def _rates(fundamental: ArrayLike, fs: float, signed: bool, band: tuple[float, float]) -> tuple[float, float]:
    low, high = checks.band(fundamental, fs, signed=signed, name="fundamental")
    if low >= band[1]:
        raise ValueError(
            f"fundamental starts at {low:g} Hz, above the band's end at {band[1]:g} Hz: widen band"
        )
    return low / fs, high / fs


def _references(ignore: ArrayLike, length: int, omit: bool) -> Samples:
    if np.size(ignore) > MAX_SAMPLES:
        raise ValueError(
            f"ignore has {np.size(ignore):,} samples, over the limit of {MAX_SAMPLES:,}: crop it"
        )
    try:
        references, _ = checks.signal(
            ignore, 1.0, allow_complex=True, max_channels=MAX_CHANNELS, allow_nan=omit
        )
    except ValueError as error:
        raise ValueError(f"ignore: {error}") from None
    if references.shape[-1] != length:
        raise ValueError(
            f"ignore has {references.shape[-1]} samples and x has {length}: give both at the same times"
        )
    return np.atleast_2d(references)
