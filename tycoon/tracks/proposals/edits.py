"""Changes to one source. Each yields pairs: the tracks to take out, and those to fit in their place."""

from collections.abc import Iterator

import numpy as np

from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.model.problem import Problem
from tycoon.tracks.model.spline import Curve
from tycoon.tracks.model.track import MOST_HARMONICS, Track

Change = tuple[list[Track], list[Track]]

# A spline is crowded if it uses this share of its coefficients.
_CROWDED = 0.5
# In cycles: closer knots could only bend the wave.
_FINEST_KNOTS = 0.15
# A line lies on a comb if it is within this share of the comb's spacing from a tooth.
ON_TOOTH = 0.1


def recut(
    track: Track,
    start: int,
    stop: int,
    envelope: Curve | None = None,
    phase: Curve | None = None,
    finer: int = 1,
) -> Track:
    """The same source on other samples, along other curves of the window's samples, or with finer knots."""
    shift, length, spacing = int(start - track.start), stop - start, track.form.shape_spacing
    size = envelope or (lambda n: track.envelope.at(np.clip(n - track.start, 0, len(track) - 1)))
    angle = phase or track.phase_at
    places = np.clip(np.arange((length - 1) // spacing + 2) + shift / spacing, 0, track.shapes.shape[2] - 1)
    before = np.minimum(places.astype(int), track.shapes.shape[2] - 2)
    shapes = track.shapes[..., before] * (before + 1 - places) + track.shapes[..., before + 1] * (
        places - before
    )
    form = track.form._replace(
        phase=track.phase.like(lambda n: angle(n + start), length, max(2, track.phase.spacing // finer)),
        envelope=track.envelope.like(
            lambda n: size(n + start), length, max(4, track.envelope.spacing // finer)
        ),
        shapes=np.ascontiguousarray(shapes),
        marks=track.form.marks - shift,
    )
    # A stiff periodic prior would hold on to the drift that new knots pick up beyond the old ends.
    if form.phase.periodic:
        form = form._replace(phase=form.phase._replace(stiffness=0.0))
    return Track(int(start), track.scale / finer, form)


def dropped(now: Explanation, track: Track) -> Iterator[Change]:
    if not now.problem.count:
        yield [track], []


def refined(now: Explanation, track: Track) -> Iterator[Change]:
    """With twice the knots, if it uses most of those it has."""
    crowded = any(
        spline.freedom > _CROWDED * len(spline.coefficients) for spline in (track.phase, track.envelope)
    )
    if crowded and track.phase.spacing > 2 and abs(track.rate) * track.phase.spacing / 2 > _FINEST_KNOTS:
        finer = recut(track, track.start, track.stop, finer=2)
        # Empty shapes are found again, and then hand the phase the wiggles that they were holding for it.
        yield [track], [finer.reformed(shapes=0 * finer.shapes) if len(finer.shapes) > 1 else finer]


def with_harmonics(now: Explanation, track: Track) -> Iterator[Change]:
    """As the first, second or third harmonic of a source, which takes in the tracks on its others.

    A source that has only every kth harmonic is tried at k times its rate.
    """
    problem, rate = now.problem, track.rate
    if len(track.shapes) > 1:
        common = int(np.gcd.reduce(track.orders))
        if common > 1 and problem.rates[0] <= rate * common <= problem.rates[1]:
            yield [track], [_source(problem, track, common)]
        return
    taken: list[Track] = []
    for order in (1, 2, 3):
        if not problem.rates[0] <= rate / order <= problem.rates[1] or abs(rate) / order * len(track) < 2:
            continue
        on_comb = [
            other for other in now.others([track]) if not problem.count and _on_harmonic(other, track, order)
        ]
        if order > 1 and set(on_comb) <= set(taken):
            continue
        taken += on_comb
        grown = _source(problem, track, 1 / order)
        if len(grown.shapes) > 1:
            yield [track, *on_comb], [grown]


def _source(problem: Problem, track: Track, multiple: float) -> Track:
    """With empty harmonics, along this multiple of the track's phase."""
    phase = track.phase._replace(
        coefficients=track.phase.coefficients * multiple, stiffness=track.phase.stiffness / multiple**2
    )
    return Track.of(problem, phase, track.envelope, track.start, track.scale, MOST_HARMONICS)


def _on_harmonic(other: Track, track: Track, order: int) -> bool:
    """Whether `other` mostly lies within `track`'s span, on a multiple of its rate over `order`."""
    start, stop = max(track.start, other.start), min(track.stop, other.stop)
    if stop - start < len(other) / 2:
        return False
    samples = np.linspace(start, stop - 1, 16)
    multiple = order * other.rate_at(samples) / track.rate_at(samples)
    whole = np.rint(np.median(multiple))
    return bool(whole >= 1 and np.median(np.abs(multiple - whole)) < ON_TOOTH)
