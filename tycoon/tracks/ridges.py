"""First guesses at tracks: chains of peaks in a spectrogram."""

import numpy as np

from tycoon.arrays import Real
from tycoon.jit import inlined, kernel
from tycoon.spectra import spectra
from tycoon.tracks.track import Track

# Powers are in units of the noise's, and frequencies in units of the window's width, 1 / scale.
_LEAST_PEAK = 1.5
_NEUTRAL_POWER = 2.5
_WIDEST_STEP = 1.5
_LEAST_SCORE = 20.0
# Peaks this far below the strongest at their time may be its leakage: they wait until it is removed.
_DEPTH = 1e-4
_LEAST_FRAMES = 5


def find_ridges(x: Real, scale: float, variance: float) -> list[Track]:
    hop = max(1, round(scale / 2))
    centres = np.arange(0, len(x), hop)
    values, freqs = spectra(x, scale, centres, oversampling=1.3)
    power = (values.real**2 + values.imag**2) / np.float32(variance)
    least = np.maximum(_LEAST_PEAK, _DEPTH * power.max(axis=1, keepdims=True))
    middle = power[:, 1:-1]
    frame, row = np.nonzero((middle > power[:, :-2]) & (middle >= power[:, 2:]) & (middle > least))
    below, top, above = (np.log(power[frame, row + k] + 1e-20).astype(float) for k in range(3))
    offset = 0.5 * (below - above) / np.minimum(below - 2 * top + above, -1e-9)
    frequency = 2 * np.pi * freqs[1] * (row + 1 + offset)
    level = top - 0.25 * (below - above) * offset
    angle = np.angle(values[frame, row + 1])

    follower = np.full(len(frame), -1)
    _link(np.searchsorted(frame, np.arange(len(centres) + 1)), frequency * scale, level, follower)
    order, bounds = np.empty(len(frame), np.int64), np.empty((len(frame), 2), np.int64)
    found = _chains(follower, np.zeros(len(frame), bool), (np.exp(level) - _NEUTRAL_POWER) * 2 * hop / scale, order, bounds)
    amplitude = np.exp(level / 2) * np.sqrt(2 * variance / (np.sqrt(np.pi) * scale))
    chains = (order[first:last] for first, last in bounds[:found])
    return [_track(centres[frame[c]], frequency[c], angle[c], amplitude[c], scale, len(x)) for c in chains]


def _track(times: np.ndarray, frequency: Real, angle: Real, amplitude: Real, scale: float, length: int) -> Track:
    hop = times[1] - times[0]
    advance = (frequency[1:] + frequency[:-1]) / 2 * hop
    slip = (angle[1:] - angle[:-1] - advance + np.pi) % (2 * np.pi) - np.pi
    phase = np.cumsum(np.concatenate([angle[:1], advance + slip]))

    def curve(at: Real) -> tuple[Real, Real]:
        before, after = np.minimum(at - times[0], 0), np.maximum(at - times[-1], 0)
        beyond = frequency[0] * before + frequency[-1] * after
        return np.interp(at, times, phase) + beyond, np.interp(at, times, amplitude)

    # The window smears an abrupt end, which lies where the amplitude has halved.
    reach = min(len(times), 8)
    first = int(np.argmax(amplitude >= 0.45 * amplitude[:reach].max()))
    last = len(times) - 1 - int(np.argmax(amplitude[::-1] >= 0.45 * amplitude[-reach:].max()))
    if last - first < _LEAST_FRAMES - 1:
        first, last = 0, len(times) - 1
    stop = length if times[last] + hop >= length else times[last] + 1
    return Track.along(curve, int(times[first]), int(stop), scale)


@inlined
def _nearest(peak: int, first: int, last: int, frequency: Real, level: Real) -> int:
    """The peak among first to last − 1 that is most like the given one, or -1."""
    best, least = -1, np.inf
    for other in range(first, last):
        step = abs(frequency[other] - frequency[peak])
        distance = step**2 + 0.25 * (level[other] - level[peak]) ** 2
        if step < _WIDEST_STEP and distance < least:
            best, least = other, distance
    return best


@kernel
def _link(starts: np.ndarray, frequency: Real, level: Real, follower: np.ndarray) -> None:
    """Join peaks of successive frames that are each other's nearest."""
    for frame in range(len(starts) - 2):
        first, middle, last = starts[frame], starts[frame + 1], starts[frame + 2]
        for peak in range(first, middle):
            other = _nearest(peak, middle, last, frequency, level)
            if other >= 0 and _nearest(other, first, middle, frequency, level) == peak:
                follower[peak] = other


@kernel
def _chains(follower: np.ndarray, seen: np.ndarray, score: Real, order: np.ndarray, bounds: np.ndarray) -> int:
    """List the peaks chain by chain in `order`, and in `bounds` the stretches that stand above the noise."""
    found = filled = 0
    for head in range(len(follower)):
        peak = -1 if seen[head] else head
        first, last, running, best = filled, filled, 0.0, 0.0
        while peak >= 0:
            order[filled], seen[peak] = peak, True
            filled += 1
            running += score[peak]
            peak = follower[peak]
            if running > best:
                best, last = running, filled
            if peak < 0 or running <= max(0.0, best - _LEAST_SCORE):
                if best > _LEAST_SCORE and last - first >= _LEAST_FRAMES:
                    bounds[found, 0], bounds[found, 1] = first, last
                    found += 1
                first, last, running, best = filled, filled, 0.0, 0.0
    return found
