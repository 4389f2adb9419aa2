"""Deciding what happens where two components come close: they may touch, or cross.

A spectrogram shows one blurred ridge there, and the first guess takes either way out. Each way of
pairing what comes in with what goes out is fitted to that stretch alone, and the cheapest is kept.
"""

from functools import partial
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from tycoon.arrays import Real
from tycoon.tracks.links import bridges
from tycoon.tracks.model import Model
from tycoon.tracks.track import Curve, Track

# Ridges blur into one within this distance, in units of 1 / scale.
_CONTACT = 3.5
# Tracks that pass each other no closer than this have been told apart.
_CLEAR = 2.2
# Meetings are not examined when the powers differ by this factor, or more tracks than this take part.
_UNEQUAL, _CROWD = 30.0, 5
# Nor between tracks with less than this share of the strongest one's energy.
_NEGLIGIBLE = 1e-3
# How often one place is examined, and the least mean distance between meetings, in scales.
_LOOKS, _TANGLE = 3, 8.0
# In scales: the longest meeting, the stretch fitted on each side, and the half-widths of the part redrawn.
_LONGEST, _MARGIN, _REDRAWN = 30.0, 5.0, (1.5, 3.0)
# Ways out are compared with at least this much noise for the tracks' power, or a few steps of
# fitting would not be enough to tell them apart.
_BLUR, _PATIENT = 1e-2, 6.0
# The smoothing at each step of fitting, how many ways go on to the next, and how many nats behind.
_STEPS = (0.9, 6, 60.0), (0.8, 4, 25.0), (0.6, 3, 12.0), (0.45, 2, 8.0), (0.45, 2, 8.0), (0.45, 1, 0.0)
# In nats: the prejudice against tracks that swap places with a swerve, and for leaving things alone.
_SWERVE, _INERTIA = 15.0, 1.0


class _Meeting(NamedTuple):
    time: float
    frequency: float
    scale: float
    half_width: float


class _Route(NamedTuple):
    curve: Curve
    start: int
    stop: int
    like: Track


class _Way(NamedTuple):
    """One account of a meeting, and a prejudice against it in nats."""

    routes: list[_Route]
    prejudice: float


def resolve_meetings(model: Model) -> None:
    meetings = _meetings(model.tracks)
    # Meetings at every turn are a tangle of echoes or noise, which no rearranging will sort out.
    if len(meetings) > _CROWD and _TANGLE * sum(meeting.scale for meeting in meetings) > len(model.residual):
        return
    for meeting in meetings:
        time, frequency, scale, _ = meeting
        if (
            sum(abs(time - t) < 2 * scale and abs(frequency - f) * scale < 2 for t, f in model.examined)
            < _LOOKS
        ):
            changed = _resolve(model, meeting)
            model.examined += [(time, frequency)] * (1 if changed else _LOOKS)


def _resolve(model: Model, meeting: _Meeting) -> bool:
    time, _, scale, half_width = meeting
    widest = max(half_width, _REDRAWN[-1] * scale)
    start = max(0, int(time - widest - _MARGIN * scale))
    stop = min(len(model.residual), int(time + widest + _MARGIN * scale))
    near = [track for track in model.tracks if _takes_part(track, meeting)]
    heads = sorted((t for t in near if t.start < time - _REDRAWN[0] * scale), key=lambda t: t.start)[:2]
    tails = sorted((t for t in near if t.stop > time + _REDRAWN[0] * scale), key=lambda t: -t.stop)[:2]
    if len(heads) + len(tails) < 3 or len(near) > _CROWD:
        return True
    involved = [t for t in near if t in heads or t in tails or (t.start >= start and t.stop <= stop)]
    heads.sort(key=lambda track: track.at([time - _REDRAWN[-1] * scale]).frequency[0])
    tails.sort(key=lambda track: track.at([time + _REDRAWN[-1] * scale]).frequency[0])

    swerves = False
    if len(heads) != len(tails):
        ways = _forks(heads, tails, time, _REDRAWN[0] * scale)
    else:
        # Tracks that already pass in order can only have slipped a cycle, which a wide redrawing mends.
        widths = _REDRAWN[-1:] if heads == tails and len(involved) == 2 else _REDRAWN
        ways = [way for width in widths for way in _pairings(heads, tails, time, width * scale)]
        if _carry_on_straight(heads, tails[::-1], meeting):
            ways += _pairings(heads, tails[::-1], time, widest)
        else:
            swerves = heads[0] is tails[1] or heads[1] is tails[0]
    present = _Way([_Route(t.curve, t.start, t.stop, t) for t in involved], swerves * _SWERVE - _INERTIA)

    data = model.residual_with(involved, [])
    variance = max(model.variance, _BLUR * sum(track.energy / len(track) for track in heads))
    # In little noise the first steps of a fit say less about where it will end.
    patience = _PATIENT if variance > model.variance else 1.0
    way, fits = _cheapest([present, *ways], data, slice(start, stop), variance, patience)
    if way is present:
        return len(involved) > 2
    new = [
        Track.along(_spliced(route, fit), route.start, route.stop, fit.scale, route.like)
        for route, fit in zip(way.routes, fits, strict=True)
    ]
    model.swap(involved, new)
    for track in new:
        track.refit(model.residual, model.variance, model.smoothing)
    return True


