"""Making one track of the pieces of a component."""

import numpy as np

from tycoon.arrays import Real
from tycoon.tracks.model import Model
from tycoon.tracks.track import Curve, Track

# In scales: the widest gap to bridge, that between unsteady tracks, and how much of each end to distrust.
_WIDEST_GAP, _UNSTEADY_GAP, _FRAYED = 16.0, 5.0, 1.5
# How far two ends may differ in frequency, in units of 1 / scale.
_MISMATCH = 2.5
_SWEEPS = 5


def bridges(head: Track, tail: Track, leave: float, arrive: float) -> list[Curve]:
    """`head` until `leave`, then a smooth phase that meets `tail` at `arrive`.

    The number of cycles in between is unknown: the likeliest comes first, and then the next if it is close.
    """
    phase, frequency, chirp, height = np.array([head.at([leave]), tail.at([arrive])])[:, :, 0].T.tolist()
    gap = arrive - leave
    # Flipping a negative amplitude is half a turn of phase.
    flip = float(height[0] * height[1] < 0)
    sign = 1 - 2 * flip
    expected = phase[0] + sum(frequency) / 2 * gap + (chirp[0] - chirp[1]) * gap**2 / 24
    turns = (expected - phase[1]) / (2 * np.pi) - flip / 2

    def curve_with(whole_turns: float) -> Curve:
        shift = 2 * np.pi * (whole_turns + flip / 2)
        rise, first_slope, last_slope = phase[1] + shift - phase[0], gap * frequency[0], gap * frequency[1]
        square, cube = 3 * rise - 2 * first_slope - last_slope, first_slope + last_slope - 2 * rise

        def curve(times: Real) -> tuple[Real, Real]:
            first, last = times.searchsorted(leave), times.searchsorted(arrive)
            early, late = head.curve(times[:first]), tail.curve(times[last:])
            u = (times[first:last] - leave) / gap
            between = phase[0] + u * (first_slope + u * (square + u * cube))
            return (
                np.concatenate([early[0], between, late[0] + shift]),
                np.concatenate([early[1], height[0] + (sign * height[1] - height[0]) * u, sign * late[1]]),
            )

        return curve

    nearest = float(np.rint(turns))
    doubtful = abs(turns - nearest) > 0.2
    return [curve_with(nearest), *([curve_with(nearest + np.sign(turns - nearest))] if doubtful else [])]


def _joined(curve: Curve, head: Track, tail: Track) -> Track:
    return Track.along(
        curve, head.start, tail.stop, min(head.scale, tail.scale), like=max(head, tail, key=len)
    )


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
    steady = np.array([track.steady for track in tracks])
    reach = np.where(steady | steady[:, None], _WIDEST_GAP, _UNSTEADY_GAP)
    near = (gap < reach * np.maximum.outer(scale, scale)) & (gap > -reach * width)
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
        options = (
            [_joined(curve, head, tail)] for curve in bridges(head, tail, leave - spare, arrive + spare)
        )
        if model.propose([head, tail], *options, sweeps=_SWEEPS):
            ending[i] = starting[j] = None
            for owners in (ending, starting):
                owners[:] = [
                    model.tracks[-1] if owner is head or owner is tail else owner for owner in owners
                ]
    return len(model.tracks) < len(tracks)
