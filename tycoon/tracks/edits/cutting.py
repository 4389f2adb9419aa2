"""Making a track out of parts of others."""

import numpy as np

from tycoon.arrays import Real
from tycoon.tracks.model.problem import Problem
from tycoon.tracks.model.spline import Curve
from tycoon.tracks.model.track import PHASE_ORDER, Track

# In sigmas: how far a window blurs an end.
BLURRED_END = 3


def recut(
    track: Track, start: int, stop: int, envelope: Curve | None = None, phase: Curve | None = None
) -> Track:
    """The same source on other samples, or along other curves of the window's samples."""
    shift, length, spacing = int(start - track.start), stop - start, track.model.shape_spacing
    envelope_at = envelope or (lambda n: track.envelope.at(np.clip(n - track.start, 0, len(track) - 1)))
    phase_at = phase or track.phase_at
    last = track.shapes.shape[2] - 1
    knots = np.clip(np.arange((length - 1) // spacing + 2) + shift / spacing, 0, last)
    before = np.minimum(knots.astype(int), last - 1)
    shapes = track.shapes[..., before] * (before + 1 - knots) + track.shapes[..., before + 1] * (
        knots - before
    )
    new_phase = track.phase.with_curve(lambda n: phase_at(n + start), length)
    # A tight periodic prior would hold on to the drift that new knots pick up beyond the old ends.
    if new_phase.periodic:
        new_phase = new_phase._replace(precision=0.0)
    model = track.model._replace(
        phase=new_phase,
        envelope=track.envelope.with_curve(lambda n: envelope_at(n + start), length),
        shapes=np.ascontiguousarray(shapes),
        pulse_times=track.model.pulse_times - shift,
    )
    return Track(track.prior, int(start), track.sigma, model)


def splice(problem: Problem, early: Track, late: Track, last: float, first: float, turns: float = 0) -> Track:
    """`early` up to `last` and `late` from `first` on, with the smoothest phase between, plus `turns`."""
    leaves, arrives = np.array([last]), np.array([max(first, last + 1)])
    gap = arrives[0] - last
    omegas = 2 * np.pi * early.rate_at(leaves)[0], 2 * np.pi * late.rate_at(arrives)[0]
    # A source with a shape finds its own offset again, so only a sinusoid has to keep its phase.
    expected = early.phase_at(leaves)[0] + gap * sum(omegas) / 2 - late.phase_at(arrives)[0]
    offset = 2 * np.pi * (np.rint(expected / (2 * np.pi)) + turns)

    def phase(n: Real) -> Real:
        at = n + early.start
        u = np.clip((at - last) / gap, 0, 1)
        bridge = early.phase_at(leaves) + gap * u * (omegas[0] + u * (omegas[1] - omegas[0]) / 2)
        bridge += (offset - expected) * u * u * (3 - 2 * u)
        return np.where(u <= 0, early.phase_at(at), np.where(u >= 1, late.phase_at(at) + offset, bridge))

    def envelope(n: Real) -> Real:
        at = n + early.start
        return np.where(
            at < last + gap / 2,
            early.envelope.at(np.minimum(at, last) - early.start),
            late.envelope.at(np.maximum(at, first) - late.start),
        )

    finer, length = min(early, late, key=lambda track: track.phase.spacing), late.stop - early.start
    # The longer part's kind of prior, or the splice would lose by that alone.
    longer = early if last - early.start > late.stop - first else late
    new_phase = longer.phase.with_curve(phase, length, finer.phase.spacing)._replace(
        difference_order=max(longer.phase.difference_order, PHASE_ORDER),
        initial_smoothing=finer.phase.initial_smoothing,
        precision=0.0,
    )
    new_envelope = finer.envelope.with_curve(envelope, length)._replace(periodic=False, precision=0.0)
    harmonics = max(len(early.shapes), len(late.shapes))
    return Track.from_splines(
        problem, early.prior, new_phase, new_envelope, early.start, finer.sigma, harmonics
    )
