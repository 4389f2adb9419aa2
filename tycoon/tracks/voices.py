"""A short cut for a voice that is sampled far faster than its pitch needs.

Its first harmonics decide the search, so several windows are searched as one at a lower rate. What is found
is then fitted at the full rate, with all its harmonics. That stands only if it is a voice, and leaves no
ridge above the lower rate's band: otherwise the windows are searched in the usual way.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from tycoon.tracks.checking.leftover import find_ridges
from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.model.problem import Problem
from tycoon.tracks.model.spline import Spline
from tycoon.tracks.model.track import Track
from tycoon.tracks.model.waveform import MAX_HARMONICS
from tycoon.tracks.prepare.resampling import HIGHEST, energy_quantile
from tycoon.tracks.prepare.signal import PreparedSignal
from tycoon.tracks.proposals.residual import estimate_white_background
from tycoon.tracks.proposals.yin import find_period
from tycoon.tracks.search.window import Outcome, search_window
from tycoon.tracks.solution import Solution

# The pitch is probed in so many frames, each of so many cycles of the signal's median frequency.
_FRAMES, _FRAME_CYCLES = 64, 16
# A smaller factor would save too little to risk searching twice.
_LEAST_FACTOR = 3
# In cycles a sample of the lower rate. Nearer to its band's edge, a harmonic may be taken for a source.
_TRUSTED = 0.95 * HIGHEST
# Ridges are sought under windows of so many cycles. They must stand so far above their background, with so
# many nats of surprise: what the harmonics leave is not quite noise.
_SIGMA_CYCLES, _MARGIN, _CLEAR = 2.0 * 4.0 ** np.arange(-2, 3), 4.0, 30.0


def choose_voice_factor(prepared: PreparedSignal, windows: list[slice]) -> int:
    """One in how many samples will do for the search; 1 unless the signal's loud frames mostly repeat."""
    x, priors, constants = prepared.signal, prepared.source_priors, prepared.constants.preparation
    if len(windows) == 1 or not prepared.present.all() or not all(p.has_only_range for p in priors):
        return 1
    given = [abs(limit) for prior in priors if prior.range_given for limit in prior.rate_range]
    most = min(
        HIGHEST / max([energy_quantile(x, constants.voice_share), *given]),
        constants.max_window_samples / windows[0].stop,
    )
    if most < _LEAST_FACTOR:
        return 1
    size = int(min(_FRAME_CYCLES / energy_quantile(x, 0.5), windows[0].stop))
    frames = [x[..., start : start + size] for start in np.linspace(0, x.shape[2] - size, _FRAMES, dtype=int)]
    loud = sorted(frames, key=np.var)[_FRAMES // 2 :]
    threshold = prepared.constants.harmonics.yin_threshold
    period = np.median([find_period(frame, 2 / size, 0.5, threshold) or 0 for frame in loud])
    factor = int(min(most, HIGHEST * period / constants.voice_harmonics))
    return factor if factor >= _LEAST_FACTOR else 1


def solve_voice(prepared: PreparedSignal, window: slice, factor: int, sigma: float | None) -> Solution | None:
    """None if the lower rate does not do for this window."""
    slow, _ = prepared.excerpt(window, factor).problem(slice(None))
    # Its frames are known to repeat, and at this rate a pulse would be blurred.
    slow = _with_search(slow, without=(*slow.constants.search.without, "pulses", "faint_pulses"))
    found = search_window(slow, sigma and max(sigma / factor, 1.0))
    if sum(track.energy for track in found.best.tracks if len(track.orders) > 2) < slow.signal.size / 2:
        return None
    problem, unit = prepared.problem(window)
    # The phases are held: the upper harmonics would only add their jitter to them.
    problem = _with_search(problem, gauss_newton_steps=0)
    tracks = [_at_full_rate(t, slow, problem, factor) for t in found.best.tracks if abs(t.rate) < _TRUSTED]
    # In the likeliest noise of the whole signal, the voice itself would be that noise.
    white = estimate_white_background(problem, problem.signal)
    best = Explanation.empty(problem).replace([], tracks, white)
    best = best.refit(best.tracks)
    if _leaves_a_source(best, _TRUSTED / factor):
        return None
    return Solution.of(Outcome(best, [], found.converged), unit)


def _with_search(problem: Problem, **changes: Any) -> Problem:
    search = replace(problem.constants.search, **changes)
    return replace(problem, constants=problem.constants._replace(search=search))


def _leaves_a_source(best: Explanation, edge: float) -> bool:
    """Whether a ridge stands out above this frequency."""
    problem, constants = best.problem, best.problem.constants.preparation
    period = constants.voice_harmonics / edge
    sigmas = np.unique(np.minimum(period * _SIGMA_CYCLES, problem.length / 8))
    for band in ((edge, 0.5), (-0.5, -edge)):
        for ridge in find_ridges(best, band, sigmas, _MARGIN):
            # A window that does not resolve the voice's harmonics shows its formants as ridges too.
            least = constants.lost_line_share if ridge.sigma > period else constants.lost_share
            if ridge.surprise > _CLEAR and ridge.share > least:
                return True
    return False


def _at_full_rate(track: Track, slow: Problem, problem: Problem, factor: int) -> Track:
    """With the same phase and envelope, and room for the harmonics that the lower rate cut off."""
    start = track.start * factor
    length = min(track.stop * factor, problem.length) - start

    def stretch(spline: Spline) -> Spline:
        smoothing = spline.initial_smoothing * factor
        return spline._replace(spacing=spline.spacing * factor, length=length, initial_smoothing=smoothing)

    if track.prior in slow.source_priors:
        prior = problem.source_priors[slow.source_priors.index(track.prior)]
    else:
        low, high = track.prior.rate_range
        prior = replace(track.prior, rate_range=(low / factor, high / factor))
    phase, envelope, harmonics = stretch(track.phase), stretch(track.envelope), MAX_HARMONICS
    return Track.from_splines(
        problem, prior, phase, envelope, start, track.sigma * factor, 1 if track.is_sinusoid else harmonics
    )
