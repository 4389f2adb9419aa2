"""The order of the search: add sources and edit them, first roughly and then to the last detail."""

from dataclasses import replace

import numpy as np

from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.model.noise import Noise
from tycoon.tracks.model.problem import Problem
from tycoon.tracks.proposals import edits, regrouping
from tycoon.tracks.proposals.births import emptiest_noise
from tycoon.tracks.search.editing import REGROUPING, Editor
from tycoon.tracks.search.race import extended
from tycoon.tracks.search.settling import settled

# The search starts as if this share of the signal were noise. Below it, small misfits decide the cost,
# and would favour many tracks over the right few.
_ROUGH_FLOOR = 1e-2
_ROUNDS = 6
# New tracks are edited if they fall short of paying by less than this share of their cost.
_PROMISING = 0.4


def search(problem: Problem, scale: float | None) -> tuple[Explanation, bool]:
    """The best explanation found, and whether the search ran out of improvements and not out of trials."""
    editor = Editor()
    best = Explanation.of(replace(problem, floor=_ROUGH_FLOOR), [], problem.signal)
    best, done = _grown(best, emptiest_noise(best.problem), scale, editor, _at_floor)
    if _at_floor(best) or _quietest(best) < 2 * _ROUGH_FLOOR:
        best = _at(best, replace(problem, floor=np.sqrt(_ROUGH_FLOOR * problem.floor)))
        best = _at(settled(best, best.tracks, rounds=2), problem)
        best = editor.improved(best, best.tracks, (edits.dropped, edits.with_harmonics, regrouping.exchanged))
        best, done = _grown(best, emptiest_noise(problem), scale, editor, lambda _: False)
    else:
        best = _at(best, problem)
    return settled(best, best.tracks), done and not editor.spent


def _at(now: Explanation, problem: Problem) -> Explanation:
    return Explanation.of(problem, now.tracks, now.residual, now.noise.trend_weights)


def _quietest(now: Explanation) -> float:
    return float((now.noise.spectrum.min(axis=1) * now.noise.level.min(axis=1)).min())


def _at_floor(now: Explanation) -> bool:
    return bool(np.mean(now.residual**2) < now.problem.floor)


def _grown(best, emptiest: Noise, scale: float | None, editor: Editor, enough) -> tuple[Explanation, bool]:
    """Sources that are not yet found pass for coloured or unsteady noise, so white noise is tried first."""
    count, view = best.problem.count, emptiest
    for _ in range(count or _ROUNDS):
        if count == len(best.tracks) or (not count and enough(best)):
            return best, True
        found = extended(best, view or best.noise, scale, editor)
        if found:
            fresh = found.others(best.tracks)
            if count or found.cost - best.cost < _PROMISING * sum(track.fit.cost for track in fresh):
                found = editor.improved(found, fresh, REGROUPING)
        if found and (count or found.cost < best.cost - best.problem.tolerance):
            best = found
        elif view and (best.noise.coloured or best.noise.unsteady):
            view = None
        else:
            return best, True
    return best, bool(count)
