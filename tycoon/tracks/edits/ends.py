"""Changes to where a source exists: nowhere, only in parts, or between other ends."""

from collections.abc import Iterator

import numpy as np

from tycoon.arrays import Real
from tycoon.tracks.edits.cutting import BLURRED_END, recut
from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.model.spline import Curve
from tycoon.tracks.model.track import Track
from tycoon.tracks.proposals.change import Change
from tycoon.tracks.proposals.viterbi import best_stretches


def drop(current: Explanation, track: Track) -> Iterator[Change]:
    """Leave it out. If a longer sinusoid runs along or into the same ridge, let that take its share."""
    yield Change([track], [])
    samples = np.linspace(track.start, track.stop - 1, 16)
    for twin in current.tracks_except([track]) if track.is_sinusoid else ():
        start, stop = min(twin.start, track.start), max(twin.stop, track.stop)
        abuts = stop - start < len(twin) + 1.5 * len(track)
        is_longer = twin.is_sinusoid and len(twin) >= len(track) and not twin.prior.is_requested
        if abuts and is_longer and np.ptp(twin.phase_at(samples) - track.phase_at(samples)) < 2 * np.pi:
            yield Change([track, twin], [recut(twin, start, stop, _summed_envelope(twin, track))])


def _summed_envelope(twin: Track, track: Track) -> Curve:
    """Of both waveforms together, along the twin's phase and shape."""
    samples = np.arange(min(twin.start, track.start), max(twin.stop, track.stop), dtype=float)
    total = sum(t.analytic_at(samples) * ((samples >= t.start) & (samples < t.stop)) for t in (twin, track))
    unit = twin.model.analytic(twin.phase_at(samples), samples - twin.start)
    size = np.sum((total * unit.conj()).real, axis=0) / (np.sum(np.abs(unit) ** 2, axis=0) + 1e-30)
    return lambda n: np.interp(n, samples, size)


def trim(current: Explanation, track: Track) -> Iterator[Change]:
    """Keep only the stretches on which it has evidence."""
    evidence = track.fit.evidence_by_sample + track.credit(current.problem.penalties) / len(track)
    parts = best_stretches(evidence.astype(np.float32), current.problem.constants.edits.trim_penalty)
    # A burst's tails have little evidence, but are part of it.
    if (
        len(parts) > track.model.is_burst
        and sum(part.stop - part.start for part in parts) < len(track) - BLURRED_END * track.sigma
    ):
        whole = track if len(parts) == 1 else _as_bursts(track)
        yield Change([track], [recut(whole, track.start + p.start, track.start + p.stop) for p in parts])


def move_start(current: Explanation, track: Track) -> Iterator[Change]:
    return _move_end(current, track, track.start, -1)


def move_stop(current: Explanation, track: Track) -> Iterator[Change]:
    return _move_end(current, track, track.stop - 1, 1)


def _as_bursts(track: Track) -> Track:
    """The rhythm of a train of bursts is no rhythm of each, so its priors are not periodic."""
    phase, envelope = (
        spline._replace(periodic=False, precision=0.0) if spline.periodic else spline
        for spline in (track.phase, track.envelope)
    )
    return track.with_model(phase=phase, envelope=envelope, is_burst=track.is_sinusoid)


def _move_end(current: Explanation, track: Track, end: int, outward: int) -> Iterator[Change]:
    """Cut where the wave explains most, if it is extrapolated from an anchor a little inside."""
    problem, inside = current.problem, min(int(2 * BLURRED_END * track.sigma), len(track) // 2)
    anchor = end - outward * inside
    reach = int(max(problem.constants.edits.end_reach_sigmas * track.sigma, len(track) / 2))
    furthest = min(max(end + outward * reach, 0), problem.length - 1)
    samples = np.arange(anchor, furthest + outward, outward)
    variance = current.noise.spectrum.mean(axis=1)[:, None, None]
    weights = (problem.present / problem.loudness**2)[:, None, samples] / variance
    target = current.residual_without([track])[..., samples]

    envelope, steady_phase = _extrapolate(track, anchor, outward)
    phases, times = (track.phase_at, steady_phase), samples.astype(float)
    log_likelihood = np.empty((2, len(samples)))
    for row, phase in zip(log_likelihood, phases, strict=True):
        wave = envelope(times) * _wave_of_fixed_shape(track, phase(times), anchor, problem.is_complex)
        correlation, energy = (np.cumsum(np.sum(weights * wave * x, axis=(0, 1))) for x in (target, wave))
        row[:] = np.maximum(correlation, 0) ** 2 / (2 * energy + 1e-30)
    which, cut = divmod(int(np.argmax(log_likelihood)), len(samples))
    start, stop = (samples[cut], track.stop) if outward < 0 else (track.start, samples[cut] + 1)
    if log_likelihood[which, cut] > log_likelihood[0, inside] + problem.tolerance / 2:
        yield Change([track], [recut(track, start, stop, envelope, phases[which])])


def _extrapolate(track: Track, anchor: int, outward: int) -> tuple[Curve, Curve]:
    """Its envelope and its phase up to the anchor, and from there at a steady frequency, fading as it did."""
    inner = np.maximum if outward < 0 else np.minimum
    omega = 2 * np.pi * track.rate_at(np.array([anchor]))
    back = min(2 * BLURRED_END * track.sigma, abs((track.stop if outward < 0 else track.start) - anchor))
    sizes = np.abs(track.envelope.at(anchor - track.start - outward * np.array([0.0, back]))) + 1e-30
    decay = min(np.log(sizes[0] / sizes[1]) / max(back, 1), 0)

    def envelope(n: Real) -> Real:
        return track.envelope.at(inner(n, anchor) - track.start) * np.exp(
            decay * np.abs(n - inner(n, anchor))
        )

    def phase(n: Real) -> Real:
        return track.phase_at(inner(n, anchor)) + omega * (n - inner(n, anchor))

    return envelope, phase


def _wave_of_fixed_shape(track: Track, phase: Real, anchor: int, is_complex: bool) -> Real:
    spacing = track.model.shape_spacing
    nearest_knot = float(round((anchor - track.start) / spacing) * spacing)
    wave = track.model.analytic(phase, np.full(len(phase), nearest_knot))
    return np.stack([wave.real, wave.imag][: 1 + is_complex], axis=1)
