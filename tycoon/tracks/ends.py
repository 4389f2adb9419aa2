"""Where a track starts and ends, by following it outwards with an extended Kalman filter.

The filter has the track's own smoothness. A track ends where the likelihood of its predictions,
against that of noise alone, peaks.
"""

import numpy as np

from tycoon.arrays import Real
from tycoon.jit import inlined, kernel
from tycoon.tracks.track import Track

# In scales: how far inside the track the filter starts, and how far round an end the noise is measured.
_RUN_UP, _SURROUNDINGS = 6.0, 4.0
# In nats: the fall that ends a search, and the gain that is worth moving an end for.
_GIVE_UP, _WORTH = 12.0, 0.5


def with_better_ends(track: Track, residual: Real, variance: float) -> Track | None:
    """The track cut back or carried on, or None if its ends are right."""
    data = residual.copy()
    data[track.span] += track.waveform
    before, after = (_follow(track, data, residual, variance, direction) for direction in (-1, 1))
    start, stop = track.start - before[0], track.stop + after[0]
    if (start, stop) == (track.start, track.stop) or stop - start < 2 * track.scale:
        return None

    def curve(times: Real) -> tuple[Real, Real]:
        phase, amplitude = track.curve(times)
        for (moved, path), beyond in ((before, track.start - times), (after, times - track.stop + 1)):
            if moved > 0:
                outside = beyond > 0
                step = np.minimum(beyond[outside].astype(int), moved) - 1
                phase[outside] = path[step, 0] + path[step, 1] * (beyond[outside] - 1 - step)
                amplitude[outside] = path[step, 2]
        return phase, amplitude

    return Track.along(curve, start, stop, track.scale, like=track)


def _follow(track: Track, data: Real, residual: Real, variance: float, direction: int) -> tuple[int, Real]:
    """How many samples an end should move outwards, and the filter's path beyond the present end."""
    end = track.stop - 1 if direction > 0 else track.start
    run_up = min(int(_RUN_UP * track.scale), len(track) // 2)
    origin = end - direction * run_up
    reach = int(_SURROUNDINGS * track.scale)
    nearby = residual[max(0, end - reach) : end + reach]
    noise = max(variance, float(nearby @ nearby) / len(nearby))

    phase, frequency, chirp, amplitude = (value[0] for value in track.at([origin]))
    state = np.array([phase, direction * frequency, chirp, amplitude, 0.0])
    level = noise / track.scale
    turn = min(0.1, level / (amplitude**2 + 1e-12))
    covariance = np.diag(
        [turn, turn / track.scale**2, turn / track.scale**4, level, level / track.scale**2 / 4]
    )
    drift = 1 / (track.stiffness[0] * track.spacing**3), 1 / (track.stiffness[1] * track.spacing**5)
    ahead = np.ascontiguousarray(data[origin::direction])
    path = np.empty((len(ahead), 3))
    last = _filter(ahead, run_up, state, covariance, drift, noise, path)
    return last - run_up, path[run_up + 1 :]


@inlined
def _advance(a: float, b: float, c: float, d: float, e: float) -> tuple[float, float, float, float, float]:
    return a + b + c / 2, b + c, c, d + e, e


@kernel
def _filter(
    data: Real, end: int, x: Real, p: Real, drift: tuple[float, float], noise: float, path: Real
) -> int:
    """The best last sample. The state is phase, frequency, chirp rate, amplitude and its slope."""
    evidence = best = at_end = 0.0
    last = 0
    for n in range(len(data)):
        cos, slope = np.cos(x[0]), -x[3] * np.sin(x[0])
        gain = (
            p[0, 0] * slope + p[0, 3] * cos,
            p[1, 0] * slope + p[1, 3] * cos,
            p[2, 0] * slope + p[2, 3] * cos,
            p[3, 0] * slope + p[3, 3] * cos,
            p[4, 0] * slope + p[4, 3] * cos,
        )
        spread = noise + max(slope * gain[0] + cos * gain[3], 0.0)
        surprise = data[n] - x[3] * cos
        evidence += 0.5 * (data[n] ** 2 / noise - surprise**2 / spread - np.log(spread / noise))
        for i in range(5):
            x[i] += gain[i] * surprise / spread
            for j in range(5):
                p[i, j] -= gain[i] * gain[j] / spread
        path[n, 0], path[n, 1], path[n, 2] = x[0], x[1], x[3]
        if evidence > best:
            best, last = evidence, n
        if n == end:
            at_end = evidence
        if n >= end and not (evidence > best - _GIVE_UP and 0 < abs(x[1]) < np.pi * 1.02):
            break

        x[0], x[1], x[2], x[3], x[4] = _advance(x[0], x[1], x[2], x[3], x[4])
        for i in range(5):
            p[i, 0], p[i, 1], p[i, 2], p[i, 3], p[i, 4] = _advance(
                p[i, 0], p[i, 1], p[i, 2], p[i, 3], p[i, 4]
            )
        for i in range(5):
            p[0, i], p[1, i], p[2, i], p[3, i], p[4, i] = _advance(
                p[0, i], p[1, i], p[2, i], p[3, i], p[4, i]
            )
        p[4, 4] += drift[0]
        p[2, 2] += drift[1]
    return last if best > at_end + _WORTH else end
