"""The track solver on a signal in its own units."""

import traceback
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from typing import Any, Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from tycoon import checks
from tycoon.arrays import Samples
from tycoon.deferred import DEFAULT_ROWS, check_size
from tycoon.expect import Expect
from tycoon.tracks.compiling import compiling
from tycoon.tracks.doubts import doubts
from tycoon.tracks.linking import linked
from tycoon.tracks.prepare.request import Request
from tycoon.tracks.prepare.roles import roles_of
from tycoon.tracks.proposals.spectrogram import SHORTEST_SCALE
from tycoon.tracks.result import TrackResult
from tycoon.tracks.search.steps import BY_NAME
from tycoon.tracks.search.window import Search
from tycoon.tracks.settings import Effort, Prices
from tycoon.tracks.solution import Solution
from tycoon.tracks.sources import Axes, FittedSource
from tycoon.tracks.stitch import Stitcher
from tycoon.windows import solve_each

MAX_SAMPLES, MAX_CHANNELS = 3 * 10**7, 64

Record = TypeVar("Record", Prices, Effort)


def track_transform(
    x: ArrayLike,
    fs: float,
    *,
    fundamental: ArrayLike | None = None,
    count: int | None = None,
    expect: Sequence[Expect] | None = None,
    ignore: ArrayLike | None = None,
    nan_policy: Literal["raise", "omit"] = "raise",
    keep_trend: bool = False,
    noise: float | None = None,
    scale: float | None = None,
    band: ArrayLike | None = None,
    rows: int | None = None,
    hop: int = 1,
    progress: Callable[[float], None] | None = None,
    prices: Mapping[str, float] | None = None,
    effort: Mapping[str, Any] | None = None,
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
        The range of the rates sought, in Hz. It holds at every sample. Harmonics may lie above it.
    count : int, optional
        So many sources are wanted, at most 32, each followed through the whole signal. Any others stay in
        the residual. By default the evidence decides how many there are, and where each starts and ends.
    expect : list of Expect, optional
        What is known of each source that is wanted, in place of `fundamental` and `count`.
        ``sources[k]`` then answers ``expect[k]``.
    ignore : array_like, optional
        Channels that record only the interference, as long as `x`. What they predict is no source.
    nan_policy : {"raise", "omit"}
        With "omit", NaNs are missing samples.
    keep_trend : bool
        By default baseline drift is removed before the search, and stays in the residual. Set this if a
        slow, irregular swing is your signal.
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
    prices, effort : mapping, optional
        For experiments on the solver: other values for fields of the two records in
        ``tycoon/tracks/settings.py``, as in ``effort={"without": ["combs"]}``. Those fields may change.

    Returns
    -------
    TrackResult
        A `TimeFrequency` with `sources`, `components`, the `residual` and `doubts`.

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
    roles = roles_of(expect, fundamental, count, fs, samples.shape[-1], limits, signed)
    references = None if ignore is None else _references(ignore, samples.shape[-1], omit)
    tuning = _record(Prices, "prices", prices), _record(Effort, "effort", effort)
    for name in set(tuning[1].without) - set(BY_NAME):
        raise ValueError(f"effort.without has no step {name!r}. Choose from: {', '.join(BY_NAME)}")

    with compiling():
        request = Request.of(
            np.atleast_2d(samples), references, (limits[0] / fs, limits[1] / fs), roles, level, keep_trend
        )
        width = width and max(width / request.factor, 1.0)
        windows, stitcher, outcomes = request.windows(width), Stitcher(), []
        solved = solve_each(lambda part: _solve(request, part, width, *tuning), windows)
        for window, outcome in zip(windows, solved, strict=True):
            if isinstance(outcome, Solution):
                stitcher.add(window, outcome.found, outcome.unit)
            outcomes.append(outcome)
            if progress:
                progress(window.stop / windows[-1].stop)
    if not (solutions := [each for each in outcomes if isinstance(each, Solution)]):
        raise next(each for each in outcomes if isinstance(each, Exception))

    scales = [
        max(each.found, key=lambda found: found.evidence).track.scale for each in solutions if each.found
    ]
    deviation = np.median([each.noise for each in solutions]) * np.sqrt(request.factor)
    settings = {
        "noise": float(deviation) if level is None else level,
        "scale": scale or float(np.median(scales or [SHORTEST_SCALE])) * request.factor / fs,
        "band": None if band is None else limits,
    }
    axes = Axes(fs, samples.shape, not signed, request.factor)
    converged = len(solutions) == len(windows) and all(each.converged for each in solutions)
    sources = [FittedSource(chain, axes) for chain in linked(stitcher.chains)]
    result = TrackResult(
        samples, axes, sources, hop, rows, settings, converged, as_expected=expect is not None
    )
    result.doubts = doubts(
        result.sources or [], list(zip(windows, outcomes, strict=True)), request.dropouts, axes
    )
    return result


def _solve(
    request: Request, window: slice, scale: float | None, prices: Prices, effort: Effort
) -> Solution | Exception:
    """An error is returned, so that it costs this window and not the others."""
    try:
        problem, unit = request.problem(window, prices, effort)
        search = Search(problem, scale)
        return Solution.of(search.best(), unit, search.judge.rivals, search.converged)
    except Exception as error:
        traceback.clear_frames(error.__traceback__)  # They hold the window's arrays.
        return error


def _width(scale: float, fs: float, length: int) -> float:
    width = checks.positive("scale", scale) * fs
    longest = max(length / 4, SHORTEST_SCALE)
    if not 1 - 1e-9 <= width <= longest:
        raise ValueError(f"scale must be from {1 / fs:g} s (a sample) to {longest / fs:g} s, not {scale:g} s")
    return width


def _record(kind: type[Record], name: str, changes: Mapping[str, Any] | None) -> Record:
    """The defaults, with those changes."""
    defaults, values = asdict(kind()), dict[str, Any]()
    for key, value in dict(changes or {}).items():
        usual = defaults[checks.choice(f"a key of {name}", key, tuple(defaults))]
        if isinstance(usual, tuple):
            values[key] = (value,) if isinstance(value, str) else tuple(value)
        elif isinstance(usual, int):
            values[key] = checks.count(f"{name}.{key}", value)
        else:
            values[key] = checks.positive(
                f"{name}.{key}", value, or_zero=key not in ("model_error", "rough_floor")
            )
    return kind(**values)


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
