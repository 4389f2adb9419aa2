"""Combining explanations found at different scales, so that each component gets the one that suits it."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from tycoon.tracks.model import Model
from tycoon.tracks.track import Track

# Two tracks tell of the same thing if they share this much of the weaker one's energy.
_SAME = 0.15
# A tone with periodic frequency modulation is also a sum of steady sidebands, which are cheaper to
# describe. The paper's model has slow amplitudes and fast frequencies, and so prefers the one tone: if
# it replaces this many, loses at most this share of the sidebands, and keeps its amplitude.
_MORE, _LOSS = 2.5, 0.2
# How many of its own scales an amplitude must keep for, and a still frequency's spread in 1 / scale.
_CALM_FOR, _STILL = 16.0, 0.05


def adopt(model: Model, rivals: list[Track], sparsest: float, only_sidebands: bool) -> bool:
    """Take from a rival explanation each part that it tells better. Returns whether much was taken.

    `sparsest` is the scale of the sparsest spectrogram.
    """
    taken = 0.0
    for old, new in _groups(list(model.tracks), rivals):
        if not new or _gathers_sidebands(model, old, new, sparsest, rivals_gather=False):
            continue
        if _gathers_sidebands(model, old, new, sparsest, rivals_gather=True) or (
            not only_sidebands and model.prefers(old, new)
        ):
            model.swap(old, new)
            model.examined = []
            # They were fitted beside other neighbours, whose misfit they would otherwise import.
            for track in 2 * new:
                track.refit(model.residual, model.variance, model.smoothing)
            taken += sum(track.energy for track in new)
    return taken > 0.1 * sum(track.energy for track in model.tracks)


def _groups(own: list[Track], rivals: list[Track]) -> list[tuple[list[Track], list[Track]]]:
    tracks = own + rivals
    if not rivals:
        return []
    start, stop, low, high, energy = np.array([(t.start, t.stop, t.low, t.high, t.energy) for t in tracks]).T
    reach = 4 / np.array([track.scale for track in tracks])
    meets = (start < stop[:, None]) & (low - reach < (high + reach)[:, None])
    meets &= meets.T.copy()
    shared = np.zeros(meets.shape)
    for i, j in np.argwhere(meets[: len(own), len(own) :]) + np.array([0, len(own)]):
        a, b = tracks[i], tracks[j]
        first, last = max(a.start, b.start), min(a.stop, b.stop)
        shared[i, j] = (
            a.waveform[first - a.start : last - a.start] @ b.waveform[first - b.start : last - b.start]
        )
    shared += shared.T
    # A weak track overlaps several by chance, and must not tie them together.
    weaker = energy[:, None] <= energy
    same = weaker & (shared > np.maximum(_SAME * energy, 0.5 * shared.max(axis=1))[:, None])
    count, label = connected_components(same, directed=False)
    groups: list[tuple[list[Track], list[Track]]] = [([], []) for _ in range(count)]
    for k, track in enumerate(tracks):
        groups[label[k]][k >= len(own)].append(track)
    return groups


def _one_tone(track: Track, sparsest: float) -> bool:
    """Whether only its frequency moves, or only its amplitude. Beats and echoes move both."""
    if track.calm_over(min(sparsest, _CALM_FOR * track.scale)):
        return True
    wavering = float(np.diff(track.phase[1:-1]).std()) * track.scale / track.spacing
    return wavering < _STILL and bool(track.amplitude[2:-2].min(initial=1) > 0)


def _mostly_tones(tracks: list[Track], sparsest: float) -> bool:
    calm = sum(track.energy for track in tracks if _one_tone(track, sparsest))
    return calm > 0.7 * sum(track.energy for track in tracks)


def _gathers_sidebands(
    model: Model, old: list[Track], new: list[Track], sparsest: float, rivals_gather: bool
) -> bool:
    few, many = (new, old) if rivals_gather else (old, new)
    if not few or sum(map(len, many)) < _MORE * sum(map(len, few)) or not _mostly_tones(few, sparsest):
        return False
    sidebands = sum(sorted(track.energy for track in many)[: -len(few)])
    changed = model.residual_with(old, new)
    rise = float(changed @ changed - model.residual @ model.residual)
    # Mallows's correction: a freer fit absorbs noise as well.
    absorbed = 2 * model.variance * (sum(t.freedom for t in few) - sum(t.freedom for t in many))
    return (rise if rivals_gather else -rise) + absorbed < _LOSS * sidebands
