"""The track solver on a signal in its own units."""

import traceback
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from tycoon import checks
from tycoon.arrays import Samples
from tycoon.deferred import DEFAULT_ROWS, check_size
from tycoon.expect import Expect
from tycoon.tracks.compiling import announce_compilation
from tycoon.tracks.doubts import list_doubts
from tycoon.tracks.linking import link_voices
from tycoon.tracks.overrides import override_constants
from tycoon.tracks.prepare.signal import PreparedSignal
from tycoon.tracks.prepare.source_priors import make_source_priors
from tycoon.tracks.proposals.spectrogram import MIN_SIGMA
from tycoon.tracks.result import TrackResult
from tycoon.tracks.search.window import search_window
from tycoon.tracks.solution import Solution
from tycoon.tracks.sources import Axes, FittedSource
from tycoon.tracks.stitch import Stitcher
from tycoon.tracks.voices import choose_voice_factor, solve_voice
from tycoon.windows import overlapping, solve_each

MAX_SAMPLES, MAX_CHANNELS = 3 * 10**7, 64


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
    sigma: float | None = None,
    band: ArrayLike | None = None,
    rows: int | None = None,
    hop: int = 1,
    progress: Callable[[float], None] | None = None,
    constants: Mapping[str, Mapping[str, Any]] | None = None,
    scale: float | None = None,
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
        The range of the fundamental frequencies sought, in Hz. It holds at every sample. Harmonics may lie
        above it.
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
    sigma : float, optional
        The standard deviation, in seconds, of the Gaussian window in which sources are sought. By default
        several are tried.
    band : (float, float), optional
        The frequencies to search and to draw, in Hz. By default all are searched, and the time-frequency
        representation (TFR) stops short of Nyquist when the components are far below it.
    rows : int, optional
        How many frequencies the TFR has; 401 by default.
    hop : int
        The TFR has one column in this many samples. Sources and components have every sample.
    progress : callable, optional
        Called with the fraction done.
    constants : mapping, optional
        For experiments on the solver: by stage, other values for the constants in
        ``tycoon/tracks/constants``, as in ``{"search": {"without": ["combs"]}, "penalties": {"source":
        20}}``. Their names may change.
    scale : float, optional
        Another name for `sigma`.
    prices, effort : mapping, optional
        Short for the stages ``"penalties"`` and ``"search"`` of `constants`.

    Returns
    -------
    TrackResult
        A `TimeFrequency` with `sources`, `components`, the `residual` and its warnings, `doubts`.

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
    length, is_complex = samples.shape[-1], np.iscomplexobj(samples)
    limits = checks.band(band, fs, signed=is_complex)
    rows = DEFAULT_ROWS if rows is None else checks.count("rows", rows, 2)
    check_size(rows, 1)
    hop = checks.count("hop", hop)
    noise = None if noise is None else checks.positive("noise", noise, or_zero=True)
    sigma = _checked_sigma(sigma, scale, fs, length)
    chosen = override_constants(constants, prices, effort)
    priors = make_source_priors(
        expect, fundamental, count, fs, length, limits, is_complex, chosen.preparation
    )
    references = None if ignore is None else _checked_references(ignore, length, omit)

    with announce_compilation():
        normalised_band = limits[0] / fs, limits[1] / fs
        prepared = PreparedSignal.of(
            np.atleast_2d(samples), references, normalised_band, priors, noise, chosen, keep_trend
        )
        solved = _solve_windows(prepared, sigma and max(sigma * fs / prepared.factor, 1.0), progress)
    stitcher, solutions = Stitcher(chosen.joining), []
    for window, solution in solved:
        if isinstance(solution, Solution):
            stitcher.add(window, solution.found, solution.unit)
            solutions.append(solution)
    if not solutions:
        raise next(error for _, error in solved if isinstance(error, Exception))

    if noise is None:
        noise = float(np.median([each.noise for each in solutions]) * np.sqrt(prepared.factor))
    sigma = sigma or _typical_sigma(solutions) * prepared.factor / fs
    settings = {"noise": noise, "sigma": sigma, "scale": sigma, "band": None if band is None else limits}
    axes = Axes(fs, samples.shape, not is_complex, prepared.factor)
    converged = len(solutions) == len(solved) and all(each.converged for each in solutions)
    sources = [FittedSource(chain, axes) for chain in link_voices(stitcher.chains, chosen.joining)]
    result = TrackResult(
        samples, axes, sources, hop, rows, settings, converged, as_expected=expect is not None
    )
    result.doubts = list_doubts(result.sources, solved, prepared.dropouts, axes)
    return result


def _solve_windows(
    prepared: PreparedSignal, sigma: float | None, progress: Callable[[float], None] | None
) -> list[tuple[slice, Solution | Exception]]:
    """An error is returned, so that it costs its window and not the others."""

    windows = prepared.windows(sigma)
    factor = choose_voice_factor(prepared, windows)

    def solve(window: slice) -> Solution | Exception:
        try:
            problem, unit = prepared.problem(window)
            return Solution.of(search_window(problem, sigma), unit)
        except Exception as error:
            traceback.clear_frames(error.__traceback__)  # They hold the window's arrays.
            return error

    def solve_as_voice(group: slice) -> Solution | None:
        try:
            return solve_voice(prepared, _span(windows[group]), factor, sigma)
        except Exception:  # The usual search follows, and reports its own errors.
            return None

    solved: list[tuple[slice, Solution | Exception]] = []

    def keep(window: slice, solution: Solution | Exception) -> None:
        solved.append((window, solution))
        if progress:
            progress(window.stop / windows[-1].stop)

    groups = overlapping(len(windows), factor if factor > 1 else len(windows), 0)
    voices = solve_each(solve_as_voice, groups) if factor > 1 else [None]
    for group, voice in zip(groups, voices, strict=True):
        if voice:
            keep(_span(windows[group]), voice)
            continue
        for window, solution in zip(windows[group], solve_each(solve, windows[group]), strict=True):
            keep(window, solution)
    return solved


def _span(windows: list[slice]) -> slice:
    return slice(windows[0].start, windows[-1].stop)


def _typical_sigma(solutions: list[Solution]) -> float:
    """Of the windows that found the best sources."""
    best = [max(each.found, key=lambda found: found.evidence) for each in solutions if each.found]
    return float(np.median([found.track.sigma for found in best] or [MIN_SIGMA]))


def _checked_sigma(sigma: float | None, scale: float | None, fs: float, length: int) -> float | None:
    named = {"sigma": sigma, "scale": scale}
    given = {name: checks.positive(name, value) for name, value in named.items() if value is not None}
    if len(set(given.values())) > 1:
        raise ValueError("scale is another name for sigma: give only one of them")
    longest = max(length / 4, MIN_SIGMA)
    for name, seconds in given.items():
        if not 1 - 1e-9 <= seconds * fs <= longest:
            raise ValueError(
                f"{name} must be from {1 / fs:g} s (a sample) to {longest / fs:g} s, not {seconds:g} s"
            )
        return seconds
    return None


def _checked_references(ignore: ArrayLike, length: int, omit: bool) -> Samples:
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
