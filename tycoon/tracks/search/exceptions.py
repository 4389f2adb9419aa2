"""Where the selection of a new source does not go by cost alone. It stands in for a gap in the model."""

import numpy as np

from tycoon.tracks.edits.harmonics import is_on_harmonic
from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.model.track import Track
from tycoon.tracks.search.screening import Candidate, explains_nearly_all


def exclude_split_voices(current: Explanation, candidates: list[Candidate]) -> list[Candidate]:
    """Sinusoids that move together at whole ratios are one voice, though each may be cheaper on its own."""

    def is_split(candidate: Candidate, voice: Track) -> bool:
        new = candidate.explanation.new_since(current)
        return len(new) > 2 and all(
            t.is_sinusoid and _is_moving(t) and is_on_harmonic(current.problem, t, voice) for t in new
        )

    for candidate in candidates:
        new = candidate.explanation.new_since(current)
        if len(new) == 1 and _is_moving_voice(new[0]) and explains_nearly_all(candidate.explanation, current):
            return [each for each in candidates if not is_split(each, new[0])]
    return candidates


def _is_moving_voice(track: Track) -> bool:
    return len(track.orders) > 2 and track.orders[0] <= 2 and _is_moving(track)


def _is_moving(track: Track) -> bool:
    """Whether its rate ranges over several bins of the spectrum."""
    return bool(np.ptp(track.fit.rates) * len(track) > 3)
