"""First guesses at tracks too faint to make a chain of peaks: the best paths through a spectrogram."""

import numpy as np

from tycoon.arrays import Real
from tycoon.jit import kernel
from tycoon.tracks.spectrogram import LEAST_FRAMES, Spectrogram
from tycoon.tracks.track import Track

# A frame earns its magnitude, in units of the noise's, less this. Noise alone cannot keep that up.
_NEUTRAL = 1.3
# The price of a squared step in frequency, in units of 1 / scale.
_STEP_COST = 0.8
_LEAST_SCORE = 7.0
# How far round a path, in units of 1 / scale, no other is sought.
_CLEARANCE = 2.5
_MOST = 8


def faint_ridges(picture: Spectrogram) -> list[Track]:
    earnings = (np.sqrt(picture.power.astype(float)) - _NEUTRAL) * (2 * picture.hop / picture.scale)
    earnings[:, [0, -1]] = -1.0
    width = picture.step * picture.scale
    score, came_from = np.empty(earnings.shape), np.empty(earnings.shape, np.int64)
    path = np.empty(len(earnings), np.int64)
    clearance = np.arange(-round(_CLEARANCE / width), round(_CLEARANCE / width) + 1)
    tracks = []
    for _ in range(_MOST):
        first, last = _best_path(earnings, _STEP_COST * width**2, _LEAST_SCORE, score, came_from, path)
        if last - first < LEAST_FRAMES:
            break
        bins = path[first:last]
        padded = np.concatenate([bins[:1], bins, bins[-1:]])
        tracks.append(picture.track(first, (padded[:-2] + padded[1:-1] + padded[2:]) / 3))
        earnings[
            np.arange(first, last)[:, None], np.clip(bins[:, None] + clearance, 0, earnings.shape[1] - 1)
        ] = -1.0
    return tracks


@kernel
def _best_path(
    earnings: Real, step_cost: float, least: float, score: Real, came_from: np.ndarray, path: np.ndarray
) -> tuple[int, int]:
    """Viterbi's algorithm, free to start and stop anywhere. Fills `path` over the frames that it returns."""
    frames, bins = earnings.shape
    best, last, at = least, -1, -1
    for frame in range(frames):
        for b in range(bins):
            total, origin = 0.0, -1
            for a in range(max(b - 2, 0), min(b + 3, bins) if frame else 0):
                candidate = score[frame - 1, a] - step_cost * (a - b) ** 2
                if candidate > total:
                    total, origin = candidate, a
            score[frame, b], came_from[frame, b] = total + earnings[frame, b], origin
            if score[frame, b] > best:
                best, last, at = score[frame, b], frame, b
    first = last + 1
    while at >= 0:
        first -= 1
        path[first], at = at, came_from[first, at]
    return first, last + 1
