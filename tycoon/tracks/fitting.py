"""Fitting tracks to one window: a quick sketch at one scale, and the polish of the final set."""

import numpy as np

from tycoon.tracks.ends import with_better_ends
from tycoon.tracks.faint import faint_ridges
from tycoon.tracks.links import join_pieces
from tycoon.tracks.meetings import resolve_meetings
from tycoon.tracks.model import Model
from tycoon.tracks.problem import Problem
from tycoon.tracks.pruning import cut_faults, prune
from tycoon.tracks.ridges import strong_ridges
from tycoon.tracks.spectrogram import Spectrogram
from tycoon.tracks.track import Track

_FIRST_SMOOTHING, _SKETCH_SMOOTHING, _LAST_SMOOTHING = 0.7, 0.55, 0.35
# Sketches assume this many times the floor, or they would be compared on their unfinished fits.
# The polish then lowers the noise by this factor a round.
_SKETCH_BLUR, _COOLING = 50.0, 8.0
# Faint components inflate an estimate of the noise. Sketches assume the first share of it, and the
# residual may bring it down to the second.
_DOUBT, _LEAST_REVISION = 0.85, 0.65
# What no track can explain counts as noise too, by this share.
_MISFIT = 0.25
# In nats: a piece that does not yet pay for itself may do so once it is joined to others.
_PROBATION = -12.0
# One that is sought on the off chance has to do better.
_SURE = 5.0
_ROUNDS, _SWEEPS, _TOLERANCE = 6, 8, 2e-3


def sketch(problem: Problem, scale: float, most_pieces: float) -> Model:
    """A quick explanation. One in very many pieces is at the wrong scale, and not worth arranging."""
    variance = max(problem.variance * (_DOUBT if problem.revisable else 1), _SKETCH_BLUR * problem.floor)
    model = Model(problem, variance)
    _add_ridges(problem, model, scale, _PROBATION)
    model.smoothing = _SKETCH_SMOOTHING
    model.settle(2, _TOLERANCE)
    if len(model.tracks) <= most_pieces:
        _rearrange(model)
        model.settle(2, _TOLERANCE)
    prune(model, _PROBATION)
    return model


def polish(problem: Problem, model: Model, scale: float, shortest: float) -> bool:
    """Refine until the cost stops falling, seeking more ridges at `scale`. Returns whether it did stop."""
    model.smoothing = _LAST_SMOOTHING
    if model.variance > problem.variance:
        # The sketch judged its meetings through a blur.
        model.examined = []
    converged = False
    for turn in range(_ROUNDS):
        variance = _noise_variance(problem, model)
        cooled = model.variance / _COOLING <= variance
        model.variance = max(variance, model.variance / _COOLING)
        model.settle(3, _TOLERANCE)
        cost = model.cost
        if turn == 0:
            cut_faults(model)
        _rearrange(model)
        # Finer knots come later, or they would paper over a wrong turn at a meeting.
        if turn > 0:
            _add_knots(model, shortest, problem.sparsest)
        settled = model.settle(_SWEEPS, _TOLERANCE)
        prune(model, _PROBATION if turn < 2 else 0.0)
        if turn < _ROUNDS - 2:
            _add_ridges(problem, model, scale, _PROBATION if turn == 0 else 0.0)
        # A weak tone beside fast components shows only under a window that none of them would choose.
        if (
            turn == 0
            and problem.variance > problem.floor
            and (longest := len(model.residual) / 16) > 3 * scale
        ):
            _add_ridges(problem, model, longest, _SURE)
        if cooled and settled and abs(model.cost - cost) <= 5 * _TOLERANCE * cost:
            converged = True
            break
    cut_faults(model)
    while prune(model, 0.0):
        model.settle(_SWEEPS, _TOLERANCE)
    return converged


def _noise_variance(problem: Problem, model: Model) -> float:
    variance, left = problem.variance, model.residual_variance()
    if problem.revisable:
        variance = min(max(left, _LEAST_REVISION * variance), variance)
    return max(variance, problem.floor, min(_MISFIT * left, model.variance))


def _add_ridges(problem: Problem, model: Model, scale: float, least: float) -> None:
    # What other tracks leave is mostly their echoes and misfit, so a newcomer has to convince.
    late = bool(model.tracks)
    for find in (strong_ridges, faint_ridges) if problem.allowance > 0 else (strong_ridges,):
        found = find(Spectrogram(model.residual, scale, model.variance))
        model.swap([], found)
        for _ in range(2):
            for track in found:
                track.refit(model.residual, model.variance, _FIRST_SMOOTHING)
        doubtful = [track for track in found if late and not _convincing(track, len(model.residual))]
        model.swap(doubtful, [])
        prune(model, least, [track for track in found if track not in doubtful])


def _convincing(track: Track, length: int) -> bool:
    return track.steady and track.calm_over(track.scale) and len(track) > min(8 * track.scale, length / 2)


def _add_knots(model: Model, shortest: float, sparsest: float) -> None:
    """Give a shorter scale to each track that is held smoother than it wants to be."""
    for track in list(model.tracks):
        if track.held and track.steady and track.scale > shortest * 1.01 and track.calm_over(sparsest):
            scale = max(track.scale / np.sqrt(2), shortest)
            finer = Track.along(track.curve, track.start, track.stop, scale, like=track)
            model.propose([track], [finer], sweeps=3)


def _rearrange(model: Model) -> None:
    resolve_meetings(model)
    join_pieces(model)
    moved = False
    for track in sorted(model.tracks, key=lambda track: -track.energy):
        better = with_better_ends(track, model.residual, model.variance) if track.steady else None
        moved |= better is not None and model.propose([track], [better], sweeps=4)
    if moved:
        join_pieces(model)