def _routes(head: Track, tail: Track, time: float, width: float) -> list[_Route]:
    leave, arrive = (
        min(max(time - width, head.start), head.stop - 1),
        min(max(time + width, tail.start), tail.stop - 1),
    )
    like = max(head, tail, key=len)
    return [_Route(curve, head.start, tail.stop, like) for curve in bridges(head, tail, leave, arrive)]


def _pairings(heads: list[Track], tails: list[Track], time: float, width: float) -> list[_Way]:
    routes = [_routes(head, tail, time, width) for head, tail in zip(heads, tails, strict=True)]
    return [_Way(list(choice), 0.0) for choice in product(*routes)]


def _forks(heads: list[Track], tails: list[Track], time: float, width: float) -> list[_Way]:
    """One component goes through, and the other starts or stops here."""
    ways = []
    pairs = [(heads[0], tails[1 - k]) if len(heads) == 1 else (heads[1 - k], tails[0]) for k in range(2)]
    throughs = [_routes(*pair, time, 2 * width) for pair in pairs]
    for k, edge in product(range(2), (time - width, time, time + width)):
        if len(heads) == 1:
            other = tails[k]
            span = max(int(edge), 0), other.stop
            trusted = max(time + width, other.start), other.stop - 1.0
        else:
            other = heads[k]
            span = other.start, int(edge)
            trusted = float(other.start), min(time - width, other.stop - 1)
        if span[1] - span[0] >= 2 * width and trusted[0] < trusted[1]:
            ending = _Route(partial(other.curve, within=trusted), *span, other)
            ways += [_Way([route, ending], 0.0) for route in throughs[k]]
    return ways


def _cheapest(
    ways: list[_Way], data: Real, stretch: slice, variance: float, patience: float
) -> tuple[_Way, list[Track]]:
    """Fit every way on the stretch, dropping those that fall far behind. The first is the present one."""
    # Ways share routes, and a copy is cheaper than following a curve again.
    starts = {route: _first_fit(route, stretch) for route in {route for way in ways for route in way.routes}}
    runners = []
    for way in ways:
        residual, fits = data[: stretch.stop].copy(), [starts[route].copy() for route in way.routes]
        for fit in fits:
            residual[fit.span] -= fit.waveform
        runners.append((way, fits, residual))
    for smoothing, survivors, lag in _STEPS:
        costs = []
        for way, fits, residual in runners:
            for fit in fits:
                fit.refit(residual, variance, smoothing)
            misfit = residual[stretch] @ residual[stretch] / (2 * variance)
            costs.append(
                way.prejudice
                + _SWERVE * sum(fit.wild for fit in fits)
                + misfit
                + sum(fit.cost for fit in fits)
            )
        ranked = sorted(range(len(costs)), key=costs.__getitem__)[:survivors]
        runners = [runners[k] for k in ranked if not costs[k] > costs[ranked[0]] + lag * patience]
        # What is there already needs no more fitting once it has won.
        if len(runners) == 1 and runners[0][0] is ways[0]:
            break
    return runners[0][:2]


