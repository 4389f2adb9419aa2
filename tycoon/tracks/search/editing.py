"""Trying edits on the tracks, and keeping those that lower the cost."""

from collections.abc import Callable, Iterator, Sequence

from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.model.track import Track
from tycoon.tracks.proposals import edits, ends, regrouping, sidebands, vibrato
from tycoon.tracks.search.settling import STEPS, settled

Edit = Callable[[Explanation, Track], Iterator[edits.Change]]

# What one of these makes is edited afresh.
REGROUPING: tuple[Edit, ...] = (
    edits.dropped,
    sidebands.merged,
    edits.with_harmonics,
    regrouping.joined,
    regrouping.exchanged,
    regrouping.forked,
    ends.trimmed,
)
# Those of them that may remove the misfit of a fine fit, where they failed on the rough one.
SHARPENING: tuple[Edit, ...] = (edits.dropped, edits.with_harmonics, regrouping.exchanged)
# Each of these is tried until it fails.
FINISHING: tuple[Edit, ...] = (
    ends.with_other_start,
    ends.with_other_stop,
    vibrato.with_periodic_modulation,
    edits.refined,
)
# The trials that one window may take, which keeps the time linear in the length.
_TRIALS = 100


class Editor:
    def __init__(self) -> None:
        self._left = _TRIALS

    @property
    def spent(self) -> bool:
        return self._left <= 0

    def improved(self, now: Explanation, fresh: Sequence[Track], regroupings: Sequence[Edit]) -> Explanation:
        """With the fresh tracks settled and edited, the strongest first."""
        stale = now.others(fresh)
        now = settled(now, fresh)
        now = regrouped = self._regrouped(now, now.others(stale), regroupings)
        for track in sorted(now.others(stale), key=lambda each: -each.energy):
            for edit in FINISHING:
                while track in now.tracks and (better := self.edited(now, track, edit, set())):
                    now, track = better, (better.others(now.tracks) or [track])[0]
        # A track that only patched another's misfit may now go.
        return now if now is regrouped else self._regrouped(now, now.others(stale), [edits.dropped])

    def _regrouped(self, now: Explanation, waiting: list[Track], regroupings: Sequence[Edit]) -> Explanation:
        tried: set[tuple[Edit, frozenset[Track]]] = set()
        while waiting := [track for track in waiting if track in now.tracks]:
            track = max(waiting, key=lambda each: each.energy)
            waiting.remove(track)
            for edit in regroupings:
                if better := self.edited(now, track, edit, tried):
                    now, waiting = better, waiting + better.others(now.tracks)
                    break
        return now

    def edited(
        self, now: Explanation, track: Track, edit: Edit, tried: set[tuple[Edit, frozenset[Track]]]
    ) -> Explanation | None:
        """The first of the edit's changes that pays. `tried` spares a pair's second track the same trials."""
        if self.spent and edit is not edits.dropped:
            return None
        before = set(tried)
        for old, new in edit(now, track):
            if (key := (edit, frozenset(old))) in before or (new and self.spent):
                continue
            tried.add(key)
            self._left -= bool(new)
            trial = now.swapped(old, new, STEPS)
            trial = settled(trial, trial.others(now.tracks), now.cost)
            # A source must pay by a margin, as a change must.
            if trial.cost < now.cost - now.problem.tolerance * (1 if new else -1):
                return trial
        return None
