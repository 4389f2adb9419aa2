"""Trying the edits on each track in turn."""

from collections.abc import Sequence

from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.model.track import Track
from tycoon.tracks.search.acceptance import Trials, refit
from tycoon.tracks.search.steps import DROP, Edit, When, edits

_Tried = set[tuple[Edit, frozenset[Track]]]


def edit_tracks(
    current: Explanation, tracks: Sequence[Track], first: list[Edit], trials: Trials
) -> Explanation:
    """Refit these tracks, and try on them the edits `first`, then the last ones. The strongest goes first."""
    untouched = current.tracks_except(tracks)
    current = refit(current, tracks)
    current = before_last = _edit_until_stable(current, current.tracks_except(untouched), first, trials)
    for track in sorted(current.tracks_except(untouched), key=lambda each: -each.energy):
        for step in edits(When.LAST):
            while track in current.tracks and (better := try_edit(current, track, step, trials, set())):
                current, track = better, (better.new_since(current) or [track])[0]
    if current is before_last:
        return current
    # A track that only patched another's misfit may now go.
    return _edit_until_stable(current, list(current.tracks), [DROP], trials)


def try_edit(
    current: Explanation, track: Track, step: Edit, trials: Trials, tried: _Tried
) -> Explanation | None:
    """The step's first accepted change. `tried` spares a pair's second track the same trials."""
    is_left_out = step.name in current.problem.constants.search.without
    if is_left_out or (track.prior.is_requested and not step.keeps_span):
        return None
    tried_before = set(tried)
    for change in step.propose(current, track):
        if (key := (step, frozenset(change.old))) not in tried_before:
            tried.add(key)
            if better := trials.try_change(current, change):
                return better
    return None


def _edit_until_stable(
    current: Explanation, queue: list[Track], steps: list[Edit], trials: Trials
) -> Explanation:
    """The tracks that an accepted edit makes join the queue."""
    tried: _Tried = set()
    while queue := [track for track in queue if track in current.tracks]:
        track = max(queue, key=lambda each: each.energy)
        queue.remove(track)
        for step in [DROP] if trials.are_spent else steps:
            if better := try_edit(current, track, step, trials, tried):
                current, queue = better, queue + better.new_since(current)
                break
    return current