def _first_fit(route: _Route, stretch: slice) -> Track:
    fit = Track.along(
        route.curve, max(route.start, stretch.start), min(route.stop, stretch.stop), route.like.scale
    )
    fit.stiffness[0] = np.inf
    return fit


def _spliced(route: _Route, fit: Track) -> Curve:
    """The route, with the fit in its place except where that was cut short."""
    first = fit.start if fit.start > route.start else -np.inf
    last = fit.stop if fit.stop < route.stop else np.inf

    def spliced(times: Real) -> tuple[Real, Real]:
        share = np.clip(np.minimum(times - first, last - times) / (2 * fit.scale) - 0.5, 0, 1)
        (phase, amplitude), (new_phase, new_amplitude) = route.curve(times), fit.curve(times)
        return phase + share * (new_phase - phase), amplitude + share * (new_amplitude - amplitude)

    return spliced


def _takes_part(track: Track, meeting: _Meeting) -> bool:
    reach = max(meeting.half_width, _REDRAWN[-1] * meeting.scale)
    first, last = max(track.start, meeting.time - reach), min(track.stop - 1, meeting.time + reach)
    if (
        first >= last
        or max(track.low - meeting.frequency, meeting.frequency - track.high) * meeting.scale > _CONTACT
    ):
        return False
    distance = np.abs(track.at(first + (last - first) * np.arange(13) / 12).frequency - meeting.frequency)
    # One that starts or stops here may be the rest of a component that turned sharply away.
    breaks = track.start > meeting.time - reach or track.stop < meeting.time + reach
    return bool(distance.min() * meeting.scale < (1.2 if breaks else 0.6) * _CONTACT)


def _carry_on_straight(heads: list[Track], tails: list[Track], meeting: _Meeting) -> bool:
    """Whether both tracks would keep their chirp rates through the meeting."""
    inner, outer = meeting.half_width, meeting.half_width + 2 * meeting.scale
    times = meeting.time + np.array([-outer, -inner, inner, outer])
    frequencies = [
        [*a.at(times[:2]).frequency, *b.at(times[2:]).frequency] for a, b in zip(heads, tails, strict=True)
    ]
    slopes = np.diff(frequencies) / np.diff(times)
    return bool(np.ptp(slopes, axis=1).max() < 0.4 * abs(slopes[0, 1] - slopes[1, 1]))


def _meetings(tracks: list[Track]) -> list[_Meeting]:
    """The brief close approaches of long tracks, in order of time."""
    meetings = []
    least = _NEGLIGIBLE * max((track.energy for track in tracks), default=0.0)
    for a, b in combinations([t for t in tracks if len(t) > 6 * t.scale and t.energy > least], 2):
        if (
            not max(a, b, key=len).steady
            or not 1 / _UNEQUAL < a.energy * len(b) / (b.energy * len(a) + 1e-300) < _UNEQUAL
        ):
            continue
        scale = min(a.scale, b.scale)
        # A track that breaks off at a meeting may stop just short of the other.
        first, last = max(a.start, b.start) - scale, min(a.stop, b.stop) + scale
        if last - first < 4 * scale or max(a.low - b.high, b.low - a.high) * scale > _CONTACT:
            continue
        times = np.arange(first, last, scale / 2)
        one, other = a.at(times).frequency, b.at(times).frequency
        apart = np.abs(one - other) * scale
        for begin, end in np.flatnonzero(np.diff(apart < _CONTACT, prepend=False, append=False)).reshape(
            -1, 2
        ):
            k = begin + np.argmin(apart[begin:end])
            half_width = max(times[k] - times[begin], times[end - 1] - times[k]) + scale
            passing = apart[k] > _CLEAR and first + 2 * half_width < times[k] < last - 2 * half_width
            if 2 * half_width < _LONGEST * scale and not passing:
                meetings.append(_Meeting(times[k], (one[k] + other[k]) / 2, scale, half_width))
    return sorted(meetings)
