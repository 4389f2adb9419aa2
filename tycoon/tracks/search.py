"""The search for the cheapest explanation of one window of signal."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tycoon.arrays import Real
from tycoon.tracks.ends import with_better_ends
from tycoon.tracks.fusion import adopt
from tycoon.tracks.links import join_pieces
from tycoon.tracks.meetings import resolve_meetings
from tycoon.tracks.model import Model
from tycoon.tracks.pruning import prune, cut_faults
from tycoon.tracks.ridges import strong_ridges
from tycoon.tracks.faint import faint_ridges
from tycoon.tracks.spectrogram import Spectrogram
from tycoon.tracks.track import Track
from tycoon.tracks.trend import Trend

_FIRST_SMOOTHING, _SKETCH_SMOOTHING, _LAST_SMOOTHING = 0.9, 0.55, 0.35
# The sparsest spectrogram's window tends to be too long, so the steps down are finer,
# and go on past one that does not help.
_STEPS = (2**-0.5, 2), (2.0, 1)
# Sketches assume this many times the floor, or they would be compared on their unfinished fits.
_SKETCH_BLUR, _COOLING = 50.0, 8.0
# Faint components inflate an estimate of the noise, by up to these factors.
_DOUBT, _LEAST_REVISION = 0.85, 0.65
# What no track can explain counts as noise too, by this share.
_MISFIT = 0.25
_ROUNDS, _SWEEPS = 6, 8
_TOLERANCE = 2e-3
# A piece that does not yet pay for itself may do so once it is joined to others.
_PROBATION = -16.0


@dataclass(frozen=True)
class Problem:
    """A signal in white noise of `variance`, which `estimated` allows the search to revise.

    The model is never taken to hold more closely than `floor`, and scales stay within `limits`.
    """

    signal: Real
    trend: Trend
    variance: float
    estimated: bool
    floor: float
    limits: tuple[float, float]


def explain(problem: Problem, scales: Sequence[float]) -> tuple[Model, bool]:
    """Sketch at each of `scales`, and outwards from there while that helps; then polish.

    Also returns whether the cost converged.
    """
    shortest, longest = problem.limits
    model = _sketch(problem, scales[0], np.inf)
    tried = [scales[0]]
    for origin in scales:
        for ratio, patience in _STEPS:
            scale, misses = origin, 0
            while misses < patience and shortest / 1.4 < scale < longest * 2:
                within = min(max(scale, shortest), longest)
                if np.abs(np.log2(np.divide(tried, within))).min() > 0.3:
                    tried.append(within)
                    rival = _sketch(problem, within, 2 * len(model.tracks) + 6)
                    # Under a short window anything at all is one cheap, shaking track.
                    helped = adopt(model, rival.tracks, steady_only=within < scales[0])
                    misses = 0 if helped else misses + 1
                scale *= ratio
    return model, _polish(problem, model, main_scale(model.tracks) or scales[0])


def main_scale(tracks: Sequence[Track]) -> float | None:
    """The scale at which most of the energy was found."""
    energies: dict[float, float] = {}
    for track in tracks:
        energies[track.scale] = energies.get(track.scale, 0.0) + track.energy
    return max(energies, key=energies.__getitem__, default=None)


def _sketch(problem: Problem, scale: float, most_pieces: float) -> Model:
    """A quick explanation. One in very many pieces is at the wrong scale, and not worth arranging."""
    variance = max(problem.variance * (_DOUBT if problem.estimated else 1), _SKETCH_BLUR * problem.floor)
    model = Model(problem.signal, variance, problem.trend)
    _add_ridges(problem, model, scale, _PROBATION)
    model.smoothing = _SKETCH_SMOOTHING
    model.settle(2, _TOLERANCE)
    if len(model.tracks) <= most_pieces:
        _rearrange(model)
        model.settle(2, _TOLERANCE)
    prune(model, _PROBATION)
    return model


def _polish(problem: Problem, model: Model, scale: float) -> bool:
    model.smoothing = _LAST_SMOOTHING
    converged = False
    for turn in range(_ROUNDS):
        variance = problem.variance
        if problem.estimated:
            variance = min(max(model.residual_variance(), _LEAST_REVISION * variance), variance)
        variance = max(variance, problem.floor, min(_MISFIT * model.residual_variance(), model.variance))
        cooled = model.variance / _COOLING <= variance
        model.variance = max(variance, model.variance / _COOLING)
        model.settle(3, _TOLERANCE)
        cost = model.cost
        _add_knots(model, problem.limits[0])
        if turn == 0:
            cut_faults(model)
        _rearrange(model)
        settled = model.settle(_SWEEPS, _TOLERANCE)
        prune(model, _PROBATION if turn < 2 else 0.0)
        added = turn < _ROUNDS - 2 and _add_ridges(problem, model, scale, _PROBATION if turn == 0 else 0.0)
        if cooled and settled and not added and model.cost > cost * (1 - 5 * _TOLERANCE):
            converged = True
            break
    cut_faults(model)
    while prune(model, 0.0):
        model.settle(_SWEEPS, _TOLERANCE)
    return converged


def _add_ridges(problem: Problem, model: Model, scale: float, least: float) -> bool:
    # Where there is no noise, whatever is faint is misfit.
    finders = (strong_ridges, faint_ridges) if model.variance <= problem.variance > problem.floor else (strong_ridges,)
    # What other tracks leave is mostly their echoes and misfit, so a newcomer has to be steady.
    late = bool(model.tracks)
    added = [_add(model, find(Spectrogram(model.residual, scale, model.variance)), least, late) for find in finders]
    return any(added)


def _add(model: Model, found: list[Track], least: float, steady_only: bool) -> bool:
    if not found:
        return False
    model.swap([], found)
    for _ in range(2):
        for track in found:
            track.refit(model.residual, model.variance, _FIRST_SMOOTHING)
    count = len(model.tracks) - len(found)
    if steady_only:
        model.swap([track for track in found if not track.steady], [])
    prune(model, least, [track for track in found if track.steady or not steady_only])
    return len(model.tracks) > count


def _add_knots(model: Model, shortest: float) -> None:
    """Give a shorter scale to each track that is held smoother than it wants to be."""
    for track in list(model.tracks):
        if track.held and track.steady and track.scale > shortest:
            scale = max(track.scale / np.sqrt(2), shortest)
            model.propose([track], [Track.along(track.curve, track.start, track.stop, scale, like=track)], sweeps=3)


def _rearrange(model: Model) -> None:
    resolve_meetings(model)
    join_pieces(model)
    moved = False
    for track in sorted(model.tracks, key=lambda track: -track.energy):
        better = with_better_ends(track, model.residual, model.variance) if track.steady else None
        moved |= better is not None and model.propose([track], [better], sweeps=4)
    if moved:
        join_pieces(model)
