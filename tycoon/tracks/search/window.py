"""The order of the search: add sources and edit them, first roughly and then to the last detail."""

from dataclasses import replace

import numpy as np

from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.model.noise import Noise
from tycoon.tracks.model.problem import Problem
from tycoon.tracks.proposals.births import emptiest_noise
from tycoon.tracks.proposals.repeats import repeats
from tycoon.tracks.search.editing import REGROUPING, SHARPENING, Editor
from tycoon.tracks.search.race import extended
from tycoon.tracks.search.settling import STEPS, settled

# The search starts as if this share of the signal were noise. Below it, small misfits decide the cost,
# and would favour many tracks over the right few.
_ROUGH_FLOOR = 1e-2
# The most rounds of additions at each floor, which bounds the time.
_ROUNDS = 6


def search(problem: Problem, scale: float | None) -> tuple[Explanation, bool]:
    """The best explanation found, and whether the search ran out of improvements and not out of trials."""
    editor, emptiest = Editor(), emptiest_noise(problem)
    best = Explanation.of(replace(problem, floor=_ROUGH_FLOOR), [], problem.signal)
    best, done = _grown(best, [Noise.white(best.problem, emptiest), None], scale, editor)
    explained = _at_floor(best)
    if explained or _has_detail(best):
        best = _sharpened(_at(best, problem))
        if not problem.count:
            best = min(best, _as_periodic(problem), key=lambda each: each.cost)
        best = editor.improved(best, best.tracks, () if _at_floor(best) else SHARPENING)
        white = Noise.white(problem, emptiest)
        best, done = _grown(best, [white if explained else None], scale, editor)
    else:
        best = _at(best, problem)
    return settled(best, best.tracks), done and not editor.spent


def _sharpened(now: Explanation) -> Explanation:
    """Refitted in white noise. In the likeliest noise, the rough fit's misfit would stay on as a bump."""
    white = Noise.white(now.problem, np.mean(now.residual**2, axis=(1, 2)))
    trial = replace(now, noise=white, flat=white.flattened(now.problem, now.residual))
    return min(now, trial.refitted(now.tracks, STEPS), key=lambda each: each.cost)


def _as_periodic(problem: Problem) -> Explanation:
    """As one steady wave. In a few cycles, the harmonics that prove it one lie below the rough floor."""
    now = Explanation.of(problem, [], problem.signal)
    white = Noise.white(problem, np.full(len(problem.signal), _ROUGH_FLOOR))
    now = now.swapped([], repeats(problem, problem.signal), STEPS, white)
    for _ in range(_ROUNDS if now.tracks else 0):
        before, now = now, _sharpened(now)
        if before.cost - now.cost < problem.tolerance:
            break
    return now


def _at(now: Explanation, problem: Problem) -> Explanation:
    return Explanation.of(problem, now.tracks, now.residual, now.noise.trend_weights)


def _has_detail(now: Explanation) -> bool:
    """Whether the noise anywhere lies under the rough floor, so that the fine search will follow."""
    return bool((now.noise.spectrum.min(axis=1) * now.noise.level.min(axis=1)).min() < 2 * _ROUGH_FLOOR)


def _at_floor(now: Explanation) -> bool:
    return bool(np.mean(now.residual**2) < now.problem.floor)


def _grown(
    best: Explanation, views: list[Noise | None], scale: float | None, editor: Editor
) -> tuple[Explanation, bool]:
    """With sources added while they pay. They are sought in each view of the noise in turn.

    Sources that are not yet found pass for coloured or unsteady noise, so the first view is white.
    None stands for the likeliest noise.
    """
    count, rough = best.problem.count, best.problem.floor == _ROUGH_FLOOR
    for _ in range(count or _ROUNDS):
        if count == len(best.tracks) or (not count and rough and _at_floor(best)):
            return best, True
        found = extended(best, views[0] or best.noise, scale, editor)
        if found and (count or found.cost < best.cost - best.problem.tolerance):
            best = editor.improved(found, found.others(best.tracks), REGROUPING)
        elif len(views) > 1 and (best.noise.coloured or best.noise.unsteady) and not _has_detail(best):
            views = views[1:]
        else:
            return best, True
    return best, bool(count)
