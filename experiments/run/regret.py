"""The `regret` command: is the track solver's search at fault on a draw, or its model?

The regret is the cost of what the search found, less that of a fit that starts from the truth.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from experiments.errors import UserError
from experiments.metrics.blunder import blunder
from experiments.run.single import draw_of
from experiments.signals import Signal, TrueComponent
from tycoon import Component, TimeFrequency
from tycoon.arrays import Real, Samples
from tycoon.tracks.constants import Constants
from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.model.noise import Noise
from tycoon.tracks.model.problem import Problem
from tycoon.tracks.model.source_prior import SourcePrior
from tycoon.tracks.model.track import Track
from tycoon.tracks.model.waveform import MAX_HARMONICS
from tycoon.tracks.prepare.signal import PreparedSignal
from tycoon.tracks.proposals.phase import interpolate_phase
from tycoon.tracks.proposals.pulses import track_through_pulses
from tycoon.tracks.proposals.ridges import KNOTS_PER_SIGMA
from tycoon.tracks.search.acceptance import Trials, refit, refit_in_white_noise
from tycoon.tracks.search.editing import edit_tracks
from tycoon.tracks.search.window import search_window

# In samples: the truth does not say how close the knots should be, so each of these is tried.
_SPACINGS = (2, 4, 8, 16, 32, 64)
# A wave whose peak is so many times its root mean square is a train of pulses.
_PULSE_CREST = 3.0


class _SeveralWindows(UserError):
    """A cost belongs to one window."""


class Regret(NamedTuple):
    """Costs are in nats."""

    searched: float
    from_truth: float
    search_blunders: bool
    truth_blunders: bool

    @property
    def verdict(self) -> str:
        if not self.search_blunders:
            return "no blunder"
        if self.truth_blunders:
            return "the model is at fault: a fit from the truth blunders too"
        return (
            "the search is at fault"
            if self.searched > self.from_truth
            else "the cost is at fault: it prefers the blunder"
        )


def regret(truth: Signal, samples: Samples) -> Regret:
    """Of the solver with no prior information."""
    if not truth.components:
        raise UserError("this signal has no true components to start from: choose a synthetic one")
    band = truth.band[0] / truth.fs, 0.5
    prepared = PreparedSignal.of(np.atleast_2d(samples), None, band, (SourcePrior(band),), None, Constants())
    if prepared.windows(None)[1:]:
        raise _SeveralWindows(
            f"the regret is of one window, and {truth.length:,} samples need several: shorten the signal"
        )
    problem, unit = prepared.problem(slice(0, prepared.signal.shape[2]))
    found = search_window(problem, None).best.at_floor(problem.floor)
    fits = (
        _fit_from(
            problem, [_track(problem, part, truth, prepared.factor, spacing) for part in truth.components]
        )
        for spacing in _SPACINGS
    )
    true = min(fits, key=lambda fit: (len(fit.tracks) < len(truth.components), fit.cost))
    wrong = (bool(blunder(_result(each, truth, unit, prepared.factor), truth)) for each in (found, true))
    return Regret(found.cost, true.cost, *wrong)


def main(overrides: Sequence[str], realizations: range) -> int:
    print("Draw    Search  From truth    Regret  Verdict")
    rows = []
    for realization in realizations:
        try:
            rows.append(row := regret(*draw_of(overrides, realization)[1:]))
        except _SeveralWindows:
            if len(realizations) == 1:
                raise
            print(f"{realization:4d}  left out, as it takes several windows", flush=True)
            continue
        costs = f"{row.searched:8.0f}  {row.from_truth:10.0f}  {row.searched - row.from_truth:+8.0f}"
        print(f"{realization:4d}  {costs}  {row.verdict}", flush=True)
    by_search, by_truth = (sum(row[k] for row in rows) for k in (2, 3))
    print(
        f"Costs are in nats. Blunders in {len(rows)}: {by_search} by the search, {by_truth} from the truth."
    )
    return 0


def _track(problem: Problem, part: TrueComponent, truth: Signal, factor: int, spacing: int) -> Track:
    rate, prior = np.nan_to_num(part.frequency) / truth.fs, problem.source_priors[0]
    phase, sounding = 2 * np.pi * (np.cumsum(rate) - rate / 2), np.flatnonzero(part.amplitude)
    wave = np.atleast_2d(truth.samples if part.signal is None else part.signal)[0]
    unit_wave = wave[sounding] / part.amplitude[sounding]
    first = np.mean(unit_wave * np.exp(-1j * phase[sounding]))
    is_sinusoid = part.signal is None or abs(first) ** 2 * (2 - problem.is_complex) > 0.98 * np.mean(
        np.abs(unit_wave) ** 2
    )
    if (
        not is_sinusoid
        and np.abs(unit_wave).max() > _PULSE_CREST * unit_wave.std()
        and np.abs(np.diff(rate)).max() > 1e-3 * rate.mean()
    ):
        times = 1.0 + np.flatnonzero(np.abs(np.diff(rate)) > 1e-9)
        return track_through_pulses(problem, prior, times[np.append(True, np.diff(times) > 2)] / factor)
    span = slice(-(-sounding[0] // factor), sounding[-1] // factor + 1)
    samples, phase = (
        np.arange(-1.0, len(phase) + 1),
        np.pad(phase + np.angle(first), 1, "reflect", reflect_type="odd"),
    )
    curve = interpolate_phase(
        samples / factor, phase, factor * (phase[1] - phase[0]), factor * (phase[-1] - phase[-2])
    )
    return Track.from_phase(
        problem, prior, curve, span, KNOTS_PER_SIGMA * spacing, spacing, 1 if is_sinusoid else MAX_HARMONICS
    )


def _fit_from(problem: Problem, tracks: list[Track]) -> Explanation:
    """Refined as the search would refine it, but never regrouped."""
    white = Noise.white(problem, np.full(len(problem.signal), problem.constants.search.coarse_floor))
    current = Explanation.empty(problem).replace([], tracks, white)
    for _ in range(4):
        current = refit_in_white_noise(current)
        current = refit(current, current.tracks)
    return edit_tracks(current, current.tracks, [], Trials(problem.constants.search.trials))


def _result(fit: Explanation, truth: Signal, unit: Real, factor: int) -> TimeFrequency:
    """With one component for each whole source."""
    sources = []
    for track in fit.tracks:
        places = np.arange(track.start * factor, min(track.stop * factor, truth.length)) / factor
        wave, rate = track.analytic_at(places) * unit[:, None], track.rate_at(places) * truth.fs / factor
        shaped, real = wave if truth.samples.ndim == 2 else wave[0], not fit.problem.is_complex
        sources.append(Component(shaped, rate, truth.fs, track.start * factor, truth.length, real=real))
    return TimeFrequency([0], [0], [[0]], components=sources)
