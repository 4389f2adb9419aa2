"""Changes to one source. Each yields pairs: the tracks to take out, and those to fit in their place."""

from collections.abc import Iterator

import numpy as np
from scipy import fft

from tycoon.arrays import Real
from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.model.spline import Curve, Spline
from tycoon.tracks.model.track import MOST_HARMONICS, Track
from tycoon.tracks.proposals.paths import best_path, stretches

Change = tuple[list[Track], list[Track]]

# In scales: how far inside an end a track is unspoilt by it, and how far outside the end is sought.
BLURRED, _SOUGHT = 3, 8


def recut(
    now: Explanation, track: Track, start: int, stop: int, envelope: Curve | None = None, finer: int = 1
) -> Track:
    """The same source on other samples, or with `finer` times as many knots."""
    shift, length = start - track.start, stop - start
    envelope = envelope or (lambda n: track.envelope.at(np.clip(n, 0, len(track) - 1)))
    new = Track.of(
        now.problem,
        track.phase.like(lambda n: track.phase.at(n + shift), length, max(2, track.phase.spacing // finer)),
        track.envelope.like(lambda n: envelope(n + shift), length, max(4, track.envelope.spacing // finer)),
        start,
        track.scale / finer,
        len(track.shapes),
    )
    return new


def dropped(now: Explanation, track: Track) -> Iterator[Change]:
    if not now.problem.count:
        yield [track], []


def trimmed(now: Explanation, track: Track) -> Iterator[Change]:
    """Only the stretches on which it pays."""
    if now.problem.count:
        return
    parts = stretches(best_path((track.fit.gains + track.credit / len(track))[:, None].astype(np.float32), np.zeros(1), np.inf, 20.0))
    if parts and sum(part.stop - part.start for part in parts) < len(track) - BLURRED * track.scale:
        yield (
            [track],
            [recut(now, track, track.start + part.start, track.start + part.stop) for part in parts],
        )


def with_other_ends(now: Explanation, track: Track) -> Iterator[Change]:
    """Cut each end where the wave, continued at a steady amplitude from a little inside, explains most."""
    if now.problem.count:
        return
    inside, outside = min(int(6 * track.scale), len(track) // 2), int(_SOUGHT * track.scale)
    target = now.residual_without([track])
    for step, end in ((-1, track.start), (1, track.stop - 1)):
        anchor = end - step * inside
        samples = np.arange(anchor, np.clip(end + step * outside, 0, now.problem.length - 1) + step, step)
        wave = _steady_wave(track, samples, anchor, now.problem.signed)
        weighted = (
            wave / now.noise.spectrum.mean(axis=1)[:, None, None] * now.problem.present[:, None, samples]
        )
        match, energy = (np.cumsum(np.sum(weighted * x, axis=(0, 1))) for x in (target[..., samples], wave))
        cut = int(samples[np.argmax(np.maximum(match, 0) ** 2 / (energy + 1e-30))])
        start, stop = (cut, track.stop) if step < 0 else (track.start, cut + 1)
        if cut != end and stop - start > 2:
            bounds = (anchor - track.start, np.inf) if step < 0 else (-np.inf, anchor - track.start)
            yield (
                [track],
                [recut(now, track, start, stop, lambda n, b=bounds: track.envelope.at(np.clip(n, *b)))],
            )


def _steady_wave(track: Track, samples: np.ndarray, anchor: int, signed: bool) -> Real:
    phase, at = track.phase_at(samples), np.array([anchor])
    wave = sum(
        (track.shape_at(at, h) * np.exp(1j * h * phase) for h in track.orders), np.zeros((1, len(samples)))
    )
    return np.stack([wave.real, wave.imag][: 1 + signed], axis=1)


def refined(now: Explanation, track: Track) -> Iterator[Change]:
    """With twice the knots, if it uses most of those it has."""
    splines = track.phase, track.envelope
    crowded = any(spline.freedom > 0.5 * len(spline.coefficients) for spline in splines)
    # Detail finer than a quarter of a cycle would bend the wave, which is the harmonics' job.
    cycles = np.abs(np.diff(track.phase.coefficients)).mean() / (2 * np.pi)
    if crowded and track.phase.spacing > 2 and cycles > 0.3:
        yield [track], [recut(now, track, track.start, track.stop, finer=2)]


def with_periodic_modulation(now: Explanation, track: Track) -> Iterator[Change]:
    """With vibrato or tremolo, if the phase or the envelope swings mostly at one frequency."""
    for name in ("phase", "envelope"):
        spline: Spline = getattr(track, name)
        swing = np.diff(spline.coefficients[1:-1], spline.order - 1)
        if spline.periodic or len(swing) < 16 or spline.freedom < 8:
            continue
        size = fft.next_fast_len(8 * len(swing), real=True)
        power = np.abs(fft.rfft(swing - swing.mean(), size)) ** 2
        peak = int(np.argmax(power))
        if peak and power[max(peak - 12, 0) : peak + 13].sum() > 0.4 * power.sum():
            yield [track], [track.reformed(**{name: spline.made_periodic(2 * np.pi * peak / size)})]


def with_harmonics(now: Explanation, track: Track) -> Iterator[Change]:
    """As the first, second or third harmonic of a source, which takes in the tracks on its other harmonics."""
    if len(track.shapes) > 1:
        return
    problem = now.problem
    rate = float(np.mean(track.rate_at(track.phase.knots + track.start)))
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
        phase = track.phase.like(lambda n, order=order: track.phase.at(n) / order, len(track))
        phase = phase._replace(stiffness=phase.stiffness * order**2)
        envelope = track.envelope.like(track.envelope.at, len(track))
        grown = Track.of(problem, phase, envelope, track.start, track.scale, MOST_HARMONICS)
        if len(grown.shapes) > 1:
            yield [track, *on_comb], [grown]


def _on_harmonic(other: Track, track: Track, order: int) -> bool:
    """Whether `other` mostly lies within `track`'s span, on a multiple of its rate over `order`."""
    start, stop = max(track.start, other.start), min(track.stop, other.stop)
    if stop - start < len(other) / 2:
        return False
    samples = np.linspace(start, stop - 1, 16)
    multiple = order * other.rate_at(samples) / track.rate_at(samples)
    whole = np.rint(np.median(multiple))
    return bool(whole >= 1 and np.median(np.abs(multiple - whole)) < 0.1)
