"""Making one track of the pieces of a component: across gaps, and through crossings."""

from itertools import combinations

import numpy as np

from tycoon.arrays import Real
from tycoon.tracks.model import Model
from tycoon.tracks.track import Track

# In scales: the widest gap to bridge, how much of each end to distrust, and the longest crossing.
_WIDEST_GAP, _FRAYED, _LONGEST_CROSSING = 16.0, 1.5, 30.0
# In units of 1 / scale: how far two ends may differ in frequency, and when two ridges blur into one.
_MISMATCH, _CONTACT = 2.5, 4.0
_SWEEPS = 5


def bridge(head: Track, tail: Track, leave: float, arrive: float) -> Track:
    """`head` until `leave`, then the smoothest phase that meets `tail` at `arrive`."""
    a, b = head.at([leave]), tail.at([arrive])
    gap = arrive - leave
    # Flipping a negative amplitude is half a turn of phase.
    flip = float(a.amplitude[0] * b.amplitude[0] < 0)
    expected = a.phase + (a.frequency + b.frequency) * gap / 2
    shift = 2 * np.pi * (np.round((expected - b.phase) / (2 * np.pi) - flip / 2) + flip / 2)
    sign = 1 - 2 * flip

    def curve(times: Real) -> tuple[Real, Real]:
        (early, early_height), (late, late_height) = head.curve(times), tail.curve(times)
        u = np.clip((times - leave) / gap, 0, 1)
        phase = a.phase + (b.phase + shift - a.phase) * u**2 * (3 - 2 * u)
        phase += gap * u * (1 - u) * (a.frequency * (1 - u) - b.frequency * u)
        height = a.amplitude * (1 - u) + sign * b.amplitude * u
        before, after = times < leave, times > arrive
        return (
            np.where(before, early, np.where(after, late + shift, phase)),
            np.where(before, early_height, np.where(after, sign * late_height, height)),
        )

    return Track.along(curve, head.start, tail.stop, min(head.scale, tail.scale), like=max(head, tail, key=len))


def join_pieces(model: Model) -> bool:
    """Join ends to starts wherever that lowers the cost, the likeliest first. Returns whether any were."""
    tracks = list(model.tracks)
    if len(tracks) < 2:
        return False
    start, stop, scale = np.array([(track.start, track.stop, track.scale) for track in tracks]).T
    fray = np.minimum(_FRAYED * scale, (stop - start) / 3)
    ends = [track.at([track.start + f, track.stop - 1 - f]) for track, f in zip(tracks, fray, strict=True)]
    frequency, chirp = np.array([end.frequency for end in ends]), np.array([end.chirp for end in ends])

    # Rows are heads and columns tails.
    width = np.minimum.outer(scale, scale)
    gap = (start + fray) - (stop - 1 - fray)[:, None]
    step = frequency[:, 0] - frequency[:, 1, None]
    sloped = step - gap * (chirp[:, 0] + chirp[:, 1, None]) / 2
    mismatch = np.minimum(np.abs(step), np.abs(sloped)) * width
    ordered = (start > start[:, None]) & (stop > stop[:, None])
    near = (gap < _WIDEST_GAP * np.maximum.outer(scale, scale)) & (gap > -_WIDEST_GAP * width)
    heads, tails = np.nonzero(ordered & near & (mismatch < _MISMATCH))

    # What each original end has become part of; None once that end is used.
    ending: list[Track | None] = list(tracks)
    starting: list[Track | None] = list(tracks)
    for k in np.argsort((mismatch + np.abs(gap) / width / 4)[heads, tails], kind="stable"):
        i, j = heads[k], tails[k]
        head, tail = ending[i], starting[j]
        if head is None or tail is None:
            continue
        leave, arrive = sorted((stop[i] - 1 - fray[i], start[j] + fray[j]))
        spare = max(0.0, width[i, j] - (arrive - leave) / 2)
        joined = bridge(head, tail, leave - spare, arrive + spare)
        if model.propose([head, tail], [joined], sweeps=_SWEEPS):
            ending[i] = starting[j] = None
            for owners in (ending, starting):
                owners[:] = [joined if owner is head or owner is tail else owner for owner in owners]
    return len(model.tracks) < len(tracks)


def resolve_meetings(model: Model) -> bool:
    """Where two tracks come in and two go out, try them both crossing and touching. Returns whether any did."""
    changed = False
    for first, last, frequency, scale in _contacts(model.tracks):
        leave, arrive = first - scale, last + scale
        reach = (_CONTACT + 1) / scale
        involved = [
            track
            for track in model.tracks
            if track.start < arrive and track.stop > leave and _distance(track, first, last, frequency) < reach / 2
        ]
        heads = [track for track in involved if track.start < leave - 2 * scale]
        tails = [track for track in involved if track.stop > arrive + 2 * scale]
        if len(heads) != 2 or len(tails) != 2:
            continue
        heads.sort(key=lambda track: track.at([leave]).frequency[0])
        tails.sort(key=lambda track: -track.at([arrive]).frequency[0])
        options = [
            [bridge(head, tail, leave, arrive) for head, tail in zip(heads, order, strict=True)]
            for order in (tails, tails[::-1])
        ]
        changed |= model.propose(involved, *options, sweeps=2 * _SWEEPS)
    return changed


def _distance(track: Track, first: float, last: float, frequency: float) -> float:
    return float(np.abs(track.at(np.linspace(first, last, 9)).frequency - frequency).min())


def _contacts(tracks: list[Track]) -> list[tuple[float, float, float, float]]:
    """Brief meetings of long tracks: their first and last times, their frequency and their scale."""
    tracks = [track for track in tracks if len(track) > 10 * track.scale]
    ranges = []
    for track in tracks:
        low, high = track.frequency_range()
        ranges.append((low - _CONTACT / track.scale, high))
    contacts = []
    for (a, (low_a, high_a)), (b, (low_b, high_b)) in combinations(zip(tracks, ranges, strict=True), 2):
        if low_a > high_b or low_b > high_a or a.start >= b.stop or b.start >= a.stop:
            continue
        scale = max(a.scale, b.scale)
        times = np.arange(max(a.start, b.start), min(a.stop, b.stop), scale / 2)
        one, other = a.at(times).frequency, b.at(times).frequency
        apart = np.abs(one - other) * scale
        edges = np.flatnonzero(np.diff(apart < _CONTACT, prepend=False, append=False))
        for first, last in edges.reshape(-1, 2):
            closest = first + np.argmin(apart[first:last])
            # A track that breaks off at the meeting has seen only half of it.
            half = max(times[closest] - times[first], times[last - 1] - times[closest]) + scale
            if 2 * half < _LONGEST_CROSSING * scale:
                middle = (one[closest] + other[closest]) / 2
                contacts.append((times[closest] - half, times[closest] + half, middle, scale))
    return contacts
