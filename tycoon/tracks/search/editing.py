"""Trying edits on the tracks, and keeping those that lower the cost."""

from collections.abc import Callable, Iterator, Sequence

from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.model.track import Track
from tycoon.tracks.proposals import edits, regrouping
from tycoon.tracks.search.settling import STEPS, settled, tolerance

Edit = Callable[[Explanation, Track], Iterator[edits.Change]]

# What one of these makes is edited afresh.
REGROUPING: tuple[Edit, ...] = (
    edits.dropped,
    regrouping.merged,
    edits.with_harmonics,
    regrouping.joined,
    regrouping.exchanged,
    regrouping.forked,
    edits.trimmed,
)
# Each of these is tried once.
FINISHING: tuple[Edit, ...] = (edits.with_other_ends, edits.with_periodic_modulation, edits.refined)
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
        waiting, tried = now.others(stale), set[tuple[Edit, frozenset[Track]]]()
        while waiting := [track for track in waiting if track in now.tracks]:
            track = max(waiting, key=lambda each: each.energy)
            waiting.remove(track)
            for edit in regroupings:
                if better := self._edited(now, track, edit, tried):
                    now, waiting = better, waiting + better.others(now.tracks)
                    break
        for track in sorted(now.others(stale), key=lambda each: -each.energy):
            for edit in FINISHING:
                if (better := self._edited(now, track, edit, set())) and (made := better.others(now.tracks)):
                    now, track = better, made[0]
        return now

    def _edited(
        self, now: Explanation, track: Track, edit: Edit, tried: set[tuple[Edit, frozenset[Track]]]
    ) -> Explanation | None:
        """The first of the edit's changes that pays. `tried` spares a pair's second track the same trials."""
        before = set(tried)
        for old, new in edit(now, track):
            if (key := (edit, frozenset(old))) in before or (new and self.spent):
                continue
            tried.add(key)
            self._left -= bool(new)
            trial = now.swapped(old, new, STEPS)
            trial = settled(trial, trial.others(now.tracks), now.cost)
            if trial.cost < now.cost - tolerance(now):
                return trial
        return None
