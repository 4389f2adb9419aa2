"""Changes to where a source starts and stops."""

from collections.abc import Iterator

import numpy as np

from tycoon.arrays import Real
from tycoon.tracks.model import waves
from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.model.track import Track
from tycoon.tracks.proposals.edits import Change, recut
from tycoon.tracks.proposals.paths import best_path, stretches

# In scales: how far a window blurs an end, and how far outside it the true end is sought.
BLURRED, _SOUGHT = 3, 8
# In nats: about what a further source costs before it explains anything.
_SPLIT_PRICE = 20.0


def trimmed(now: Explanation, track: Track) -> Iterator[Change]:
    """Only the stretches on which it pays."""
    if now.problem.count:
        return
    gains = (track.fit.gains + track.credit / len(track)).astype(np.float32)
    parts = stretches(best_path(gains[:, None], np.zeros(1), np.inf, _SPLIT_PRICE, False))
    if parts and sum(part.stop - part.start for part in parts) < len(track) - BLURRED * track.scale:
        yield [track], [recut(track, track.start + part.start, track.start + part.stop) for part in parts]


def with_other_start(now: Explanation, track: Track) -> Iterator[Change]:
    return _with_other_end(now, track, track.start, -1)


def with_other_stop(now: Explanation, track: Track) -> Iterator[Change]:
    return _with_other_end(now, track, track.stop - 1, 1)


def _with_other_end(now: Explanation, track: Track, end: int, outward: int) -> Iterator[Change]:
    """Cut where the wave, continued at a steady amplitude from a little inside, explains most."""
    problem, inside = now.problem, min(int(2 * BLURRED * track.scale), len(track) // 2)
    if problem.count:
        return
    anchor, furthest = end - outward * inside, min(max(end + outward * int(_SOUGHT * track.scale), 0), problem.length - 1)
    samples = np.arange(anchor, furthest + outward, outward)
    wave = _steady_wave(track, samples, anchor, problem.signed)
    weighted = wave / now.noise.spectrum.mean(axis=1)[:, None, None] * problem.present[:, None, samples]
    target = now.residual_without([track])[..., samples]
    match, energy = (np.cumsum(np.sum(weighted * x, axis=(0, 1))) for x in (target, wave))
    nats = np.maximum(match, 0) ** 2 / (2 * energy + 1e-30)
    cut = int(samples[np.argmax(nats)])
    if nats.max() > nats[inside] + problem.tolerance / 2:
        start, stop = (cut, track.stop) if outward < 0 else (track.start, cut + 1)
        bounds = (anchor - track.start, np.inf) if outward < 0 else (-np.inf, anchor - track.start)
        yield [track], [recut(track, start, stop, lambda n: track.envelope.at(np.clip(n, *bounds)))]


def _steady_wave(track: Track, samples: np.ndarray, anchor: int, signed: bool) -> Real:
    phase, knot = track.phase_at(samples), round((anchor - track.start) / track.form.shape_spacing)
    shapes = np.repeat(track.shapes[..., knot : knot + 1], 2, axis=2)
    wave = waves.resample(waves.carrier(phase), shapes, np.zeros(len(phase)))
    return np.stack([wave.real, wave.imag][: 1 + signed], axis=1)
