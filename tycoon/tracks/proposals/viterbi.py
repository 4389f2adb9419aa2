"""The best path through a table of scores, by Viterbi's algorithm."""

import numpy as np

from tycoon.arrays import Real
from tycoon.jit import in_order, piece

ABSENT = -1
# A stretch is spared this share of its birth penalty for each end that lies at the edge, and so costs nothing
# to describe.
_EDGE_DISCOUNT = 0.4


@in_order
def best_path(score: np.ndarray, transitions: Real, leap: float, birth: float, once: bool) -> np.ndarray:
    """A row of `score` (frames × rows) for each frame, or ABSENT, which scores 0.

    A step of k rows costs transitions[k], any longer one `leap`, and a stretch `birth`. If that is infinite
    the path runs through all frames. With `once` it has one stretch at most.
    """
    frames, rows = score.shape
    reach, edge = len(transitions) - 1, 0.0 if birth == np.inf else birth * _EDGE_DISCOUNT
    total = np.empty((frames, rows + 2 * reach), np.float32)
    top, absent = np.zeros(frames + 1), np.zeros(frames + 1)
    offset = np.uint64(reach)
    for f in range(frames):
        entry = (
            max((0.0 if once else absent[f]) - birth, top[f] - leap) if f else edge - edge / _EDGE_DISCOUNT
        )
        for k in range(reach):
            total[f, k] = total[f, reach + rows + k] = -np.inf
        for r in range(np.uint64(rows)):
            total[f, offset + r] = entry
        for k in range(2 * reach + 1 if f else 0):
            cost, shift = np.float32(transitions[abs(k - reach)]), np.uint64(k)
            for r in range(np.uint64(rows)):
                option, held = total[f - 1, shift + r] - cost, total[f, offset + r]
                total[f, offset + r] = option if option > held else held
        highest = np.float32(-np.inf)
        for r in range(np.uint64(rows)):
            total[f, offset + r] += score[f, r]
            highest = total[f, offset + r] if total[f, offset + r] > highest else highest
        top[f + 1], absent[f + 1] = highest, max(absent[f], top[f])

    path = np.empty(frames, np.int64)
    for f in range(frames):
        path[f] = ABSENT
    if birth == np.inf or top[frames] + edge > absent[frames]:
        path[-1] = _argmax(total[frames - 1]) - reach
    for f in range(frames - 1, 0, -1):
        row, stay, anywhere = path[f], absent[f], top[f]
        if row != ABSENT:
            stay, anywhere = stay * (not once) - birth, anywhere - leap
        best = max(stay, anywhere)
        for k in range(-reach, reach + 1 if row != ABSENT else -reach):
            if total[f - 1, reach + row + k] - transitions[abs(k)] > best:
                best, path[f - 1] = total[f - 1, reach + row + k] - transitions[abs(k)], row + k
        if path[f - 1] == ABSENT and anywhere > stay:
            path[f - 1] = _argmax(total[f - 1]) - reach
        if once and row != ABSENT and path[f - 1] == ABSENT:
            break
    return path


@piece
def _argmax(values: np.ndarray) -> int:
    best = 0
    for k in range(len(values)):
        best = k if values[k] > values[best] else best
    return best


def stretches(path: np.ndarray) -> list[slice]:
    """The runs of frames in which a path is present."""
    return runs(path != ABSENT)


def runs(mask: np.ndarray) -> list[slice]:
    padded = np.concatenate([[False], mask, [False]])
    return [slice(start, stop) for start, stop in np.flatnonzero(padded[1:] != padded[:-1]).reshape(-1, 2)]


def best_stretches(scores: np.ndarray, birth: float) -> list[slice]:
    """The runs of single-precision `scores` whose sum is highest, when each run costs `birth`."""
    return stretches(best_path(scores[:, None], np.zeros(1), np.inf, birth, False))
