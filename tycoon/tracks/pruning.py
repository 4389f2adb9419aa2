"""Dropping the tracks that are not components."""

import numpy as np

from tycoon.tracks.model import Model
from tycoon.tracks.track import Track

_LEAST_CYCLES = 2.0
# A track within this distance (in units of 1 / scale) of one this much stronger is that one's misfit.
_SHADOW_WIDTH, _SHADOW_DEPTH = 4.0, 4.0


def prune(model: Model, least: float, suspects: list[Track] | None = None) -> int:
    """Drop trends, shadows, and tracks that gain no more than `least` nats. Returns how many went."""
    count = len(model.tracks)
    everyone = list(model.tracks)
    boxes = np.array([(t.start, t.stop, *t.frequency_range(), t.energy / len(t)) for t in everyone])
    for track in sorted(everyone if suspects is None else suspects, key=model.gain):
        cycles = (track.phase[-2] - track.phase[1]) / (2 * np.pi)
        if not (model.gain(track) > least and cycles > _LEAST_CYCLES) or _in_shadow(track, everyone, boxes):
            model.swap([track], [])
    return count - len(model.tracks)


def _in_shadow(track: Track, everyone: list[Track], boxes: np.ndarray) -> bool:
    start, stop, low, high, power = boxes.T
    width = _SHADOW_WIDTH / track.scale
    own_low, own_high = track.frequency_range()
    near = (start < track.stop) & (stop > track.start) & (low < own_high + width) & (high > own_low - width)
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
