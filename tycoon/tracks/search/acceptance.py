"""The acceptance test: how long a trial is fitted, whether it is kept, and when the trials run out."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.model.noise import Noise
from tycoon.tracks.model.track import Track
from tycoon.tracks.proposals.change import Change


class Alternative(NamedTuple):
    """Tracks that were rejected in favour of those `kept`. A close decision becomes a warning."""

    rejected: Sequence[Track]
    kept: Sequence[Track]
    excess_cost: float
    # By how much those kept lowered the cost, if they were new.
    reduction: float


class Trials:
    """The budget of edits in one window, and the record of what was rejected."""

    def __init__(self, budget: int) -> None:
        self.remaining, self.alternatives = budget, list[Alternative]()

    @property
    def are_spent(self) -> bool:
        return self.remaining <= 0

    def try_change(self, current: Explanation, change: Change) -> Explanation | None:
        """The explanation after an edit, if that is accepted. Dropping a track takes no trial."""
        if _requests(change.old) != _requests(change.new) or (change.new and self.are_spent):
            return None
        self.remaining -= bool(change.new)
        trial, problem = current.replace(change.old, change.new, change.noise), current.problem
        if trial.cost - current.cost > problem.constants.search.hopeless_excess * problem.signal.size:
            return None
        trial = refit(trial, trial.new_since(current), cost_to_beat=current.cost)
        if is_better(trial, current, is_simpler=len(change.new) < len(change.old)):
            return trial
        if len(change.old) > len(new := trial.new_since(current)) > 0:
            self.alternatives.append(Alternative(new, change.old, trial.cost - current.cost, 0.0))
        return None


def is_better(trial: Explanation, current: Explanation, is_simpler: bool = False) -> bool:
    """Meeting a request comes before the cost. Within the tolerance, the simpler explanation wins."""
    if trial.requests_met != current.requests_met:
        return trial.requests_met > current.requests_met
    changed = sum(map(len, trial.new_since(current) or current.new_since(trial))) / current.problem.length
    margin = max(current.problem.tolerance * min(changed, 1), 1)
    return trial.cost < current.cost + (margin if is_simpler else -margin)


def refit(
    current: Explanation, tracks: Sequence[Track], cost_to_beat: float = np.inf, times: int | None = None
) -> Explanation:
    """Refit the tracks and the noise in turn, while at its present pace the cost can reach `cost_to_beat`."""
    if not tracks:
        return current
    for remaining in range(times or current.problem.constants.search.refits, 0, -1):
        better = current.refit(tracks)
        reduction = current.cost - better.cost if better.requests_met == current.requests_met else 0
        if reduction > 0:
            current, tracks = better, better.new_since(current)
        if (
            not reduction >= current.problem.tolerance
            or current.cost - cost_to_beat > remaining / 2 * reduction
        ):
            break
    return current


def refit_in_white_noise(current: Explanation) -> Explanation:
    """For a lower floor. The likeliest noise would keep the coarse fit's misfit as a spectral peak."""
    problem = current.problem
    white = Noise.white(problem, np.mean(problem.equalise_loudness(current.residual) ** 2, axis=(1, 2)))
    trial = current.refit(current.tracks, white)
    return trial if trial.cost < current.cost and trial.requests_met == current.requests_met else current


def _requests(tracks: Sequence[Track]) -> list[int]:
    return sorted(track.prior.request for track in tracks if track.prior.request is not None)
