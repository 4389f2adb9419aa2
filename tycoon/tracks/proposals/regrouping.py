"""Changes to several sources at once: joining pieces, exchanging tails, and merging sidebands."""

from collections.abc import Iterator

import numpy as np

from tycoon.arrays import Real
from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.model.track import Track
from tycoon.tracks.proposals.edits import BLURRED, Change, recut
from tycoon.tracks.proposals.paths import ABSENT, stretches
from tycoon.tracks.proposals.ridges import KNOTS_PER_SCALE, continued

# Two tracks meet when their frequencies are within so many cycles a scale.
_NEAR = 0.4
# In scales: the longest silence that is bridged.
_GAP = 16


def joined(now: Explanation, track: Track) -> Iterator[Change]:
    """With the nearest track that goes on where it stops, or that stops where it starts."""
    options = []
    for other in now.others([track]):
        early, late = (track, other) if track.start < other.start else (other, track)
        gap, scale = late.start - early.stop, max(early.scale, late.scale)
        if late.stop > early.stop and -min(len(early), len(late)) / 2 < gap < _GAP * scale:
            last = min(early.stop, (early.stop + late.start) // 2) - min(early.scale, len(early) / 2)
            first = max(late.start, (early.stop + late.start) // 2) + min(late.scale, len(late) / 2)
            step = abs(early.rate_at(np.array([last])) - late.rate_at(np.array([first])))[0]
            options.append(
                (step * min(early.scale, late.scale) + abs(gap) / scale / _GAP / 4, early, late, last, first)
            )
    for distance, early, late, last, first in sorted(options, key=lambda option: option[0])[:2]:
        if distance < 2 * _NEAR:
            yield [early, late], [_spliced(now, early, late, last, first)]


def exchanged(now: Explanation, track: Track) -> Iterator[Change]:
    """Where it meets another track, each goes on as the other did."""
    for other in now.others([track]):
        scale = min(track.scale, other.scale)
        samples = np.arange(max(track.start, other.start), min(track.stop, other.stop), scale / 2)
        if len(samples) < 2 or len(track.shapes) + len(other.shapes) > 2:
            continue
        near = np.abs(track.rate_at(samples) - other.rate_at(samples)) * scale < _NEAR
        for meeting in stretches(np.where(near, 0, ABSENT))[:3]:
            if meeting.start > 0 and meeting.stop < len(samples):
                last, first = samples[meeting.start - 1], samples[meeting.stop]
                yield (
                    [track, other],
                    [_spliced(now, a, b, last, first) for a, b in ((track, other), (other, track))],
                )


def forked(now: Explanation, track: Track) -> Iterator[Change]:
    """Where one track starts or stops on another's course, it is the other that starts or stops."""
    for other in now.others([track]):
        for long, short in ((track, other), (other, track)):
            scale = max(long.scale, short.scale)
            for step, end in ((-1, short.start), (1, short.stop - 1)):
                samples = end + step * scale * np.arange(-BLURRED, BLURRED + 0.1, 0.5)
                if (
                    samples.min() < long.start
                    or samples.max() >= long.stop
                    or len(short) < 2 * BLURRED * scale
                ):
                    continue
                own = short.rate_at(np.array([end - step * scale]))
                if np.abs(long.rate_at(samples[len(samples) // 2 :]) - own).min() * scale < _NEAR:
                    inner, outer = end - step * scale, end + step * 2 * scale
                    if step < 0:
                        new = [
                            _spliced(now, long, short, outer, inner),
                            recut(now, long, int(inner), long.stop),
                        ]
                    else:
                        new = [
                            _spliced(now, short, long, inner, outer),
                            recut(now, long, long.start, int(inner)),
                        ]
                    yield [long, short], new


def _spliced(now: Explanation, early: Track, late: Track, last: float, first: float) -> Track:
    """`early` up to the sample `last` and `late` from `first` on, with a smooth phase between."""
    ends = np.array([last]), np.array([max(first, last + 1)])
    gap = ends[1][0] - last
    speeds = 2 * np.pi * early.rate_at(ends[0])[0], 2 * np.pi * late.rate_at(ends[1])[0]
    # A source with a shape finds its own offset again, so only a sinusoid has to keep its phase.
    expected = early.phase_at(ends[0])[0] + gap * sum(speeds) / 2 - late.phase_at(ends[1])[0]
    offset = 2 * np.pi * np.rint(expected / (2 * np.pi))

    def phase(n: Real) -> Real:
        at = n + early.start
        u = np.clip((at - last) / gap, 0, 1)
        bridge = early.phase_at(ends[0]) + gap * u * (speeds[0] + u * (speeds[1] - speeds[0]) / 2)
        bridge += (offset - expected) * u * u * (3 - 2 * u)
        return np.where(u <= 0, early.phase_at(at), np.where(u >= 1, late.phase_at(at) + offset, bridge))

    def envelope(n: Real) -> Real:
        at = n + early.start
        return np.where(
            at < last + gap / 2,
            early.envelope.at(np.minimum(at, last) - early.start),
            late.envelope.at(np.maximum(at, first) - late.start),
        )

    model, length = min(early, late, key=lambda track: track.phase.spacing), late.stop - early.start
    splines = [
        spline._replace(periodic=False, stiffness=0.0)
        for spline in (model.phase.like(phase, length), model.envelope.like(envelope, length))
    ]
    harmonics = max(len(early.shapes), len(late.shapes))
    return Track.of(now.problem, splines[0], splines[1], early.start, model.scale, harmonics)


def merged(now: Explanation, track: Track) -> Iterator[Change]:
    """It and the evenly spaced lines beside it, as one modulated tone."""
    samples = np.arange(track.start, track.stop, dtype=float)
    middle = samples[[len(samples) // 4, len(samples) // 2, 3 * len(samples) // 4]]
    lines = [t for t in now.others([track]) if len(t.shapes) == 1 and t.start <= middle[1] < t.stop]
    if len(track.shapes) > 1 or len(lines) < 2 or now.problem.count:
        return
    offsets = np.array([np.median(t.rate_at(middle) - track.rate_at(middle)) for t in lines])
    best: list[Track] = []
    # The carrier, or any one sideband, may be missing.
    for spacing in np.sort(np.abs(offsets))[:2, None] / [1, 2]:
        for step in spacing[spacing * len(track) > 1]:
            orders = np.rint(offsets / step)
            even = np.abs(offsets / step - orders) < 0.1
            taken = np.unique(np.append(orders[even], 0))
            run = next(run for run in np.split(taken, 1 + np.flatnonzero(np.diff(taken) > 2)) if 0 in run)
            group = [t for t, order, fits in zip(lines, orders, even, strict=True) if fits and order in run]
            if len(group) > len(best):
                best, period = group, 1 / step
    if len(best) < 2 or any(line.energy > track.energy for line in best):
        return
    group = [track, *best]
    samples = np.arange(min(t.start for t in group), max(t.stop for t in group), dtype=float)
    channel = int(np.argmax(np.abs(track.shapes[0]).sum(axis=1)))
    centre = np.average([t.phase_at(samples) for t in group], axis=0, weights=[t.energy for t in group])
    total = sum(t.shape_at(samples, 1)[channel] * np.exp(1j * (t.phase_at(samples) - centre)) for t in group)
    phase = centre + np.unwrap(np.angle(total))
    curve = continued(samples, phase, phase[1] - phase[0], phase[-1] - phase[-2])
    knot = period / 16
    span = slice(int(samples[0]), int(samples[-1]) + 1)
    tone = Track.along(now.problem, curve, span, knot * KNOTS_PER_SCALE, knot)
    swung, swelled = (s.made_periodic(2 * np.pi * s.spacing / period) for s in (tone.phase, tone.envelope))
    for parts in ({"phase": swung}, {"envelope": swelled}, {"phase": swung, "envelope": swelled}):
        yield group, [tone.reformed(**parts)]
