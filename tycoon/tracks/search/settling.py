"""Refitting until the cost stops falling."""

from collections.abc import Sequence

import numpy as np

from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.model.track import Track

# Gauss–Newton steps between two estimates of the noise, and the most such rounds.
STEPS, _ROUNDS = 2, 8


def settled(
    now: Explanation, tracks: Sequence[Track], rival: float = np.inf, rounds: int = _ROUNDS
) -> Explanation:
    """Refit the tracks and the noise in turn, while at its present pace the cost can reach the rival's."""
    for left in range(rounds if tracks else 0, 0, -1):
        better = now.refitted(tracks, STEPS)
        fall = now.cost - better.cost
        if fall > 0:
            now, tracks = better, better.others(now.tracks)
        if not fall >= now.problem.tolerance or now.cost - rival > left / 2 * fall:
            break
    return now
