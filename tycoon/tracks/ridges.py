"""First guesses at strong tracks: chains of peaks in a spectrogram."""

import numpy as np

from tycoon.arrays import Real
from tycoon.jit import inlined, kernel
from tycoon.tracks.spectrogram import LEAST_FRAMES, Spectrogram
from tycoon.tracks.track import Track

# Powers are in units of the noise's, and frequencies in units of the window's width, 1 / scale.
_LEAST_PEAK = 1.5
# A peak counts for a chain by its power less the first figure. Where even a frame's best peak is
# usually below the second, chains would be scraps, and only those above that are taken.
_NEUTRAL_POWER, _CLEAR = 3.0, 10.0
_WIDEST_STEP = 1.5
_LEAST_SCORE = 20.0
# Peaks this far below the strongest at their time may be its leakage: they wait until it is removed.
_DEPTH = 1e-4


def strong_ridges(picture: Spectrogram) -> list[Track]:
    power, scale = picture.power, picture.scale
    strongest = power.max(axis=1, keepdims=True)
    least = np.maximum(_LEAST_PEAK, _DEPTH * strongest)
    neutral = _NEUTRAL_POWER if np.median(strongest) > _CLEAR else _CLEAR
    middle = power[:, 1:-1]
    frame, row = np.nonzero((middle > power[:, :-2]) & (middle >= power[:, 2:]) & (middle > least))
    below, top, above = (np.log(power[frame, row + k] + 1e-20).astype(float) for k in range(3))
    offset = 0.5 * (below - above) / np.minimum(below - 2 * top + above, -1e-9)
    place, level = row + 1 + offset, top - 0.25 * (below - above) * offset

    follower = np.full(len(frame), -1)
    _link(np.searchsorted(frame, np.arange(len(power) + 1)), place * picture.step * scale, level, follower)
    order, bounds = np.empty(len(frame), np.int64), np.empty((len(frame), 2), np.int64)
    score = (np.exp(level) - neutral) * 2 * picture.hop / scale
    found = _chains(follower, np.zeros(len(frame), bool), score, order, bounds)
    chains = (order[first:last] for first, last in bounds[:found])
    return [picture.track(frame[chain[0]], place[chain]) for chain in chains]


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
def _chains(
    follower: np.ndarray, seen: np.ndarray, score: Real, order: np.ndarray, bounds: np.ndarray
) -> int:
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
                if best > _LEAST_SCORE and last - first >= LEAST_FRAMES:
                    bounds[found, 0], bounds[found, 1] = first, last
                    found += 1
                first, last, running, best = filled, filled, 0.0, 0.0
    return found
