"""The search for the cheapest explanation of one window of signal."""

from collections.abc import Sequence

import numpy as np

from tycoon.arrays import Real
from tycoon.tracks.ends import with_better_ends
from tycoon.tracks.fusion import adopt
from tycoon.tracks.links import join_pieces, resolve_meetings
from tycoon.tracks.model import Model
from tycoon.tracks.pruning import prune
from tycoon.tracks.ridges import find_ridges
from tycoon.tracks.track import Track
from tycoon.tracks.trend import Trend

_FIRST_SMOOTHING, _SKETCH_SMOOTHING, _LAST_SMOOTHING = 0.9, 0.55, 0.35
_ROUNDS, _SWEEPS = 6, 8
_TOLERANCE = 2e-3
# A piece that does not yet pay for itself may do so once it is joined to others.
_PROBATION = -12.0


def explain(
    signal: Real, variance: float, trend: Trend, scales: Sequence[float], limits: tuple[float, float]
) -> tuple[Model, bool]:
    """Sketch at each of `scales`, and outwards by octaves within `limits` while that helps; then polish.

    Also returns whether the cost converged.
    """
    model = _sketch(signal, variance, trend, scales[0])
    tried = [scales[0]]
    for origin in scales:
        for ratio in (0.5, 2.0):
            scale, helped = origin, True
            while helped and limits[0] / 1.5 < scale < limits[1] * 1.5:
                within = min(max(scale, limits[0]), limits[1])
                if np.abs(np.log2(np.divide(tried, within))).min() > 0.3:
                    tried.append(within)
                    helped = adopt(model, _sketch(signal, variance, trend, within).tracks)
                scale *= ratio
    return model, _polish(model, main_scale(model.tracks) or scales[0], limits[0])


def main_scale(tracks: Sequence[Track]) -> float | None:
    """The scale at which most of the energy was found."""
    energies: dict[float, float] = {}
    for track in tracks:
        energies[track.scale] = energies.get(track.scale, 0.0) + track.energy
    return max(energies, key=energies.__getitem__, default=None)


def _sketch(signal: Real, variance: float, trend: Trend, scale: float) -> Model:
    model = Model(signal, variance, trend)
    _add_ridges(model, scale, _PROBATION)
    model.smoothing = _SKETCH_SMOOTHING
    model.settle(2, _TOLERANCE)
    _rearrange(model)
    model.settle(2, _TOLERANCE)
    prune(model, _PROBATION)
    return model


def _polish(model: Model, scale: float, shortest: float) -> bool:
    model.smoothing = _LAST_SMOOTHING
    model.settle(_SWEEPS, _TOLERANCE)
    converged = False
    for turn in range(_ROUNDS):
        cost = model.cost
        _add_knots(model, shortest)
        _rearrange(model)
        settled = model.settle(_SWEEPS, _TOLERANCE)
        prune(model, _PROBATION if turn < 2 else 0.0)
        added = turn < _ROUNDS - 2 and _add_ridges(model, scale, _PROBATION if turn == 0 else 0.0)
        if settled and not added and model.cost > cost * (1 - 5 * _TOLERANCE):
            converged = True
            break
    while prune(model, 0.0):
        model.settle(_SWEEPS, _TOLERANCE)
    return converged


def _add_ridges(model: Model, scale: float, least: float) -> bool:
    found = find_ridges(model.residual, scale, model.variance)
    model.swap([], found)
    for _ in range(2):
        for track in found:
            track.refit(model.residual, model.variance, _FIRST_SMOOTHING)
    return prune(model, least, found) < len(found)


def _add_knots(model: Model, shortest: float) -> None:
    """Give a shorter scale to each track that is held smoother than it wants to be."""
    for track in list(model.tracks):
        if track.held and track.scale > shortest:
            scale = max(track.scale / np.sqrt(2), shortest)
            model.propose([track], [Track.along(track.curve, track.start, track.stop, scale, like=track)], sweeps=3)


def _rearrange(model: Model) -> None:
    resolve_meetings(model)
    join_pieces(model)
    moved = False
    for track in sorted(model.tracks, key=lambda track: -track.energy):
        better = with_better_ends(track, model.residual, model.variance)
        moved |= better is not None and model.propose([track], [better], sweeps=4)
    if moved:
        join_pieces(model)
