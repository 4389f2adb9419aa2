"""Dropping the tracks that are not components."""

import numpy as np
from scipy.ndimage import maximum_filter1d

from tycoon.tracks.model import Model
from tycoon.tracks.track import STEEPEST, Track

_LEAST_CYCLES = 2.0
# A track within this distance (in units of 1 / scale) of one this much stronger is that one's misfit.
_SHADOW_WIDTH, _SHADOW_DEPTH = 4.0, 4.0
# A track is silent below this share of its amplitude nearby; or the larger one, if that is lost in noise.
_SILENT, _FAINT = 0.04, 0.25
_NEARBY_KNOTS, _LEAST_SILENT_KNOTS, _LEAST_KNOTS = 41, 3, 4


def cut_faults(model: Model) -> None:
    """Cut out the stretches where a track has faded away or run wild, and its frequency means nothing."""
    for track in list(model.tracks):
        height = np.abs(track.amplitude[1:-1])
        nearby = maximum_filter1d(height, _NEARBY_KNOTS, mode="nearest")
        lost = height**2 * track.scale < model.variance
        silent = (height < _SILENT * nearby) | (lost & (height < _FAINT * np.maximum(nearby, height.mean())))
        steps = np.diff(track.phase)
        wild = (np.abs(np.diff(steps)) > STEEPEST * (track.spacing / track.scale) ** 2) | (steps[1:] <= 0)
        cut = silent | maximum_filter1d(wild, _LEAST_SILENT_KNOTS)
        runs = np.flatnonzero(np.diff(cut, prepend=False, append=False)).reshape(-1, 2)
        runs = runs[runs[:, 1] - runs[:, 0] >= _LEAST_SILENT_KNOTS]
        if not len(runs):
            continue
        times = np.clip(np.append(track.knots[1:-1], track.stop), track.start, track.stop).astype(int)
        spans = times[np.r_[0, runs.ravel(), len(height)]].reshape(-1, 2)
        pieces = [
            Track.along(track.curve, int(start), int(stop), track.scale, like=track)
            for start, stop in spans
            if stop - start >= _LEAST_KNOTS * track.spacing
        ]
        model.swap([track], pieces)
        for piece in pieces:
            piece.refit(model.residual, model.variance, model.smoothing)


def prune(model: Model, least: float, suspects: list[Track] | None = None) -> int:
    """Drop trends, shadows, and tracks that gain no more than `least` nats. Returns how many went."""
    count = len(model.tracks)
    everyone = list(model.tracks)
    boxes = np.array([(t.start, t.stop, t.low, t.high, t.energy / len(t)) for t in everyone])
    for track in sorted(everyone if suspects is None else suspects, key=model.gain):
        cycles = (track.phase[-2] - track.phase[1]) / (2 * np.pi)
        if not (model.gain(track) > least and cycles > _LEAST_CYCLES) or _in_shadow(track, everyone, boxes):
            model.swap([track], [])
    return count - len(model.tracks)


def _in_shadow(track: Track, everyone: list[Track], boxes: np.ndarray) -> bool:
    start, stop, low, high, power = boxes.T
    width = _SHADOW_WIDTH / track.scale
    near = (
        (start < track.stop) & (stop > track.start) & (low < track.high + width) & (high > track.low - width)
    )
    stronger = np.flatnonzero(near & (power > _SHADOW_DEPTH * track.energy / len(track)))
    if not len(stronger):
        return False
    times = np.linspace(track.start, track.stop - 1, 32)
    own = track.at(times)
    shaded = np.zeros(len(times), bool)
    for k in stronger:
        other = everyone[k].at(times)
        beside = (times > start[k] - track.scale) & (times < stop[k] + track.scale)
        beside &= np.abs(other.frequency - own.frequency) < width
        shaded |= beside & (np.abs(other.amplitude) > _SHADOW_DEPTH * np.abs(own.amplitude))
    return bool(shaded.mean() > 0.5)
